//! Giving a field a macro, so that the host can automate it.

use egui::Response;
use halfdome_core::Layer;
use halfdome_core::modulation::{Macro, Target};
use nice_plug::prelude::Param;

use super::scene::Scene;
use super::{input, layers};
use crate::state::PartChange;

/// A layer that sounds as the chosen part does on the shared machine.
pub fn stand_in(scene: &Scene) -> Option<Box<Layer>> {
    let settings = scene.parameters.settings();
    let mut layer = layers::pick_from_shared_machine(scene).layer().ok()?;
    layer.driver = settings.generation.unwrap_or(layer.driver);
    layer.voicing.chips = settings.chips;
    layer.voicing.bend_range_semitones = settings.bend_range_semitones;
    layer.voicing.expression = settings.expression;
    layer.voicing.hardware = settings.hardware;
    Some(Box::new(layer))
}

/// The macro rests at `value`, so nothing is heard to change.
pub fn automate(scene: &Scene, target: Target, value: i16) {
    let index = scene.preset().map_or(Some(0), |preset| preset.free_macro());
    if let Some(index) = index {
        let knob = scene.parameters.macros[scene.choices.part].all()[index];
        scene.setter.set(knob, Macro::AT_REST);
        scene.state.notices.tell(format!("Your DAW automates it as {}.", knob.name()));
    }
    let layer = scene.layer().map(|(index, _)| index);
    let stand_in = layer.is_none().then(|| stand_in(scene)).flatten();
    scene.change_part(PartChange::Automate { layer: layer.unwrap_or(0), target, value, stand_in });
}

/// Gives a field's control its right-click menu.
pub fn offer(response: &Response, scene: &Scene, target: Target, value: i16) {
    input::context_menu(response, input::asks_for_menu(response), |ui| {
        let tip = "Give it the next free macro, which the host has as a parameter of this part";
        if ui.button("Automate").on_hover_text(tip).clicked() {
            automate(scene, target, value);
        }
    });
}
