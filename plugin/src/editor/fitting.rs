//! The row that fits the clip to the song: its tempo, its metre, its first downbeat, and its start.

use egui::{DragValue, Ui};
use halfdome_core::{Beat, Grid, Metre};

use super::controls::{self, bar, toggle};
use super::menu::Menu;
use super::scene::Scene;

const USUAL: Beat = Beat { beats_per_minute: 120.0, downbeat_seconds: 0.0 };

fn small_button(ui: &mut Ui, label: &str, name: &str) -> bool {
    controls::lamp(ui, label, name, Some(24.0), None).on_hover_text(name).clicked()
}

/// The tempo of the taps so far, from the second on. A pause begins a new count.
fn tapped_tempo(ui: &mut Ui) -> Option<f64> {
    const PAUSE_SECONDS: f64 = 2.0;
    let button = controls::lamp(ui, "Tap", "Tap the tempo", None, None)
        .on_hover_text("Click on each beat to set the tempo");
    if !button.clicked() {
        return None;
    }
    let now = ui.input(|input| input.time);
    ui.data_mut(|data| {
        let taps: &mut Vec<f64> = data.get_temp_mut_or_default(button.id);
        if taps.last().is_some_and(|last| now - last > PAUSE_SECONDS) {
            taps.clear();
        }
        taps.push(now);
        (now > taps[0]).then(|| 60.0 * (taps.len() - 1) as f64 / (now - taps[0]))
    })
}

fn choose_metre(ui: &mut Ui, metre: &mut Metre) {
    let label = |metre: Metre| {
        let (counts, unit) = metre.signature();
        format!("{counts}/{unit}")
    };
    let menu = Menu {
        name: "Metre",
        shown: &label(*metre),
        width: 50.0,
        tip: "The sound's own metre, estimated",
    };
    let choices = || Metre::ALL.iter().map(|&metre| (metre, label(metre))).collect();
    *metre = menu.show(ui, (*metre, Metre::Four), choices).unwrap_or(*metre);
}

/// `speed` is what the clip is heard at.
fn correct(ui: &mut Ui, grid: &mut Grid, speed: f64) {
    let tip = match grid.changes().len() {
        0 => "The sound's own tempo, estimated. Drag it or type it.".into(),
        count => format!(
            "The sound's first tempo, estimated. Its {count} later ones move with it. Drag it or type it."
        ),
    };
    let beat = &mut grid.beat;
    let tempo =
        DragValue::new(&mut beat.beats_per_minute).speed(0.05).max_decimals(2).suffix(" bpm");
    controls::named(ui.add(tempo), "Original tempo").on_hover_text(tip);
    if small_button(ui, "½", "Halve the tempo") {
        beat.beats_per_minute /= 2.0;
    }
    if small_button(ui, "×2", "Double the tempo") {
        beat.beats_per_minute *= 2.0;
    }
    // A tapped tempo is steady.
    if let Some(tempo) = tapped_tempo(ui) {
        *grid = Grid::new(Beat { beats_per_minute: tempo / speed, ..grid.beat }, grid.metre, []);
    }
    choose_metre(ui, &mut grid.metre);

    let beat = &mut grid.beat;
    let downbeat =
        DragValue::new(&mut beat.downbeat_seconds).speed(0.002).fixed_decimals(3).suffix(" s");
    controls::named(ui.add(downbeat), "First downbeat")
        .on_hover_text("When its first bar begins, estimated. Drag it or type it.");
    if small_button(ui, "<", "Downbeat a beat earlier") {
        // A bar later is the same downbeat.
        let beats = if grid.seconds_at(-1.0) < 0.0 { grid.metre.bar_beats() - 1.0 } else { -1.0 };
        grid.beat.downbeat_seconds = grid.seconds_at(beats);
    }
    if small_button(ui, ">", "Downbeat a beat later") {
        grid.beat.downbeat_seconds = grid.seconds_at(1.0);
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
    match fit.grid() {
        Some(before) => {
            let mut grid = before;
            // What is tapped to is the clip at the host's tempo, if that is how it is playing.
            let is_playing = scene.state.audio.monitor.clip_seconds().is_some();
            correct(ui, &mut grid, if is_playing { fit.speed.load() } else { 1.0 });
            if grid != before {
                setter.set_grid(grid);
            }
        }
        None if controls::button(
            ui,
            "No steady beat: set one",
            "Without a beat it plays at its original speed",
        ) =>
        {
            setter.set_grid(Grid::steady(USUAL))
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
}
