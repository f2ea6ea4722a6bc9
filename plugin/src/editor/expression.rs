//! How the instrument answers a player: voices, glide, the arpeggiator, vibrato and tone.

use egui::{RichText, Ui};
use halfdome_core::Rules;

use super::controls::{bar, choice_menu, idle_unless, options, row_name, toggle};
use super::scene::Scene;
use super::theme::YELLOW;
use crate::parameters::ArpeggioSync;

const BAR_WIDTH: f32 = 142.0;

type Row = fn(&mut Ui, &Scene);

pub fn show(ui: &mut Ui, scene: &Scene) {
    let rows: [(&str, Row); 5] = [
        ("Voice", voice),
        ("Chords", arpeggio),
        ("Vibrato", vibrato),
        ("Tone", tone),
        ("Input", input),
    ];
    let is_live = scene.derived.settings.rules != Some(Rules::Period);
    for (name, row) in rows {
        ui.horizontal(|ui| {
            row_name(ui, name);
            idle_unless(ui, is_live, |ui| row(ui, scene));
        });
    }
    if !is_live {
        ui.label(RichText::new("Under Period rules none of these is heard.").color(YELLOW));
    }
}

fn voice(ui: &mut Ui, scene: &Scene) {
    let set = &scene.parameters.expression;
    let tips = [
        "Each key has a voice. Controller 127",
        "One note at a time, each with its own attack. Controller 126",
        "One note at a time, and a tied note changes only the pitch. Controller 68",
    ];
    options(ui, scene.setter, &set.mode, &tips);
    let tip = "Slide from each note to the next; in Legato, only between tied notes. Controller 65";
    toggle(ui, scene.setter, &set.glide, "Glide", tip);
    idle_unless(ui, set.glide.value(), |ui| {
        let tip = "How long a glide takes. Controller 5.";
        bar(ui, scene.setter, &set.glide_seconds, ("Time", BAR_WIDTH), tip);
    });
    let tip = "The pitch wheel's range, up to 48 semitones, in place of Bend above.";
    bar(ui, scene.setter, &set.wide_bend_semitones, ("Wide bend", BAR_WIDTH), tip);
}

fn arpeggio(ui: &mut Ui, scene: &Scene) {
    let set = &scene.parameters.expression;
    let tips = [
        "A chord takes a voice for each key",
        "One voice runs through the chord, from its lowest key",
        "One voice runs through the chord, from its highest key",
        "One voice runs up through the chord and back",
    ];
    options(ui, scene.setter, &set.arpeggio, &tips);
    let tip = "Count each step of the arpeggio in ticks, or in step with the host";
    choice_menu(ui, scene.setter, &set.arpeggio_sync, ("Step", 120.0), tip);
    if set.arpeggio_sync.value() == ArpeggioSync::Ticks {
        let tip = "The length of each step, in sixtieths of a second. Controller 107.";
        bar(ui, scene.setter, &set.arpeggio_ticks, ("Ticks", BAR_WIDTH), tip);
    }
}

fn vibrato(ui: &mut Ui, scene: &Scene) {
    let set = &scene.parameters.expression;
    let bars = [
        (&set.vibrato, "Amount", "Vibrato that is always there. The modulation wheel adds to it."),
        (&set.vibrato_hz, "Rate", "How fast it goes. Controller 76."),
        (&set.vibrato_cents, "Depth", "How far the fullest vibrato goes each way. Controller 77."),
        (&set.vibrato_delay_seconds, "Delay", "How long a note waits for it. Controller 78."),
    ];
    for (parameter, label, tip) in bars {
        bar(ui, scene.setter, parameter, (label, BAR_WIDTH), tip);
    }
}

fn tone(ui: &mut Ui, scene: &Scene) {
    let set = &scene.parameters.expression;
    let bars = [
        (
            &set.brightness,
            "Brightness",
            "More or fewer overtones, on the FM machines. Controller 74.",
        ),
        (&set.attack, "Attack", "Slower or quicker than the instrument's own. Controller 73."),
        (&set.release, "Release", "Longer or shorter than the instrument's own. Controller 72."),
    ];
    let info = scene.derived.settings.device.info();
    let heard =
        [info.is_fm() || info.has_rhythm_part(), info.has_envelopes(), info.has_envelopes()];
    for ((parameter, label, tip), is_heard) in bars.into_iter().zip(heard) {
        idle_unless(ui, is_heard, |ui| bar(ui, scene.setter, parameter, (label, BAR_WIDTH), tip));
    }
}

fn input(ui: &mut Ui, scene: &Scene) {
    let set = &scene.parameters.expression;
    let tip = "Obey the modulation wheel, pressure, the glide, mode and sound controllers, tuning, resets \
               and per-note expression. It is off in projects from before these existed.";
    toggle(ui, scene.setter, &set.responses, "Controllers", tip);
    choice_menu(
        ui,
        scene.setter,
        &set.pressure,
        ("Pressure", 170.0),
        "What channel and key pressure do",
    );
    let tip =
        "Channels 2 to 16 each carry one note of part 1, for a host that sends no zone message";
    toggle(ui, scene.setter, &set.mpe, "MPE", tip);
}
