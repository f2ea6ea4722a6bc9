//! The chosen program or drum, laid open for editing.

use std::sync::Arc;

use egui::Ui;
use halfdome_core::{Bank, Edit, EditCommand, FieldId, Group, Look, Sheet, Subject};

use super::controls::{self, button};
use super::fields::{self, Setting};
use super::scene::{Errand, Scene};
use super::theme::{self, GAP};
use super::{automation, parts};
use crate::state::{BankChange, Command, Session, Target, Task};

const NARROWEST_FIELD: f32 = 108.0;

/// What a sheet was made from.
struct Opened {
    session: Arc<Session>,
    target: Target,
    subject: Subject,
    sheet: Option<Sheet>,
    name: String,
    /// The name as it was before any typing.
    stored_name: String,
}

pub struct Editing {
    opened: Option<Opened>,
    /// The key whose range is shown, and the drum.
    key: u8,
    drum_key: u8,
    /// Values that wait for the worker to catch up.
    unsent: Vec<(FieldId, i32)>,
    /// Changes whenever the pointer goes down.
    gesture: u64,
}

impl Default for Editing {
    fn default() -> Self {
        Self { opened: None, key: 60, drum_key: 36, unsent: Vec::new(), gesture: 0 }
    }
}

fn change(scene: &Scene, change: BankChange) {
    scene.state.tasks.ask(Task::Edit(scene.target(), change));
}

fn edit(scene: &Scene, subject: Subject, edit: Edit) {
    change(scene, BankChange::Edit(subject, Box::new(edit), None));
}

fn wording(command: EditCommand) -> (&'static str, &'static str) {
    match command {
        EditCommand::LoadSample => {
            ("Load sample…", "A WAV or FLAC file for the whole instrument, fitted to the machine")
        }
        EditCommand::LoadRange => {
            ("Load into range…", "A WAV or FLAC file for this key's range alone")
        }
        EditCommand::SplitRange => ("Split range", "Start a new key range on this key"),
        EditCommand::DrawCycle => ("Draw a cycle", "Make it one cycle of a wave, to draw on"),
        EditCommand::AddStep => ("Add a step", "Lengthen the envelope"),
        EditCommand::RemoveStep => ("Remove a step", "Shorten the envelope"),
    }
}

/// Undo, compare, revert, copy and paste.
fn history(ui: &mut Ui, scene: &Scene, bank: &Bank, subject: Subject) {
    let session = &scene.derived.session;
    let is_edited = bank.original().is_some();
    let buttons = [
        ("Undo", "Take back the last edit", session.history.can_undo(), BankChange::Undo),
        ("Redo", "Make it again", session.history.can_redo(), BankChange::Redo),
        (
            "Revert",
            "Go back to this instrument as it was",
            is_edited,
            BankChange::Revert(Some(subject)),
        ),
        ("Revert all", "Go back to the whole bank as it was", is_edited, BankChange::Revert(None)),
    ];
    for (label, tip, is_possible, wanted) in buttons {
        if ui.add_enabled_ui(is_possible, |ui| button(ui, label, tip)).inner {
            change(scene, wanted);
        }
    }
    let lit = session.is_comparing.then_some(theme::YELLOW);
    let compare = |ui: &mut Ui| controls::lamp(ui, "Compare", "Compare", None, lit);
    if ui
        .add_enabled_ui(is_edited, compare)
        .inner
        .on_hover_text("Hear the bank as it was")
        .clicked()
    {
        change(scene, BankChange::Compare(!session.is_comparing));
    }
    if button(ui, "Copy", "Copy this instrument") {
        scene.state.tasks.ask(Task::Copy(bank.clone(), subject));
    }
    if button(ui, "Paste", "Replace it with the one that was copied, here or in another instance") {
        change(scene, BankChange::Paste(subject));
    }
}

fn group(ui: &mut Ui, scene: &Scene, group: &Group) -> Vec<Setting> {
    let colour = theme::part_colour(scene.choices.part);
    // A macro would give every drum of a kit the same value.
    let can_automate = !parts::plays_drums(scene, scene.choices.part);
    ui.label(theme::caption(&group.title));
    let mut settings = match group.look {
        Look::Bars => return fields::bars(ui, &group.fields, &group.title, colour),
        Look::Envelope(handles) => {
            fields::envelope(ui, &group.fields, handles, &group.title, colour)
        }
        Look::List => Vec::new(),
    };
    let spacing = ui.spacing().item_spacing.x;
    let columns =
        ((ui.available_width() + spacing) / (NARROWEST_FIELD + spacing)).clamp(1.0, 4.0) as usize;
    let width = (ui.available_width() + spacing) / columns as f32 - spacing;
    for (row, in_row) in group.fields.chunks(columns).enumerate() {
        ui.horizontal(|ui| {
            for (index, field) in (row * columns..).zip(in_row) {
                let name = format!("{}: {}", group.title, field.name);
                let (response, value) = fields::control(ui, field, &name, width);
                settings.extend(value.map(|value| (index, value)));
                if let Some(target) = field.target.filter(|_| can_automate) {
                    automation::offer(&response, scene, target, field.value as i16);
                }
            }
        });
    }
    settings
}

/// Two groups to a row.
fn groups(ui: &mut Ui, scene: &Scene, sheet: &Sheet) -> Vec<(FieldId, i32)> {
    let mut values = Vec::new();
    ui.spacing_mut().item_spacing = egui::vec2(GAP, 3.0);
    for (row, pair) in sheet.groups.chunks(2).enumerate() {
        ui.columns(pair.len(), |columns| {
            for ((index, shown), ui) in (2 * row..).zip(pair).zip(columns) {
                ui.spacing_mut().item_spacing.x = 3.0;
                let settings = ui.vertical(|ui| group(ui, scene, shown)).inner;
                values.extend(settings.into_iter().map(|(field, value)| ((index, field), value)));
            }
        });
    }
    values
}

impl Opened {
    fn new(scene: &Scene, bank: &Bank, subject: Subject) -> Self {
        let session = scene.derived.session.clone();
        let heard = bank.original().filter(|_| session.is_comparing).unwrap_or(bank);
        let label = subject.program.and_then(|program| heard.label(program));
        let name = match scene.layer() {
            Some((_, layer)) => layer.instrument.name.clone(),
            None => label.map(|label| label.name).unwrap_or_default(),
        };
        let sheet = heard.sheet(subject);
        Self { session, target: scene.target(), subject, sheet, stored_name: name.clone(), name }
    }

    fn name_field(&mut self, ui: &mut Ui, scene: &Scene) {
        if self.subject.program.is_none() {
            return;
        }
        let response =
            controls::field(ui, &mut self.name, ("Name", 110.0), "What this program is called");
        if response.lost_focus() && self.name != self.stored_name {
            edit(scene, self.subject, Edit::Name(self.name.clone()));
        }
    }

    fn commands(&self, ui: &mut Ui, scene: &mut Scene) {
        for &command in self.sheet.iter().flat_map(|sheet| &sheet.commands) {
            let (label, tip) = wording(command);
            match command {
                _ if !button(ui, label, tip) => {}
                EditCommand::LoadSample | EditCommand::LoadRange => {
                    scene.browse(Errand::Sample(self.subject, command))
                }
                _ => edit(scene, self.subject, Edit::Command(command)),
            }
        }
    }
}

fn key_control(ui: &mut Ui, scene: &Scene, key: &mut u8) {
    let number = egui::DragValue::new(key).range(0..=127).speed(0.2);
    let number = number.custom_formatter(|key, _| format!("Key {}", theme::note_name(key as u8)));
    let response = controls::named(ui.add_sized([64.0, theme::ROW], number), "Key to edit");
    let has_moved = response
        .on_hover_text("The drum, or the key whose range is shown. Drag to change.")
        .changed();
    if button(ui, "Hear", "Play that key") || has_moved {
        scene.state.audio.command(Command::Preview(scene.choices.part as u8, *key));
    }
}

impl Editing {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let layer = scene.layer().map(|(_, layer)| layer);
        let Some(bank) = layer.map_or(&scene.derived.bank, |layer| &layer.instrument.bank) else {
            return controls::empty_state(ui, "This device has no bank to edit.");
        };
        let part = scene.choices.part;
        let is_drums = parts::plays_drums(scene, part);
        let key = if is_drums { &mut self.drum_key } else { &mut self.key };
        let program = if layer.is_some() { 0 } else { scene.program(part) };
        let subject = Subject { program: (!is_drums).then_some(program), key: *key };
        let target = scene.target();
        let session = &scene.derived.session;
        self.opened.take_if(|opened| {
            let is_same_bank = (opened.target, opened.subject) == (target, subject);
            if !is_same_bank {
                self.unsent.clear();
            }
            !is_same_bank || !Arc::ptr_eq(&opened.session, session)
        });
        let opened = self.opened.get_or_insert_with(|| Opened::new(scene, bank, subject));

        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            opened.name_field(ui, scene);
            key_control(ui, scene, key);
            ui.add_space(GAP);
            history(ui, scene, bank, subject);
        });
        if opened.sheet.as_ref().is_some_and(|sheet| !sheet.commands.is_empty()) {
            ui.horizontal(|ui| opened.commands(ui, scene));
        }
        let Some(sheet) = &opened.sheet else {
            return controls::empty_state(
                ui,
                "This bank has nothing to change for this program or key.",
            );
        };
        let area = egui::ScrollArea::vertical().id_salt("sheet").auto_shrink(false);
        let shown = area.show(ui, |ui| {
            ui.add_enabled_ui(!session.is_comparing, |ui| groups(ui, scene, sheet)).inner
        });
        self.unsent.extend(shown.inner);
        self.send(ui, scene, subject);
    }

    /// A drag makes values faster than a bank of samples can be remade, so they go in batches.
    fn send(&mut self, ui: &Ui, scene: &Scene, subject: Subject) {
        if ui.input(|input| input.pointer.any_pressed()) {
            self.gesture = (ui.input(|input| input.time) * 1e3) as u64 + 1;
        }
        if self.unsent.is_empty() || scene.state.tasks.is_behind() {
            return;
        }
        let mut values: Vec<(FieldId, i32)> = Vec::new();
        for (id, value) in self.unsent.drain(..) {
            values.retain(|&(earlier, _)| earlier != id);
            values.push((id, value));
        }
        change(
            scene,
            BankChange::Edit(subject, Box::new(Edit::Values(values)), Some(self.gesture)),
        );
    }
}
