//! The chosen part's macros: their names, and the host's parameters for them.

use egui::Ui;
use halfdome_core::Layer;

use super::target_menu;
use crate::editor::controls::{self, row_name};
use crate::editor::scene::Scene;
use crate::editor::{automation, values::BAR_WIDTH};
use crate::state::PartChange;

pub fn show(ui: &mut Ui, scene: &Scene, layer: &Layer) {
    let Some(preset) = scene.preset() else { return };
    let knobs = scene.parameters.macros[scene.choices.part].all();
    for (index, (knob, own)) in knobs.into_iter().zip(&preset.macros).enumerate() {
        ui.horizontal(|ui| {
            row_name(ui, &format!("Macro {}", index + 1));
            if let Some(name) = name_field(ui, index, &own.name) {
                scene.change_part(PartChange::MacroName(index, name));
            }
            let tip = "In the middle it is as the preset has it.";
            controls::bar(ui, scene.setter, knob, ("", 2.0 * BAR_WIDTH), tip);
        });
    }
    if preset.free_macro().is_some()
        && let Some(target) = target_menu(ui, layer, "Automate…", None)
    {
        automation::automate(scene, target, target.about().rest);
    }
}

/// Returns a new name once it is finished.
fn name_field(ui: &mut Ui, index: usize, stored: &str) -> Option<String> {
    let id = ui.scope_id().with(("macro", index));
    let mut name = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| stored.to_owned());
    let hint = format!("Name of macro {}", index + 1);
    let response = controls::field(ui, &mut name, (&hint, BAR_WIDTH), "As the host will show it");
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, name));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (name != stored).then_some(name)
}
