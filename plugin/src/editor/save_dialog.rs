//! Asks what to call a preset that is to be saved.

use std::path::PathBuf;

use egui::{Key, Modal, RichText, Ui};
use halfdome_core::Preset;
use halfdome_core::modulation::Macro;

use super::menu::Menu;
use super::scene::{Errand, Scene};
use super::{automation, controls, parts, theme};
use crate::state::{Saving, Task};

const WIDTH: f32 = 300.0;

pub struct SaveDialog {
    name: String,
    category: &'static str,
    is_new: bool,
}

/// The chosen part's sound, with its macros where they now are.
fn as_it_sounds(scene: &Scene) -> Option<Preset> {
    let Some(preset) = scene.preset() else {
        let layer = automation::stand_in(scene)?;
        return Some(Preset::new(String::new(), String::new(), vec![*layer]));
    };
    let mut preset = preset.clone();
    let positions = scene.parameters.macros[scene.choices.part].positions();
    for (knob, position) in preset.macros.iter_mut().zip(positions) {
        knob.value = Macro::share(knob.value, position).clamp(0.0, 1.0);
    }
    Some(preset)
}

impl SaveDialog {
    pub fn new(scene: &Scene) -> Self {
        let own = scene.preset().map_or("", Preset::category);
        let known = Preset::CATEGORIES.into_iter().find(|known| known.eq_ignore_ascii_case(own));
        let name = parts::sound_name(scene, scene.choices.part);
        Self { name, category: known.unwrap_or("keys"), is_new: true }
    }

    /// The file of the user's own preset that has this name.
    fn namesake(&self, scene: &Scene) -> Option<PathBuf> {
        let wanted = self.name.trim().to_lowercase();
        let library = scene.state.library.lock();
        let mut presets =
            library.saved.iter().filter(|saved| crate::library::is_preset(&saved.path));
        presets.find(|saved| saved.name.to_lowercase() == wanted).map(|saved| saved.path.clone())
    }

    fn save(&self, scene: &Scene, replaces: Option<PathBuf>) {
        let Some(mut preset) = as_it_sounds(scene) else { return };
        preset.name = self.name.trim().into();
        preset.category = self.category.into();
        preset.is_changed = false;
        scene.rest_macros();
        let saving = Saving { part: scene.choices.part, preset, replaces };
        scene.state.tasks.ask(Task::SavePreset(Box::new(saving)));
    }

    /// True once it has been answered.
    fn contents(&mut self, ui: &mut Ui, scene: &mut Scene) -> bool {
        ui.set_width(WIDTH + 14.0);
        ui.heading("Save a preset");
        let name = controls::field(
            ui,
            &mut self.name,
            ("Preset's name", WIDTH),
            "As the browser will list it",
        );
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
            name.request_focus();
        }
        let shown = format!("Category: {}", theme::capitalised(self.category));
        let menu = Menu {
            name: "Preset's category",
            shown: &shown,
            width: WIDTH + 14.0,
            tip: "Where the browser files it",
        };
        let choices = || Preset::CATEGORIES.map(|own| (own, theme::capitalised(own))).into();
        self.category =
            menu.show(ui, (self.category, self.category), choices).unwrap_or(self.category);

        let namesake = self.namesake(scene);
        if namesake.is_some() {
            ui.label(RichText::new("You have a preset of this name already.").color(theme::YELLOW));
        }
        // Replacing a file takes a click.
        let is_entered = name.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && namesake.is_none();
        let has_name = !self.name.trim().is_empty();
        let buttons = |ui: &mut Ui| {
            let label = if namesake.is_some() { "Replace it" } else { "Save" };
            let save =
                |ui: &mut Ui| controls::button(ui, label, "With its instruments, as one file");
            let is_saved = ui.add_enabled_ui(has_name, save).inner || is_entered && has_name;
            if is_saved {
                self.save(scene, namesake);
            }
            let is_cancelled = controls::button(ui, "Cancel", "Save nothing");
            let is_setup = controls::button(
                ui,
                "Save setup…",
                "Every part, the mixer, the banks and the clip, as one file",
            );
            if is_setup {
                scene.browse(Errand::SaveSetup);
            }
            is_saved || is_cancelled || is_setup
        };
        ui.horizontal(buttons).inner
    }

    /// True when it is to close.
    pub fn show(&mut self, ui: &Ui, scene: &mut Scene) -> bool {
        let shown = Modal::new(egui::Id::unique("save a preset"))
            .show(ui.ctx(), |ui| self.contents(ui, scene));
        shown.inner || shown.should_close()
    }
}
