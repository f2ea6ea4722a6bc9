//! How a layer is played: its range, its tuning, its place in the mix and its expression.

use egui::{Response, Ui};
use halfdome_core::modulation::Target;
use halfdome_core::{Arpeggio, Device, Layer, PressureTarget, VoiceMode, Voicing};

use super::automation;
use super::controls::{idle_unless, row_name};
use super::scene::Scene;
use super::values::{Unit, beats, choice, number, switch};
use crate::state::PartChange;

const MODES: [(VoiceMode, &str); 3] =
    [(VoiceMode::Poly, "Poly"), (VoiceMode::Mono, "Mono"), (VoiceMode::Legato, "Legato")];
const ORDERS: [(Arpeggio, &str); 6] = [
    (Arpeggio::Off, "Off"),
    (Arpeggio::Up, "Up"),
    (Arpeggio::Down, "Down"),
    (Arpeggio::UpAndDown, "Up and down"),
    (Arpeggio::AsPlayed, "As played"),
    (Arpeggio::Random, "Random"),
];
const PRESSURE_TARGETS: [(PressureTarget, &str); 4] = [
    (PressureTarget::Vibrato, "Vibrato"),
    (PressureTarget::Level, "Level"),
    (PressureTarget::Brightness, "Brightness"),
    (PressureTarget::Off, "Off"),
];
const LED_FILTERS: [(Option<bool>, &str); 3] =
    [(None, "Auto"), (Some(true), "On"), (Some(false), "Off")];

type Row<'a> = &'a dyn Fn(&mut Ui, &mut Voicing, &Voicing);

/// The macro works on top of the bar's own value.
fn offer_macro(bar: &Response, scene: &Scene, target: Target) {
    automation::offer(bar, scene, target, target.about().rest);
}

pub fn show(ui: &mut Ui, scene: &Scene, index: usize, layer: &Layer) {
    let rows: [(&str, Row); 9] = [
        ("Mix", &|ui, own, usual| mix(ui, scene, own, usual)),
        ("Range", &range),
        ("Pitch", &|ui, own, usual| pitch(ui, scene, own, usual)),
        ("Voice", &voice),
        ("Chords", &chords),
        ("", &|ui, own, _| {
            idle_unless(ui, own.expression.arpeggio != Arpeggio::Off, |ui| arpeggio(ui, own))
        }),
        ("Vibrato", &vibrato),
        ("Tone", &|ui, own, _| tone(ui, own, layer.device)),
        ("Input", &input),
    ];
    let mut voicing = layer.voicing;
    for (name, row) in rows {
        ui.horizontal(|ui| {
            row_name(ui, name);
            row(ui, &mut voicing, &Voicing::default());
        });
    }
    ui.horizontal(|ui| machine(ui, &mut voicing, layer.device));
    if voicing != layer.voicing {
        scene.change_part(PartChange::Voicing(index, Box::new(voicing)));
    }
}

fn mix(ui: &mut Ui, scene: &Scene, own: &mut Voicing, usual: &Voicing) {
    let level = (&mut own.level_db, usual.level_db);
    let bar =
        number(ui, "Level", level, (-48.0..=18.0, Unit::Decibels), "How loud it is in the preset.");
    offer_macro(&bar, scene, Target::Level);
    let bar = number(
        ui,
        "Pan",
        (&mut own.pan, usual.pan),
        (-1.0..=1.0, Unit::Share),
        "From left to right.",
    );
    offer_macro(&bar, scene, Target::Pan);
    let delay = (&mut own.delay_seconds, usual.delay_seconds);
    number(ui, "Delay", delay, (0.0..=2.0, Unit::Seconds), "It sounds this long after the key.");
    let tip = "Copies of the machine, for more notes at once.";
    number(ui, "Chips", (&mut own.chips, usual.chips), (1.0..=4.0, Unit::Count), tip);
}

fn range(ui: &mut Ui, own: &mut Voicing, usual: &Voicing) {
    let tip = "It is silent for keys outside these two.";
    for (end, label) in ["Lowest", "Highest"].into_iter().enumerate() {
        number(ui, label, (&mut own.keys[end], usual.keys[end]), (0.0..=127.0, Unit::Key), tip);
    }
    let tip = "It is silent for velocities outside these two.";
    for (end, label) in ["Softest", "Hardest"].into_iter().enumerate() {
        let velocity = (&mut own.velocities[end], usual.velocities[end]);
        number(ui, label, velocity, (1.0..=127.0, Unit::Count), tip);
    }
}

fn pitch(ui: &mut Ui, scene: &Scene, own: &mut Voicing, usual: &Voicing) {
    let transposition = (&mut own.transpose_semitones, usual.transpose_semitones);
    let bar =
        number(ui, "Transpose", transposition, (-48.0..=48.0, Unit::Semitones), "Moves every key.");
    offer_macro(&bar, scene, Target::Pitch);
    let tip = "A little makes two layers shimmer against each other.";
    let bar = number(
        ui,
        "Detune",
        (&mut own.detune_cents, usual.detune_cents),
        (-100.0..=100.0, Unit::Cents),
        tip,
    );
    offer_macro(&bar, scene, Target::Fine);
    let bend = (&mut own.bend_range_semitones, usual.bend_range_semitones);
    number(ui, "Bend", bend, (0.0..=48.0, Unit::Semitones), "How far the pitch wheel goes.");
}

fn voice(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing, usual: &Voicing) {
    choice(ui, "Mode", &mut own.mode, &MODES, "Chords, one note at a time, or tied notes");
    switch(ui, "Glide", &mut own.glide, "Slide from each note to the next");
    let time = (&mut own.glide_seconds, usual.expression.glide_seconds);
    idle_unless(ui, own.glide, |ui| {
        number(ui, "Time", time, (0.0..=2.0, Unit::Seconds), "How long a glide takes.");
    });
}

fn chords(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing, usual: &Voicing) {
    choice(ui, "Arp", &mut own.arpeggio, &ORDERS, "One voice runs through a held chord");
    idle_unless(ui, own.arpeggio != Arpeggio::Off, |ui| {
        beats(ui, &mut own.arpeggio_beats);
        if own.arpeggio_beats.is_none() {
            let ticks = (&mut own.arpeggio_ticks, usual.expression.arpeggio_ticks);
            number(
                ui,
                "Ticks",
                ticks,
                (1.0..=30.0, Unit::Count),
                "Sixtieths of a second to a step.",
            );
        }
    });
}

fn arpeggio(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing) {
    let octaves = (&mut own.arpeggio_octaves, 1);
    number(ui, "Octaves", octaves, (1.0..=4.0, Unit::Count), "How far up the chord is repeated.");
    let gate = (&mut own.arpeggio_gate, 1.0);
    number(ui, "Gate", gate, (0.05..=1.0, Unit::Share), "How much of a step its note is held.");
    switch(ui, "Strike", &mut own.arpeggio_strikes, "Each step has an attack of its own");
    switch(ui, "Latch", &mut own.arpeggio_latch, "A chord plays on until the next");
}

fn vibrato(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing, usual: &Voicing) {
    let usual = &usual.expression;
    let tip = "Vibrato that is always there. The modulation wheel adds to it.";
    number(ui, "Amount", (&mut own.vibrato, usual.vibrato), (0.0..=1.0, Unit::Share), tip);
    let rate = (&mut own.vibrato_hz, usual.vibrato_hz);
    number(ui, "Rate", rate, (0.5..=20.0, Unit::Hertz), "How fast it wavers.");
    let depth = (&mut own.vibrato_cents, usual.vibrato_cents);
    number(ui, "Depth", depth, (0.0..=200.0, Unit::Cents), "How far the fullest goes each way.");
    let wait = (&mut own.vibrato_delay_seconds, usual.vibrato_delay_seconds);
    number(ui, "Wait", wait, (0.0..=2.0, Unit::Seconds), "How long a note stays steady first.");
}

fn tone(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing, device: Device) {
    let (is_fm, has_envelopes) = (device.info().is_fm(), device.info().has_envelopes());
    let offsets = [
        ("Brightness", &mut own.brightness, is_fm, "More or fewer overtones, on the FM machines."),
        ("Attack", &mut own.attack, has_envelopes, "A softer or a sharper start to each note."),
        ("Release", &mut own.release, has_envelopes, "A longer or a shorter ring after each key."),
    ];
    for (label, value, is_heard, tip) in offsets {
        idle_unless(ui, is_heard, |ui| {
            number(ui, label, (value, 0.0), (-1.0..=1.0, Unit::Share), tip);
        });
    }
}

fn input(ui: &mut Ui, Voicing { expression: own, .. }: &mut Voicing, _: &Voicing) {
    let tip = "Obey the modulation wheel, pressure and the sound controllers";
    switch(ui, "Controllers", &mut own.follows_controllers, tip);
    choice(ui, "Pressure", &mut own.pressure, &PRESSURE_TARGETS, "What pressing harder does");
    switch(ui, "MPE", &mut own.mpe, "On part 1, the other channels each carry one of its notes");
}

fn machine(ui: &mut Ui, Voicing { hardware: own, .. }: &mut Voicing, device: Device) {
    use halfdome_core::MachineOption::*;
    let is_for_a_layer = |option| {
        matches!(option, Width | A1200 | LedFilter | StereoCard | SmallCone | Soften | RawSteps)
    };
    let options: Vec<_> =
        device.info().options.iter().copied().filter(|&own| is_for_a_layer(own)).collect();
    if !options.is_empty() {
        row_name(ui, "Machine");
    }
    for option in options {
        match option {
            Width => {
                let tip = "From mono to the machine's own left and right.";
                number(ui, "Width", (&mut own.stereo_width, 1.0), (0.0..=1.0, Unit::Share), tip);
            }
            A1200 => switch(ui, "A1200", &mut own.a1200, "The later machine's brighter filter"),
            LedFilter => {
                choice(ui, "Filter", &mut own.led_filter, &LED_FILTERS, "Takes off the top")
            }
            StereoCard => switch(ui, "Stereo", &mut own.iigs_stereo, "A stereo card"),
            SmallCone | Soften => {
                switch(ui, "Soften", &mut own.output_filter, "Takes off the edge")
            }
            RawSteps => switch(ui, "Stepped", &mut own.stepped, "The grit of an early converter"),
            _ => {}
        }
    }
}
