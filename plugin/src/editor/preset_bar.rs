//! The chosen part and the name of its sound, with previous, next, Save and Undo.

use egui::{Align, FontId, Key, Layout, Modifiers, Rect, Sense, Ui};
use halfdome_core::{PARTS, Preset};

use super::browser::Browser;
use super::menu::Menu;
use super::save_dialog::SaveDialog;
use super::scene::Scene;
use super::theme::{self, CYAN, MUTED, WELL};
use super::{controls, parts};
use crate::state::{Direction, Task};

const ARROW_WIDTH: f32 = 26.0;

#[derive(Default)]
pub struct PresetBar {
    saving: Option<SaveDialog>,
}

/// A text field keeps these keys for itself.
fn is_typed(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    !ui.ctx().text_edit_focused() && ui.input_mut(|input| input.consume_key(modifiers, key))
}

fn undo_and_redo(ui: &mut Ui, scene: &Scene) {
    let redo_typed = is_typed(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
        || is_typed(ui, Modifiers::COMMAND, Key::Y);
    let undo_typed = is_typed(ui, Modifiers::COMMAND, Key::Z);
    let buttons = [
        (Direction::Redo, "Redo", redo_typed, "Make it again. Ctrl or Cmd, with Shift and Z"),
        (
            Direction::Undo,
            "Undo",
            undo_typed,
            "Take back the last change, whatever it was. Ctrl or Cmd, with Z",
        ),
    ];
    for (direction, label, is_typed, tip) in buttons {
        let is_possible = scene.state.history.lock().has_step(direction);
        if ui.add_enabled_ui(is_possible, |ui| controls::button(ui, label, tip)).inner || is_typed {
            scene.state.tasks.ask(Task::Retrace(direction));
        }
    }
}

fn part_menu(ui: &mut Ui, scene: &mut Scene) {
    let current = scene.choices.part;
    let tip = "The MIDI channel whose sound is shown, and that the keys below play";
    let menu =
        Menu { name: "Chosen part", shown: &format!("Part {}", current + 1), width: 72.0, tip };
    let choices = || {
        (0..PARTS)
            .map(|part| (part, format!("{}  {}", part + 1, parts::sound_name(scene, part))))
            .collect()
    };
    scene.choices.part = menu.show(ui, (current, 0), choices).unwrap_or(current);
}

fn about_preset(preset: &Preset) -> String {
    let machines: Vec<_> = preset.devices().iter().map(|device| device.info().short_name).collect();
    match preset.category() {
        "" => machines.join(" + "),
        category => format!("{}, {}", theme::capitalised(category), machines.join(" + ")),
    }
}

fn about_shared_machine(scene: &Scene) -> String {
    let device = scene.derived.session.rack.label_of(scene.derived.settings.device);
    match &scene.derived.bank {
        Some(bank) if bank.original().is_some() => format!("{}, edited, {device}", bank.origin()),
        Some(bank) if bank.is_built_in() => format!("Built-in bank, {device}"),
        Some(bank) => format!("{}, {device}", bank.origin()),
        None => device.into(),
    }
}

fn display(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let mark = if scene.is_preset_changed() { " *" } else { "" };
    let name = parts::sound_name(scene, scene.choices.part) + mark;
    let about = scene.preset().map_or_else(|| about_shared_machine(scene), about_preset);
    ui.painter().rect(rect, 6.0, WELL, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    let (upper, lower) = rect.shrink2(egui::vec2(6.0, 2.0)).split_top_bottom_at_fraction(0.6);
    controls::text(ui, upper, Align::Center, &name, theme::title(), CYAN);
    controls::text(ui, lower, Align::Center, &about, FontId::proportional(11.5), MUTED);

    let response = ui.interact(rect, ui.scope_id().with("playing"), Sense::hover());
    let label = format!("Playing {about}: {name}");
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &label));
    response.on_hover_text(
        "What the chosen part plays. A star marks changes that are in no preset file.",
    );
}

impl PresetBar {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene, browser: &mut Browser) {
        let mut arrow = |ui: &mut Ui, scene: &Scene, label, name, step| {
            let tip = "Hear the neighbouring preset, among those that the search shows";
            if controls::lamp(ui, label, name, Some(ARROW_WIDTH), None).on_hover_text(tip).clicked()
            {
                browser.step_preset(scene, step);
            }
        };
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.horizontal_centered(|ui| {
            part_menu(ui, scene);
            arrow(ui, scene, "⏴", "Previous preset", -1);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                undo_and_redo(ui, scene);
                let tip = "Keep this sound as a preset of your own, or save the whole setup";
                if controls::button(ui, "Save…", tip) || is_typed(ui, Modifiers::COMMAND, Key::S)
                {
                    self.saving = Some(SaveDialog::new(scene));
                }
                arrow(ui, scene, "⏵", "Next preset", 1);
                display(ui, ui.available_rect_before_wrap(), scene);
            });
        });
        self.saving.take_if(|dialog| dialog.show(ui, scene));
    }
}
