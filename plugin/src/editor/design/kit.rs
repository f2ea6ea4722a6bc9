//! A kit of the layer's own: each key has an instrument, a pitch and sequences.

use egui::Ui;
use halfdome_core::Layer;
use halfdome_core::modulation::{Drum, Target};

use crate::editor::controls::{self, button, row_name};
use crate::editor::menu::Menu;
use crate::editor::scene::Scene;
use crate::editor::values::{BAR_WIDTH, Unit, choice, number};
use crate::editor::{layers, theme};
use crate::state::{Command, PartChange};

fn names(layer: &Layer) -> impl Iterator<Item = (u8, &str)> {
    let all = std::iter::once(&layer.instrument.name).chain(&layer.instrument.others);
    (0..).zip(all.map(String::as_str))
}

/// Those that its drums, and targets such as Instrument and Table A, choose from.
pub fn instruments(ui: &mut Ui, scene: &Scene, index: usize, layer: &Layer) {
    let Some(bank) = scene.derived.session.rack.bank(layer.device) else { return };
    ui.horizontal_wrapped(|ui| {
        row_name(ui, "Sounds");
        for (number, name) in names(layer) {
            ui.label(format!("{number} {name}"));
        }
        if layer.instrument.is_kit || layer.instrument.count() == Target::MOST_INSTRUMENTS {
            return;
        }
        let tip = "Copies another from the bank that is loaded for this machine";
        let name = "Add an instrument";
        let menu = Menu { name, shown: name, width: BAR_WIDTH, tip };
        let named = |&(number, _): &(u8, String)| {
            (Some(number), format!("{number}  {}", bank.label(number).unwrap_or_default()))
        };
        let chosen = menu.show(ui, (None, None), || bank.programs().iter().map(named).collect());
        if let Some(program @ Some(_)) = chosen {
            let pick = layers::pick(scene, layer.device, program);
            scene.change_part(PartChange::FurtherInstrument(index, pick));
        }
    });
}

/// Returns the drum that is chosen.
pub fn show<'a>(
    ui: &mut Ui,
    scene: &Scene,
    layer: &Layer,
    drums: &'a mut Vec<Drum>,
    chosen: &mut usize,
) -> Option<&'a mut Drum> {
    if layer.instrument.is_kit {
        ui.weak("This layer plays a bank's kit. Give it an instrument to design one.");
        return None;
    }
    *chosen = (*chosen).min(drums.len().saturating_sub(1));
    ui.horizontal_wrapped(|ui| keys(ui, scene, drums, chosen));
    let drum = drums.get_mut(*chosen)?;
    ui.horizontal_wrapped(|ui| settings(ui, layer, drum));
    ui.add_space(theme::GAP);
    Some(drum)
}

fn keys(ui: &mut Ui, scene: &Scene, drums: &mut Vec<Drum>, chosen: &mut usize) {
    row_name(ui, "Drums");
    for (index, drum) in drums.iter().enumerate() {
        let label = theme::note_name(drum.key);
        let lit = (index == *chosen).then_some(theme::CYAN);
        if controls::lamp(ui, &label, &format!("Drum {label}"), None, lit).clicked() {
            *chosen = index;
            scene.state.audio.command(Command::Preview(scene.choices.part as u8, drum.key));
        }
    }
    let usual = Drum::default();
    let free_key = (usual.key..128).find(|&key| drums.iter().all(|drum| drum.key != key));
    if let Some(key) = free_key
        && button(ui, "Add a drum", "With any drums, the layer plays only those")
    {
        *chosen = drums.len();
        drums.push(Drum { key, ..usual });
    }
    if *chosen < drums.len() && button(ui, "Remove drum", "Take the chosen drum away") {
        drums.remove(*chosen);
    }
}

fn settings(ui: &mut Ui, layer: &Layer, drum: &mut Drum) {
    let usual = Drum::default();
    let key = || (0.0..=127.0, Unit::Key);
    number(ui, "Key", (&mut drum.key, usual.key), key(), "The key that strikes it.");
    number(ui, "Pitch", (&mut drum.pitch, usual.pitch), key(), "The note that it plays.");
    let tip = "Sixtieths of a second for which it is held. With 0 it follows its key.";
    number(ui, "Length", (&mut drum.ticks, usual.ticks), (0.0..=120.0, Unit::Count), tip);
    let tip = "Drums of one group stop each other. 0 is none.";
    number(ui, "Choke", (&mut drum.choke, usual.choke), (0.0..=8.0, Unit::Count), tip);
    if layer.instrument.count() > 1 {
        let all: Vec<_> = names(layer).collect();
        choice(ui, "Sound", &mut drum.instrument, &all, "Which of the layer's instruments");
    }
}
