//! The clip: its transport, its piano roll and its exports.

use egui::{Align, Layout, Rect, RichText, Sense, Ui, pos2, vec2};
use halfdome_core::{ClipSummary, Sound};

use super::controls::{self, Menu, button, toggle};
use super::layout::{area, cut_bottom};
use super::scene::{Errand, Scene};
use super::theme::{self, GREEN, MUTED, TEXT, WELL, YELLOW};
use crate::state::{Command, Export, Load, Task};

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let (Some(sound), Some(summary)) = (&scene.derived.session.rack.clip, &scene.derived.clip)
    else {
        return controls::empty_state(ui, "Click a sound in the library to load it as the clip.");
    };
    ui.horizontal(|ui| transport(ui, scene, sound, summary.as_ref().ok()));
    let summary = match summary {
        Ok(summary) => summary,
        Err(cause) => return controls::empty_state(ui, cause),
    };
    let mut room = ui.available_rect_before_wrap();
    area(ui, cut_bottom(&mut room, theme::ROW)).horizontal(|ui| exports(ui, scene, sound));
    if let Some(first) = summary.notices.first() {
        let sentence = first[..1].to_uppercase() + &first[1..] + ".";
        let label = egui::Label::new(RichText::new(sentence).color(YELLOW).size(12.5))
            .truncate()
            .show_tooltip_when_elided(false);
        area(ui, cut_bottom(&mut room, 14.0)).add(label).on_hover_text(summary.notices.join("\n"));
    }
    roll(ui, room, scene, sound, summary);
}

fn transport(ui: &mut Ui, scene: &Scene, sound: &Sound, summary: Option<&ClipSummary>) {
    let position = scene.state.audio.monitor.clip_seconds();
    if controls::lamp(ui, "Play", "Play", None, position.map(|_| GREEN))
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
        "At the end, go back to the sound's loop point",
    );
    toggle(
        ui,
        scene.setter,
        &scene.parameters.clip_follows_host,
        "Follow host",
        "Play in step with the host, from the start of the project",
    );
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

fn exports(ui: &mut Ui, scene: &mut Scene, sound: &Sound) {
    ui.label(theme::caption("Export"));
    let folder = scene.choices.export_folder.clone();
    let audible = scene.derived.settings.device.makes_audio();
    let choices = [
        (
            sound.has_music(),
            "MIDI",
            "A MIDI file to edit in your DAW. Played into Halfdome, it sounds the same.",
            Export::Midi(folder.clone()),
        ),
        (audible, "WAV", "One pass, as it sounds now", Export::Wav(folder.clone())),
        (
            audible && sound.has_music(),
            "Stems",
            "A WAV file for each part",
            Export::Stems(folder.clone()),
        ),
    ];
    for (possible, label, tip, export) in choices {
        if possible && button(ui, label, tip) {
            scene.state.tasks.ask(Task::Export(export));
        }
    }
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

fn roll(ui: &mut Ui, rect: Rect, scene: &Scene, sound: &Sound, summary: &ClipSummary) {
    let response = ui.interact(rect, ui.scope_id().with("roll"), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Piano roll"));
    let painter = ui.painter_at(rect);
    let seconds = summary.seconds.max(0.01);
    painter.rect_filled(rect, theme::CORNER, WELL);
    let (ruler, field) = rect.shrink2(vec2(4.0, 2.0)).split_top_bottom_at_y(rect.top() + 17.0);
    let x = |at: f64| field.left() + (at / seconds).min(1.0) as f32 * field.width();
    if let Some(start) = summary.loop_seconds {
        let band = ruler.with_min_x(x(start));
        painter.rect_filled(band, 2.0, theme::TEAL);
        controls::text(
            ui,
            band.shrink2(vec2(4.0, 0.0)),
            Align::Max,
            "loop",
            theme::figures(),
            TEXT,
        );
    }
    let step = [0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 300.0]
        .into_iter()
        .find(|step| seconds / step <= 10.0)
        .unwrap_or(1800.0);
    for at in
        (0..).map(|line| step * f64::from(line)).take_while(|&at| x(at) < field.right() - 70.0)
    {
        painter.vline(x(at), field.y_range(), (1.0, theme::PANEL));
        controls::text(
            ui,
            ruler.with_min_x(x(at) + 2.0),
            Align::Min,
            &if step < 1.0 { format!("{at:.1}") } else { theme::minutes_and_seconds(at) },
            theme::figures(),
            MUTED,
        );
    }
    match sound.sample().filter(|_| {
        summary.notes.len() == 1
            && (!sound.has_music() || scene.derived.settings.device.info().is_sampler())
    }) {
        Some(sample) => waveform(&painter, field, sample.data()),
        None => notes(&painter, field, scene, summary, x),
    }
    for (at, _) in &summary.cues {
        painter.vline(x(*at), field.y_range(), (1.0, YELLOW.gamma_multiply(0.3)));
        painter.circle_filled(pos2(x(*at), field.top() + 3.0), 2.5, YELLOW);
    }
    if let Some(position) = scene.state.audio.monitor.clip_seconds() {
        painter.vline(x(position), rect.y_range(), (1.5, TEXT));
    }
    let pointed = response.hover_pos().or(response.interact_pointer_pos());
    if let Some(pointer) = pointed.filter(|_| response.clicked()) {
        scene.state.audio.command(Command::Play(
            f64::from(((pointer.x - field.left()) / field.width()).clamp(0.0, 1.0)) * seconds,
        ));
    }
    let cue = pointed
        .and_then(|pointer| summary.cues.iter().find(|cue| (x(cue.0) - pointer.x).abs() < 4.0));
    response.on_hover_text_at_pointer(cue.map_or("Click to play from here", |cue| &cue.1));
}

fn notes(
    painter: &egui::Painter,
    field: Rect,
    scene: &Scene,
    summary: &ClipSummary,
    x: impl Fn(f64) -> f32,
) {
    const MOST_DRAWN: usize = 20_000;
    let keys = summary.notes.iter().map(|note| f32::from(note.key));
    let low = keys.clone().fold(127.0, f32::min) - 1.0;
    let high = keys.fold(0.0, f32::max) + 2.0;
    let pitch = field.height() / (high - low).max(18.0);
    let settings = scene.parameters.settings();
    let heard: [bool; 16] = std::array::from_fn(|part| settings.is_heard(part));
    for note in summary.notes.iter().step_by(summary.notes.len().div_ceil(MOST_DRAWN).max(1)) {
        let corner =
            pos2(x(note.seconds.start), field.bottom() - (f32::from(note.key) + 1.0 - low) * pitch);
        let colour = theme::part_colour(note.part.into());
        let size = vec2((x(note.seconds.end) - corner.x - 0.5).max(1.5), pitch.clamp(2.0, 6.0));
        painter.rect_filled(
            Rect::from_min_size(corner, size),
            0.0,
            if heard[usize::from(note.part)] { colour } else { colour.gamma_multiply(0.2) },
        );
    }
}

fn waveform(painter: &egui::Painter, field: Rect, data: &[i16]) {
    let columns = field.width() as usize;
    for column in 0..columns {
        let stretch = &data[data.len() * column / columns..data.len() * (column + 1) / columns];
        let peak = stretch
            .iter()
            .step_by(stretch.len() / 64 + 1)
            .map(|level| level.unsigned_abs())
            .max()
            .unwrap_or(0);
        let reach = (f32::from(peak) / 65_536.0 * field.height()).max(0.5);
        painter.vline(
            field.left() + column as f32,
            field.center().y - reach..=field.center().y + reach,
            (1.0, theme::CYAN),
        );
    }
}
