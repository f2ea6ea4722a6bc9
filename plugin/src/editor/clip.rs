//! The clip: its transport and its exports, around its piano roll.

use super::{fitting, roll, roll_view};
use crate::state::ExportKind;
use egui::{Align, Layout, RichText, Sense, Ui};
use halfdome_core::{ClipSummary, Device, Sound};

use super::controls::{self, button, toggle};
use super::layout::{area, cut_bottom};
use super::menu::Menu;
use super::scene::{Errand, Scene};
use super::theme::{self, GREEN, MUTED, YELLOW};
use crate::state::{Command, Export, Load, Task};

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let (Some(sound), Some(summary)) = (&scene.derived.session.rack.clip, &scene.derived.clip)
    else {
        return controls::empty_state(ui, "Click a sound in the browser to load it as the clip.");
    };
    ui.horizontal(|ui| transport(ui, scene, sound, summary.as_ref().ok()));
    let summary = match summary {
        Ok(summary) => summary,
        Err(cause) => return controls::empty_state(ui, cause),
    };
    ui.horizontal(|ui| fitting::show(ui, scene));
    ui.horizontal(|ui| hearing(ui, scene, summary));
    let mut room = ui.available_rect_before_wrap();
    area(ui, cut_bottom(&mut room, theme::ROW)).horizontal(|ui| exports(ui, scene, sound, summary));
    if let Some(first) = summary.notices.first() {
        let sentence = first[..1].to_uppercase() + &first[1..] + ".";
        let label = egui::Label::new(RichText::new(sentence).color(YELLOW).size(12.5))
            .truncate()
            .show_tooltip_when_elided(false);
        area(ui, cut_bottom(&mut room, 14.0)).add(label).on_hover_text(summary.notices.join("\n"));
    }
    roll::show(ui, room, scene, sound, summary);
}

fn transport(ui: &mut Ui, scene: &Scene, sound: &Sound, summary: Option<&ClipSummary>) {
    let position = scene.state.audio.monitor.clip_seconds();
    if controls::lamp(ui, "Play", "Play the clip", None, position.map(|_| GREEN))
        .on_hover_text("Play the clip from its start")
        .clicked()
    {
        scene.state.audio.command(Command::Play(0.0));
    }
    if button(ui, "Stop", "Stop the clip") {
        scene.state.audio.command(Command::Stop);
    }
    toggle(
        ui,
        scene.setter,
        &scene.parameters.clip_loops,
        "Loop",
        "Repeat the region, or else go back to the sound's loop point",
    );
    toggle(
        ui,
        scene.setter,
        &scene.parameters.clip_follows_host,
        "Follow host",
        "Play in step with the host's transport",
    );
    if scene.state.fit.region().is_some() {
        let region = controls::lamp(ui, "Region ×", "Clear the region", None, Some(theme::CYAN));
        if region.on_hover_text("Only the region is played. Click to play it all.").clicked() {
            scene.setter.set_region(None);
        }
    }
    let mut holds: Vec<u8> = summary
        .iter()
        .flat_map(|summary| &summary.cues)
        .filter_map(|cue| cue.1.strip_prefix("hold ")?.parse().ok())
        .collect();
    holds.dedup();
    if !holds.is_empty() {
        let label =
            |hold: Option<u8>| hold.map_or("No hold".into(), |number| format!("Hold {number}"));
        let current = scene.derived.session.rack.hold_point;
        let menu = Menu {
            name: "Hold point",
            shown: &label(current),
            width: 80.0,
            tip: "With Loop on, turn back at this point, as the tune does while the game waits",
        };
        if let Some(hold) = menu.show(ui, (current, None), || {
            [None]
                .into_iter()
                .chain(holds.into_iter().map(Some))
                .map(|hold| (hold, label(hold)))
                .collect()
        }) {
            scene.state.tasks.ask(Task::Load(Load::HoldPoint(hold), None));
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if button(ui, "Unload", "Take the clip out, and keep the banks") {
            scene.state.tasks.ask(Task::Load(Load::NoClip, None));
        }
        if let Some(summary) = summary {
            let time = position.map_or(String::new(), |seconds| {
                let seconds = seconds.min(summary.seconds);
                // In the same form as the length beside it.
                let now = if summary.seconds < 10.0 {
                    format!("{seconds:.1}")
                } else {
                    theme::minutes_and_seconds(seconds)
                };
                format!("{now} / ")
            }) + &theme::clock(summary.seconds);
            ui.label(RichText::new(time).font(theme::figures()).color(MUTED)).on_hover_text(
                format!("{:?} rules, {} driver", summary.rules, summary.generation.label()),
            );
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(8.0);
            ui.add(egui::Label::new(RichText::new(sound.name()).size(15.5)).truncate())
        });
    });
}

/// Its key and its machine, which can be changed while it plays.
fn hearing(ui: &mut Ui, scene: &Scene, summary: &ClipSummary) {
    let transposition = &scene.parameters.clip.transpose_semitones;
    controls::bar(
        ui,
        scene.setter,
        transposition,
        ("Transpose", 124.0),
        "Moves every note but the drums.",
    );

    let device = scene.derived.settings.device;
    let menu = Menu {
        name: "Clip's machine",
        shown: device.label(),
        width: 140.0,
        tip: "Hear it on another machine, from the same place",
    };
    let machines = Device::PANEL.iter().copied().flatten().filter(|device| device.makes_audio());
    if let Some(chosen) = menu.show(ui, (device, Device::AdLib), || {
        machines.map(|&device| (device, device.label().into())).collect()
    }) {
        scene.choose_device(chosen);
    }
    let was_matched = scene.state.fit.matched_gain(device).is_some();
    let mut is_matched = was_matched;
    controls::switch(
        ui,
        "Match loudness",
        &mut is_matched,
        "Make the clip as loud on every machine as on this one",
    );
    if is_matched != was_matched {
        scene.state.tasks.ask(Task::MatchLoudness(is_matched));
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        roll_view::buttons(ui, scene, summary)
    });
}

fn part_menu(ui: &mut Ui, scene: &mut Scene, summary: &ClipSummary) {
    let parts = || (0..summary.programs.len()).filter(|&part| summary.programs[part].is_some());
    let current = scene.choices.export_part.filter(|&chosen| parts().any(|part| part == chosen));
    let label =
        |part: Option<usize>| part.map_or("All parts".into(), |part| format!("Part {}", part + 1));
    let menu = Menu {
        name: "Parts to export",
        shown: &label(current),
        width: 84.0,
        tip: "What is dragged or exported",
    };
    let choices =
        || [None].into_iter().chain(parts().map(Some)).map(|part| (part, label(part))).collect();
    scene.choices.export_part = menu.show(ui, (current, None), choices).unwrap_or(current);
}

/// A click exports it, and a drag takes it out of the window.
fn export_button(ui: &mut Ui, scene: &mut Scene, kind: ExportKind, label: &str, tip: &str) {
    let mut response = controls::lamp(ui, label, label, None, None).on_hover_text(tip);
    if kind != ExportKind::Stems {
        response = response.interact(Sense::drag()).on_hover_cursor(egui::CursorIcon::Grab);
    }
    let export = Export {
        kind,
        folder: scene.choices.export_folder.clone(),
        part: scene.choices.export_part,
        is_dragged: response.drag_started_by(egui::PointerButton::Primary),
    };
    if export.is_dragged {
        scene.choices.dragged = Some(export);
    } else if response.clicked() {
        scene.state.tasks.ask(Task::Export(export));
    }
}

fn exports(ui: &mut Ui, scene: &mut Scene, sound: &Sound, summary: &ClipSummary) {
    ui.label(theme::caption("Drag or click"));
    let folder = scene.choices.export_folder.clone();
    let is_audible = scene.derived.settings.device.makes_audio();
    if sound.has_music() {
        let tip = "Drag its notes, or the region's, onto a track, or click to export them. Played into Halfdome, they sound the same.";
        export_button(ui, scene, ExportKind::Midi, "MIDI", tip);
    }
    if is_audible {
        export_button(
            ui,
            scene,
            ExportKind::Wav,
            "WAV",
            "Drag one pass, or the region, onto a track as it sounds now, or click to export it",
        );
    }
    if is_audible && sound.has_music() {
        export_button(ui, scene, ExportKind::Stems, "Stems", "Export a WAV file for each part");
    }
    part_menu(ui, scene, summary);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if button(ui, "Change…", "Choose the folder that exports go into") {
            scene.browse(Errand::ExportFolder);
        }
        let shown = std::env::home_dir()
            .and_then(|home| Some(format!("~/{}", folder.strip_prefix(home).ok()?.display())));
        ui.add(
            egui::Label::new(
                RichText::new(format!("into {}", shown.unwrap_or(folder.display().to_string())))
                    .color(MUTED),
            )
            .truncate(),
        );
    });
}
