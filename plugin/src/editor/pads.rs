//! The sounds that keys launch.

use egui::{Align, Layout, RichText, Ui};
use halfdome_core::{LaunchMode, Pad};

use super::controls::{self, bar, button};
use super::menu::Menu;
use super::scene::Scene;
use super::theme;
use crate::state::{Load, PadChange, Task};

const MODES: [(LaunchMode, &str); 3] =
    [(LaunchMode::Once, "Once"), (LaunchMode::Held, "While held"), (LaunchMode::Looped, "Looped")];

fn change(scene: &Scene, change: PadChange) {
    scene.state.tasks.ask(Task::Load(Load::Pads(change), None));
}

/// `which` is `None` for every pad.
fn mode_menu(
    ui: &mut Ui,
    scene: &Scene,
    name: &str,
    which: Option<usize>,
    current: Option<LaunchMode>,
) {
    let shown =
        MODES.iter().find(|&&(mode, _)| Some(mode) == current).map_or(name, |(_, label)| label);
    let tip = "Once plays to the end. Looped goes on until its key is struck again.";
    let menu = Menu { name, shown, width: 100.0, tip };
    let choices = || MODES.map(|(mode, label)| (Some(mode), label.into())).into();
    if let Some(Some(mode)) = menu.show(ui, (current, Some(LaunchMode::Once)), choices) {
        change(scene, PadChange::Mode(which, mode));
    }
}

fn row(ui: &mut Ui, scene: &Scene, index: usize, pad: &Pad) {
    let key = theme::note_name(Pad::FIRST_KEY + index as u8);
    controls::row_name(ui, &key);
    mode_menu(ui, scene, &format!("{key} plays"), Some(index), Some(pad.mode));
    ui.label(pad.sound.name());
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.add_space(12.0);
        if controls::lamp(ui, "×", &format!("Remove {key}"), None, None)
            .on_hover_text("Take this sound off the keys")
            .clicked()
        {
            change(scene, PadChange::Remove(Some(index)));
        }
        let tempo = pad
            .beat
            .map_or("no steady beat".into(), |beat| format!("{:.0} bpm", beat.beats_per_minute));
        ui.label(
            RichText::new(format!("{}, {tempo}", theme::clock(pad.sound.seconds())))
                .color(theme::MUTED),
        );
    });
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let pads = &scene.derived.session.rack.pads;
    if pads.is_empty() {
        let how = "Keys can launch a game's sounds. In the browser, click “All, on pads”, or right-click one sound.";
        return controls::empty_state(ui, how);
    }
    let parameters = &scene.parameters.clip;
    ui.horizontal(|ui| {
        bar(
            ui,
            scene.setter,
            &parameters.launch_part,
            ("Channel", 96.0),
            "The MIDI channel whose keys launch.",
        );
        let tips = [
            "Launch as the key goes down",
            "Wait for the host's next beat",
            "Wait for the host's next bar",
        ];
        controls::options(ui, scene.setter, &parameters.launch_grid, &tips);
        controls::toggle(
            ui,
            scene.setter,
            &parameters.follows_tempo,
            "Host tempo",
            "Play each sound that has a beat at the host's tempo",
        );
        mode_menu(ui, scene, "All play…", None, None);
        if button(ui, "Remove all", "Take every sound off the keys") {
            change(scene, PadChange::Remove(None));
        }
    });
    egui::ScrollArea::vertical().id_salt("pads").auto_shrink(false).show_rows(
        ui,
        theme::ROW,
        pads.len(),
        |ui, visible| {
            for index in visible {
                ui.horizontal(|ui| row(ui, scene, index, &pads[index]));
            }
        },
    );
}
