//! The chosen program or drum, laid open for editing.

use std::sync::Arc;

use egui::Ui;
use halfdome_core::{Bank, Edit, EditCommand, FieldId, Look, Sheet, Subject};

use super::controls::{self, button};
use super::scene::{Errand, Scene};
use super::theme::{self, GAP};
use super::{groups, layers, parts};
use crate::state::{BankChange, Command, Session, Target, Task};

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
    /// An envelope is changed for the whole instrument, and not for one key range.
    is_for_all_ranges: bool,
}

impl Default for Editing {
    fn default() -> Self {
        Self { opened: None, key: 60, drum_key: 36, unsent: Vec::new(), is_for_all_ranges: true }
    }
}

fn change(scene: &Scene, change: BankChange) {
    scene.state.tasks.ask(Task::Edit(scene.target(), change));
}

fn edit(scene: &Scene, subject: Subject, edit: Edit) {
    change(scene, BankChange::Edit(subject, Box::new(edit)));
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
        EditCommand::FindLoop => {
            ("Find a clean loop", "Move the loop's start to where it goes round without a click")
        }
        EditCommand::AddStep => ("Add a step", "Lengthen the envelope"),
        EditCommand::RemoveStep => ("Remove a step", "Shorten the envelope"),
    }
}

/// Revert, compare, copy and paste.
fn versions(ui: &mut Ui, scene: &Scene, bank: &Bank, subject: Subject) {
    let session = &scene.derived.session;
    let is_edited = bank.original().is_some();
    let buttons = [
        ("Revert", "Go back to this instrument as it was", Some(subject)),
        ("Revert all", "Go back to the whole bank as it was", None),
    ];
    // A layer's bank has only its own instrument.
    let count = if scene.preset().is_some() { 1 } else { 2 };
    for (label, tip, reverted) in buttons.into_iter().take(count) {
        if ui.add_enabled_ui(is_edited, |ui| button(ui, label, tip)).inner {
            change(scene, BankChange::Revert(reverted));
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
        let text = ui.painter().layout_no_wrap(self.name.clone(), theme::body(), theme::TEXT);
        let width = (text.size().x + 16.0).clamp(110.0, 260.0);
        let response =
            controls::field(ui, &mut self.name, ("Name", width), "What this program is called");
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

/// True if the key, and not the program, says which sound is meant.
fn is_kit(scene: &Scene, bank: &Bank) -> bool {
    let is_sampler = scene.preset().is_none() && scene.derived.settings.device.info().is_sampler();
    is_sampler && bank.programs().len() > 1 || parts::plays_drums(scene, scene.choices.part)
}

impl Editing {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let part = scene.choices.part;
        let layer = scene.layer().map(|(_, layer)| layer);
        let Some(bank) = layer.map_or(&scene.derived.bank, |layer| &layer.instrument.bank) else {
            ui.horizontal(|ui| layers::chooser(ui, scene));
            let sentence =
                "This machine has no instruments to edit. Layers and Design can shape its sound.";
            return controls::empty_state(ui, sentence);
        };
        let is_kit = is_kit(scene, bank);
        let key = if is_kit { &mut self.drum_key } else { &mut self.key };
        let program = if layer.is_some() { 0 } else { scene.program(part) };
        let subject = Subject { program: (!is_kit).then_some(program), key: *key };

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

        ui.spacing_mut().item_spacing = egui::vec2(3.0, 4.0);
        ui.horizontal_wrapped(|ui| {
            layers::chooser(ui, scene);
            opened.name_field(ui, scene);
            key_control(ui, scene, key);
            ui.add_space(GAP);
            versions(ui, scene, bank, subject);
        });
        let has_ranges = opened
            .sheet
            .as_ref()
            .is_some_and(|sheet| sheet.commands.contains(&EditCommand::LoadRange));
        if opened.sheet.as_ref().is_some_and(|sheet| !sheet.commands.is_empty()) {
            ui.horizontal(|ui| {
                opened.commands(ui, scene);
                if has_ranges {
                    let tip =
                        "Off, only the keys that share this key's sample take the new envelope";
                    controls::switch(ui, "Envelope for all keys", &mut self.is_for_all_ranges, tip);
                }
            });
        }
        let Some(sheet) = &opened.sheet else {
            return controls::empty_state(
                ui,
                "This bank has nothing to change for this program or key.",
            );
        };
        let area = egui::ScrollArea::vertical().id_salt("sheet").auto_shrink(false);
        let groups = |ui: &mut Ui| groups::show(ui, scene, sheet);
        self.unsent.extend(
            area.show(ui, |ui| ui.add_enabled_ui(!session.is_comparing, groups).inner).inner,
        );

        // A drag makes values faster than a bank of samples can be remade, so they go in batches.
        if !self.unsent.is_empty() && !scene.state.tasks.is_behind() {
            let values = latest(std::mem::take(&mut self.unsent));
            let is_envelope = |&((group, _), _): &(FieldId, i32)| {
                sheet.groups.get(group).is_some_and(|group| matches!(group.look, Look::Envelope))
            };
            let is_for_all = has_ranges && self.is_for_all_ranges && values.iter().all(is_envelope);
            edit(
                scene,
                subject,
                if is_for_all { Edit::ValuesInAllRanges(values) } else { Edit::Values(values) },
            );
        }
    }
}

/// The last value of each field.
fn latest(all: Vec<(FieldId, i32)>) -> Vec<(FieldId, i32)> {
    let mut values: Vec<(FieldId, i32)> = Vec::new();
    for (id, value) in all {
        values.retain(|&(earlier, _)| earlier != id);
        values.push((id, value));
    }
    values
}
