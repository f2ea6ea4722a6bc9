//! The chosen part's layers: which there are, and each one's machine and instrument.

use egui::Ui;
use halfdome_core::{Device, Layer, Preset};

use super::controls::{self, button, row_name};
use super::menu::Menu;
use super::scene::Scene;
use super::{theme, voicing};
use crate::state::{PartChange, Pick};

/// A square lead, which every built-in bank has.
const FIRST_PROGRAM: u8 = 80;
const ROWS: f32 = 11.0;

pub fn pick(scene: &Scene, device: Device, program: Option<u8>) -> Pick {
    let bank = scene.derived.session.rack.bank(device);
    let programs = || bank.iter().flat_map(|bank| bank.programs()).map(|entry| entry.0);
    let present = |wanted| programs().find(|&number| number == wanted).or(programs().next());
    let program = program.map(|wanted| present(wanted).unwrap_or(0));
    Pick { device, bank, program }
}

/// What the part plays now, or the nearest that a layer can be.
pub fn pick_from_shared_machine(scene: &Scene) -> Pick {
    let part = scene.choices.part;
    let device = scene.derived.settings.device;
    if !device.info().has_chips() {
        return pick(scene, Device::AdLib, Some(FIRST_PROGRAM));
    }
    pick(scene, device, (!super::parts::plays_drums(scene, part)).then(|| scene.program(part)))
}

/// Gives the chosen part a further layer, on top of what it plays.
pub fn stack(scene: &mut Scene) {
    scene.choices.layer = Preset::MOST_LAYERS;
    let square = pick(scene, Device::Tandy, Some(FIRST_PROGRAM));
    scene.change_part_and_play(PartChange::Add(square));
}

/// What the chosen part plays on the shared machine becomes its first layer.
pub fn keep_shared_sound(scene: &Scene) {
    if scene.preset().is_none() {
        scene.change_part(PartChange::Add(pick_from_shared_machine(scene)));
    }
}

/// A button for each layer.
pub fn chooser(ui: &mut Ui, scene: &mut Scene) {
    let Some((preset, (chosen, _))) = scene.preset().zip(scene.layer()) else { return };
    ui.spacing_mut().item_spacing.x = 3.0;
    for (index, layer) in preset.layers.iter().enumerate() {
        let label = format!("{} {}", index + 1, layer.device.info().short_name);
        let lit = (chosen == index).then_some(theme::layer_colour(index));
        let lamp = controls::lamp(ui, &label, &format!("Layer {}", index + 1), None, lit);
        if lamp.on_hover_text(&layer.instrument.name).clicked() {
            scene.choices.layer = index;
        }
    }
    ui.add_space(theme::GAP);
}

/// The row that chooses a layer, and then has `more`. Returns that layer, if the part has any.
pub fn header<'a>(
    ui: &mut Ui,
    scene: &mut Scene<'a>,
    more: impl FnOnce(&mut Ui, &mut Scene),
) -> Option<(usize, &'a Layer)> {
    if scene.preset().is_some() {
        ui.horizontal(|ui| {
            chooser(ui, scene);
            more(ui, scene);
        });
        return scene.layer();
    }
    controls::empty_state(
        ui,
        "This part plays the shared machine. Give it a layer, or choose a preset.",
    );
    let tip = "Copy its instrument to a machine of its own, which nothing else disturbs";
    if ui.vertical_centered(|ui| button(ui, "Give it a layer", tip)).inner {
        keep_shared_sound(scene);
    }
    None
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let Some((index, layer)) = header(ui, scene, add_or_unload) else { return };
    egui::ScrollArea::vertical().id_salt("layer").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y =
            (ui.available_height() / ROWS - theme::ROW).clamp(3.0, 12.0).floor();
        ui.horizontal(|ui| source(ui, scene, index, layer));
        voicing::show(ui, scene, index, layer);
    });
}

fn add_or_unload(ui: &mut Ui, scene: &mut Scene) {
    let has_room = scene.preset().is_some_and(|preset| preset.layers.len() < Preset::MOST_LAYERS);
    if has_room && button(ui, "Add", "Another instrument, on a machine of its own") {
        stack(scene);
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if button(ui, "Unload", "Take the preset off, so that the part plays the shared machine") {
            scene.leave_preset();
        }
    });
}

fn source(ui: &mut Ui, scene: &mut Scene, index: usize, layer: &Layer) {
    row_name(ui, "Sound");
    let machines = Menu {
        name: "Layer's machine",
        shown: layer.device.label(),
        width: 130.0,
        tip: "The chip that this layer plays on",
    };
    let chips = || {
        let all = Device::ALL.iter().filter(|device| device.info().has_chips());
        all.map(|&device| (device, device.label().to_owned())).collect()
    };
    if let Some(device) = machines.show(ui, (layer.device, layer.device), chips) {
        let own_bank =
            layer.instrument.bank.clone().filter(|bank| bank.devices().contains(&device));
        let program = (!layer.instrument.is_kit).then_some(0);
        let new = match own_bank {
            Some(bank) => Pick { device, bank: Some(bank), program },
            None => pick(scene, device, Some(FIRST_PROGRAM)),
        };
        scene.change_part_and_play(PartChange::Instrument(index, new));
    }

    let instruments = Menu {
        name: "Layer's instrument",
        shown: &layer.instrument.name,
        width: 220.0,
        tip: "Copies one from the bank that is loaded for this machine. The browser has every other bank's.",
    };
    let bank = scene.derived.session.rack.bank(layer.device);
    let of_bank = || {
        let Some(bank) = &bank else { return Vec::new() };
        let info = layer.device.info();
        let has_kit = bank.has_drums() || info.has_noise() || info.is_sampler();
        let named = |&(number, _): &(u8, String)| {
            (Some(Some(number)), format!("{number}  {}", bank.label(number).unwrap_or_default()))
        };
        let kit = has_kit.then(|| (Some(None), "Kit".to_owned()));
        kit.into_iter().chain(bank.programs().iter().map(named)).collect()
    };
    if let Some(Some(program)) = instruments.show(ui, (None, None), of_bank) {
        scene.change_part_and_play(PartChange::Instrument(
            index,
            pick(scene, layer.device, program),
        ));
    }
    if button(ui, "Remove", "Take this layer out of the preset") {
        scene.change_part(PartChange::Remove(index));
    }
}
