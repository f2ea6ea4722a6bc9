//! The chosen part's layers: which there are, and each one's machine and instrument.

use egui::Ui;
use halfdome_core::{Connection, Device, Layer, Preset};

use super::controls::{self, Menu, button, row_name};
use super::scene::{Errand, Scene};
use super::{theme, voicing};
use crate::state::{PartChange, Pick};

/// A square lead, which every built-in bank has.
const FIRST_PROGRAM: u8 = 80;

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
    if device.info().connection != Connection::Chips {
        return pick(scene, Device::AdLib, Some(FIRST_PROGRAM));
    }
    pick(scene, device, (!super::parts::plays_drums(scene, part)).then(|| scene.program(part)))
}

/// The row that chooses a layer. Returns that, if the part has any.
pub fn header<'a>(ui: &mut Ui, scene: &mut Scene<'a>) -> Option<(usize, &'a Layer)> {
    let part = scene.choices.part;
    ui.horizontal(|ui| {
        ui.label(theme::caption(&format!("Part {}", part + 1)).color(theme::part_colour(part)));
        let tip = "Copy its instrument to a machine of its own, which nothing else disturbs";
        if let Some(preset) = scene.preset() {
            list(ui, scene, preset);
        } else if button(ui, "Give it a layer", tip) {
            scene.change_part_and_play(PartChange::Add(pick_from_shared_machine(scene)));
        }
    });
    if scene.preset().is_none() {
        let sentence = "This part plays the shared machine. Give it a layer, or choose a preset.";
        controls::empty_state(ui, sentence);
    }
    scene.layer()
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let Some((index, layer)) = header(ui, scene) else { return };
    egui::ScrollArea::vertical().id_salt("layer").auto_shrink(false).show(ui, |ui| {
        ui.horizontal(|ui| source(ui, scene, index, layer));
        voicing::show(ui, scene, index, layer);
    });
}

fn list(ui: &mut Ui, scene: &mut Scene, preset: &Preset) {
    let chosen = scene.layer().map(|(index, _)| index);
    for (index, layer) in preset.layers.iter().enumerate() {
        let label = format!("{} {}", index + 1, layer.device.label());
        let lit = (chosen == Some(index)).then_some(theme::CYAN);
        let lamp = controls::lamp(ui, &label, &format!("Layer {}", index + 1), None, lit);
        if lamp.on_hover_text(&layer.instrument.name).clicked() {
            scene.choices.layer = index;
        }
    }
    let has_room = preset.layers.len() < Preset::MOST_LAYERS;
    if has_room && button(ui, "Add", "Another instrument, on a machine of its own") {
        scene.choices.layer = preset.layers.len();
        scene.change_part_and_play(PartChange::Add(pick(
            scene,
            Device::Tandy,
            Some(FIRST_PROGRAM),
        )));
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if button(ui, "Unload", "Take the preset off, so that the part plays the shared machine") {
            scene.change_part(PartChange::Shared);
        }
        if button(ui, "Save preset…", "Save these layers, with their instruments, as one file") {
            scene.browse(Errand::SavePreset);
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
        let all = Device::ALL.iter().filter(|device| device.info().connection == Connection::Chips);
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
        tip: "Copies one from the bank that is loaded for this machine. Find has every other bank's.",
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
