//! Stepping through the factory presets and the user's own.

use std::path::PathBuf;

use egui::Ui;

use super::controls::{self, Menu};
use super::scene::{Errand, Scene};
use crate::factory_presets::{FACTORY_PRESETS, FactoryPreset};
use crate::state::{Command, Load, Task};

const DRUM_PART: usize = 9;
const ARROW_WIDTH: f32 = 22.0;
const SAVE_WIDTH: f32 = 50.0;

fn name(index: usize, saved: &[PathBuf]) -> String {
    match FACTORY_PRESETS.get(index) {
        Some(preset) => preset.name.into(),
        None => saved[index - FACTORY_PRESETS.len()]
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into(),
    }
}

fn load_factory(scene: &mut Scene, preset: &FactoryPreset) {
    scene.parameters.set_from(&scene.parameters.with_factory_preset(preset), scene.setter);
    scene.state.audio.command(Command::Program(0, preset.program.unwrap_or(0)));
    let (part, key) = if preset.program.is_some() { (0, 60) } else { (DRUM_PART, 38) };
    scene.choices.part = part;
    scene
        .state
        .tasks
        .ask(Task::Load(Load::BuiltIn(preset.device), Some(Command::Preview(part as u8, key))));
    if preset.program.is_none() && !preset.device.info().is_sampler() {
        scene.state.notices.tell("Play this kit on MIDI channel 10.");
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let saved = scene.state.library.lock().presets.clone();
    let count = FACTORY_PRESETS.len() + saved.len();
    let current = scene.choices.preset.filter(|&index| index < count);
    let arrow = |ui: &mut Ui, label, name| {
        controls::lamp(ui, label, name, Some(ARROW_WIDTH), None).on_hover_text(name).clicked()
    };

    let previous =
        arrow(ui, "<", "Previous preset").then(|| (current.unwrap_or(0) + count - 1) % count);
    let menu = Menu {
        name: "Preset",
        shown: &current.map_or("Presets".into(), |index| name(index, &saved)),
        width: ui.available_width() - ARROW_WIDTH - SAVE_WIDTH - 4.0,
        tip: "Halfdome's presets, and then your own",
    };
    let listed = menu.show(ui, (current, current), || {
        (0..count).map(|index| (Some(index), name(index, &saved))).collect()
    });
    let next =
        arrow(ui, ">", "Next preset").then(|| current.map_or(0, |index| (index + 1) % count));
    let save = controls::lamp(ui, "Save…", "Save preset…", Some(SAVE_WIDTH), None);
    if save.on_hover_text("Save the settings, banks and clip as one file").clicked() {
        scene.browse(Errand::SavePreset);
    }

    let Some(index) = previous.or(listed.flatten()).or(next) else { return };
    scene.choices.preset = Some(index);
    match FACTORY_PRESETS.get(index) {
        Some(preset) => load_factory(scene, preset),
        None => {
            scene.state.tasks.ask(Task::OpenPreset(saved[index - FACTORY_PRESETS.len()].clone()))
        }
    }
}
