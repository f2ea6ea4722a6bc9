//! Unison and echo.

use egui::Ui;
use halfdome_core::modulation::{Echo, Modulation, Unison};

use crate::editor::controls::row_name;
use crate::editor::values::{Unit, beats, number};

pub fn show(ui: &mut Ui, own: &mut Modulation) {
    ui.horizontal(|ui| unison(ui, &mut own.unison));
    ui.horizontal(|ui| repeats(ui, &mut own.echo));
    ui.horizontal(|ui| echo_time(ui, &mut own.echo));
    ui.weak("Each copy takes one of the chip's voices. Chips, in Layers, gives it more.");
}

fn unison(ui: &mut Ui, own: &mut Unison) {
    let usual = Unison::default();
    row_name(ui, "Unison");
    let counts = (1.0..=Unison::MOST_VOICES.into(), Unit::Count);
    number(ui, "Voices", (&mut own.voices, usual.voices), counts, "How many play each note.");
    let detune = (&mut own.detune_cents, usual.detune_cents);
    number(ui, "Detune", detune, (0.0..=100.0, Unit::Cents), "How far the outermost are off.");
    let spread = (&mut own.spread, usual.spread);
    number(ui, "Spread", spread, (0.0..=1.0, Unit::Share), "How far they are to the sides.");
}

fn repeats(ui: &mut Ui, own: &mut Echo) {
    let usual = Echo::default();
    let share = || (0.0..=1.0, Unit::Share);
    row_name(ui, "Echo");
    let counts = (0.0..=Echo::MOST_REPEATS.into(), Unit::Count);
    number(ui, "Repeats", (&mut own.repeats, usual.repeats), counts, "How often it comes again.");
    number(ui, "Fall", (&mut own.fall, usual.fall), share(), "How much each repeat loses.");
    number(ui, "Sides", (&mut own.sides, usual.sides), share(), "Left and right in turn.");
}

fn echo_time(ui: &mut Ui, own: &mut Echo) {
    row_name(ui, "");
    beats(ui, &mut own.beats);
    if own.beats.is_none() {
        let time = (&mut own.seconds, Echo::default().seconds);
        number(ui, "Time", time, (0.01..=2.0, Unit::Seconds), "From one repeat to the next.");
    }
}
