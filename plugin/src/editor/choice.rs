//! What each row of the library does when it is chosen.

use super::catalogue::DEMO;
use super::layers;
use super::listing::Item;
use super::scene::{Scene, Tab};
use crate::parameters::RulesChoice;
use crate::state::PadChange;
use crate::state::{Command, Load, PartChange, Pick, Task};
use halfdome_core::{Bank, Device, Game, Generation};
use std::sync::Arc;

fn switch_to(scene: &Scene, device: Device, driver: Option<Generation>) {
    scene.choose_device(device);
    scene.choose_driver(driver);
}

pub fn load_recording(scene: &Scene, game: &Arc<Game>, index: Option<usize>, device: Device) {
    scene.leave_preset();
    switch_to(scene, device, None);
    let entry = index.map(|index| Box::new(game.sounds()[index].clone()));
    let key = if index.is_some() { 60 } else { 36 };
    scene.state.tasks.ask(Task::Load(
        Load::Recordings(game.clone(), entry, device),
        Some(Command::Preview(scene.choices.part as u8, key)),
    ));
}

fn device_for(scene: &Scene, bank: &Bank) -> Device {
    let current = scene.parameters.chosen_device();
    if bank.devices().contains(&current) { current } else { bank.devices()[0] }
}

/// Lets one of a bank's programs be heard on the chosen part. A module's can be had only by loading
/// its bank.
fn load_instrument(scene: &Scene, bank: &Bank, program: u8, take: impl FnOnce(Pick)) {
    let device = device_for(scene, bank);
    if device.info().has_chips() {
        take(Pick { device, bank: Some(bank.clone()), program: Some(program) });
    } else {
        load_bank(scene, bank, program);
    }
}

/// Gives the chosen part an instrument as a further layer.
pub fn add(scene: &Scene, item: &Item) {
    if let Item::Instrument(game, index, program) = item {
        layers::keep_shared_sound(scene);
        let add = |pick| scene.change_part_and_play(PartChange::Add(pick));
        load_instrument(scene, &game.banks()[*index], *program, add);
    }
}

/// The chosen part keeps its program, unless that would make the bank seem silent.
pub fn take_up_bank(scene: &Scene, bank: &Bank) {
    let programs = bank.programs().iter().map(|entry| entry.0);
    let heard = programs.filter(|&program| !bank.is_silent(program));
    let own = heard.clone().find(|&program| program == scene.program(scene.choices.part));
    load_bank(scene, bank, own.or(heard.min()).unwrap_or(0));
}

/// Loads a bank on the shared machine, and lets one of its programs be heard on the chosen part.
fn load_bank(scene: &Scene, bank: &Bank, program: u8) {
    let part = scene.choices.part;
    let device = device_for(scene, bank);
    scene.leave_preset();
    switch_to(scene, device, None);
    if program != scene.program(part) {
        scene.setter.set(&scene.parameters.parts[part].program, program.into());
        scene.state.audio.command(Command::Program(part as u8, program));
    }
    let load = if bank.is_built_in() { Load::BuiltIn(device) } else { Load::Bank(bank.clone()) };
    scene
        .state
        .tasks
        .ask(Task::Load(load, Some(Command::Preview(part as u8, bank.audition_key(program)))));
}

/// Loads a row, and lets it be heard.
pub fn choose(scene: &mut Scene, item: &Item) {
    let part = scene.choices.part;
    let current = scene.parameters.chosen_device();
    let load = |scene: &Scene, load, key| {
        scene.state.tasks.ask(Task::Load(load, Some(Command::Preview(part as u8, key))))
    };
    match item {
        &Item::BuiltIn(device, driver) => {
            scene.leave_preset();
            switch_to(scene, device, driver);
            load(scene, Load::BuiltIn(device), if device.info().is_sampler() { 37 } else { 60 });
        }
        Item::Preset(path) => scene.replace_preset(PartChange::Open(path.clone())),
        Item::Setup(path) => scene.open(path.clone()),
        Item::Bank(game, index) => take_up_bank(scene, &game.banks()[*index]),
        Item::Instrument(game, index, program) => {
            let replace = |pick| scene.replace_preset(PartChange::Only(pick));
            load_instrument(scene, &game.banks()[*index], *program, replace);
        }
        Item::Pads(game) => {
            let first = game.sounds().iter().find(|entry| entry.is_sequence);
            if let Some(entry) = first.filter(|entry| !entry.devices.contains(&current)) {
                switch_to(scene, game.best_device(entry), None);
            }
            scene.state.tasks.ask(Task::Load(Load::Pads(PadChange::LayOut(game.clone())), None));
            scene.choices.tab = Tab::Pads;
        }
        Item::Map(game, index) => load(scene, Load::Map(Some(game.banks()[*index].clone())), 60),
        Item::Sound(game, index) => {
            let entry = &game.sounds()[*index];
            if entry.has_presets() && scene.parameters.rules.value() == RulesChoice::Period {
                scene.setter.set(&scene.parameters.rules, RulesChoice::Auto);
            }
            // A MIDI file of the user's suits whatever machine they have chosen.
            let keeps_device = entry.suits_any_device()
                && !Arc::ptr_eq(game, &DEMO)
                && !current.info().is_sampler();
            switch_to(scene, if keeps_device { current } else { game.best_device(entry) }, None);
            scene.state.tasks.ask(Task::Load(
                Load::Clip(game.clone(), Box::new(entry.clone())),
                Some(Command::Play(0.0)),
            ));
            scene.choices.tab = Tab::Clip;
        }
        Item::Recording(game, index) => load_recording(scene, game, *index, Device::Dac),
        Item::Folder { .. } | Item::Remark => {}
    }
}
