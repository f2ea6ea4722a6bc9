//! The row that fits the clip to the song: its tempo, its first downbeat, its start and its key.

use egui::{DragValue, Ui};
use halfdome_core::Beat;

use super::controls::{self, bar, toggle};
use super::scene::Scene;

const USUAL: Beat = Beat { beats_per_minute: 120.0, downbeat_seconds: 0.0 };

fn small_button(ui: &mut Ui, label: &str, name: &str) -> bool {
    controls::lamp(ui, label, name, Some(24.0), None).on_hover_text(name).clicked()
}

fn correct(ui: &mut Ui, beat: &mut Beat) {
    let tempo =
        DragValue::new(&mut beat.beats_per_minute).speed(0.05).max_decimals(2).suffix(" bpm");
    controls::named(ui.add(tempo), "Original tempo")
        .on_hover_text("The sound's own tempo, estimated. Drag it or type it.");
    if small_button(ui, "½", "Halve the tempo") {
        beat.beats_per_minute /= 2.0;
    }
    if small_button(ui, "×2", "Double the tempo") {
        beat.beats_per_minute *= 2.0;
    }
    ui.add_space(6.0);

    let downbeat =
        DragValue::new(&mut beat.downbeat_seconds).speed(0.002).fixed_decimals(3).suffix(" s");
    controls::named(ui.add(downbeat), "First downbeat")
        .on_hover_text("When its first bar begins, estimated. Drag it or type it.");
    if small_button(ui, "<", "Downbeat a beat earlier") {
        // A bar later is the same downbeat.
        let beats = if beat.downbeat_seconds < beat.seconds() { 3.0 } else { -1.0 };
        beat.downbeat_seconds += beats * beat.seconds();
    }
    if small_button(ui, ">", "Downbeat a beat later") {
        beat.downbeat_seconds += beat.seconds();
    }
}

pub fn show(ui: &mut Ui, scene: &Scene) {
    let fit = &scene.state.fit;
    let setter = scene.setter;
    let parameters = &scene.parameters.clip;
    ui.spacing_mut().item_spacing.x = 3.0;
    toggle(
        ui,
        setter,
        &parameters.follows_tempo,
        "Host tempo",
        "Put the sound's beats on the song's. Off, it has its original speed.",
    );
    match fit.beat() {
        Some(before) => {
            let mut beat = before;
            correct(ui, &mut beat);
            if beat != before {
                setter.set_beat(beat);
            }
        }
        None if controls::button(
            ui,
            "No steady beat: set one",
            "Without a beat it plays at its original speed",
        ) =>
        {
            setter.set_beat(USUAL)
        }
        None => {}
    }

    ui.add_space(6.0);
    let mut start_bar = parameters.start_bar.value();
    let typed = ui.add(DragValue::new(&mut start_bar).range(1..=999).speed(0.1).prefix("Bar "));
    if controls::named(typed, "Start bar")
        .on_hover_text("The bar of the song at which the clip starts")
        .changed()
    {
        setter.set(&parameters.start_bar, start_bar);
    }
    bar(ui, setter, &parameters.start_beat, ("Beat", 64.0), "The beat of that bar.");
    bar(
        ui,
        setter,
        &parameters.transpose_semitones,
        ("Transpose", 124.0),
        "Moves every note but the drums.",
    );
}
