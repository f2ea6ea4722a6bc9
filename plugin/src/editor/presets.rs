//! Stepping the chosen part through the factory presets and the user's own.

use std::path::PathBuf;

use egui::Ui;
use halfdome_core::FactoryPreset;

use super::controls::{self, Menu};
use super::scene::{Errand, Scene};
use crate::library;
use crate::state::PartChange;

const ARROW_WIDTH: f32 = 22.0;
const SAVE_WIDTH: f32 = 50.0;

/// Each one's name, and what opens it.
fn all(scene: &Scene) -> Vec<(String, PathBuf)> {
    let factory =
        FactoryPreset::all().iter().map(|preset| (preset.name().into(), preset.name().into()));
    let saved = scene.state.library.lock().saved.clone();
    let own = saved.into_iter().filter(|path| library::is_preset(path));
    let named =
        |path: PathBuf| (path.file_stem().unwrap_or_default().to_string_lossy().into(), path);
    factory.chain(own.map(named)).collect()
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let all = all(scene);
    let count = all.len();
    let name = scene.preset().map(|preset| preset.name());
    // The user's own come last, and so win over a factory preset of the same name.
    let current = all.iter().rposition(|(own, _)| Some(own.as_str()) == name);
    let arrow = |ui: &mut Ui, label, name| {
        controls::lamp(ui, label, name, Some(ARROW_WIDTH), None).on_hover_text(name).clicked()
    };

    let previous =
        arrow(ui, "<", "Previous preset").then(|| (current.unwrap_or(0) + count - 1) % count);
    let menu = Menu {
        name: "Preset",
        shown: name.unwrap_or("Presets"),
        width: ui.available_width() - ARROW_WIDTH - SAVE_WIDTH - 4.0,
        tip: "For the chosen part: Halfdome's presets, and then your own",
    };
    let listed = menu.show(ui, (current, current), || {
        all.iter().enumerate().map(|(index, (name, _))| (Some(index), name.clone())).collect()
    });
    let next =
        arrow(ui, ">", "Next preset").then(|| current.map_or(0, |index| (index + 1) % count));
    let save = controls::lamp(ui, "Save…", "Save setup…", Some(SAVE_WIDTH), None);
    if save
        .on_hover_text("Save a setup: every part, the settings, the banks and the clip")
        .clicked()
    {
        scene.browse(Errand::SaveSetup);
    }

    if let Some(index) = previous.or(listed.flatten()).or(next) {
        scene.change_part_and_play(PartChange::Open(all[index].1.clone()));
    }
}
