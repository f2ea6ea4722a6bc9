//! A scope for each hardware voice, with its note and its part.

use egui::{Align, Color32, Layout, Rect, RichText, Sense, Shape, Ui, pos2, vec2};
use halfdome_core::{Connection, VoiceView};

use super::controls;
use super::scene::Scene;
use super::theme::{self, MUTED, WELL};

const SPACE: f32 = 3.0;
/// Room for a label and a trace under it.
const LOWEST_ROW: f32 = 30.0;

/// Half the samples, from a rising edge, so that a steady note stands still.
fn triggered(scope: &[f32]) -> (&[f32], f32) {
    let half = scope.len() / 2;
    let mean = scope.iter().sum::<f32>() / scope.len().max(1) as f32;
    let rise = |&at: &usize| scope[at + 1] - scope[at];
    let crossings =
        (0..half.saturating_sub(1)).filter(|&at| scope[at] <= mean && scope[at + 1] > mean);
    let start = crossings.max_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(half);
    (&scope[start..start + half * 2 / 3], mean)
}

fn cell(ui: &Ui, rect: Rect, voice: &VoiceView) {
    ui.painter().rect_filled(rect, theme::CORNER, WELL);
    let (samples, mean) = triggered(&voice.scope);
    let swing = samples.iter().fold(0.0, |swing: f32, sample| swing.max((sample - mean).abs()));
    let sounding = voice.keyed || swing > 0.01;
    let colour = voice
        .part
        .filter(|_| sounding)
        .map_or(theme::HOVER, |part| theme::part_colour(part.into()));
    let trace = rect.with_min_y(rect.top() + 13.0).shrink(2.0);
    // Quiet voices are drawn larger than life, but a fade can still be seen.
    let scale = 0.5 * trace.height() / swing.max(0.02).sqrt().max(swing);
    let stride = (samples.len() as f32 / (2.0 * trace.width())).ceil().max(1.0) as usize;
    let point = |(i, sample): (usize, &f32)| {
        pos2(
            trace.left() + trace.width() * i as f32 / samples.len() as f32,
            trace.center().y - (sample - mean) * scale,
        )
    };
    ui.painter().add(Shape::line(
        samples.iter().enumerate().step_by(stride).map(point).collect(),
        (1.0, if voice.keyed { colour } else { colour.gamma_multiply(0.6) }),
    ));
    if let Some(part) = voice.part.filter(|_| sounding) {
        let label = rect.with_max_y(rect.top() + 15.0).shrink2(vec2(3.0, 0.0));
        let note = theme::note_name(voice.key);
        let font = theme::figures;
        if rect.width() >= 44.0 {
            let note_colour = if voice.keyed { Color32::WHITE } else { MUTED };
            controls::text(ui, label, Align::Min, &(part + 1).to_string(), font(), colour);
            controls::text(ui, label, Align::Max, &note, font(), note_colour);
        } else {
            // With no room for both, the colour tells the part.
            controls::text(ui, label, Align::Center, &note, font(), colour);
        }
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let playing_along = scene.live_voices.iter().filter(|voice| voice.keyed);
    let voices: Vec<&VoiceView> = if scene.preset().is_some() {
        scene.layer_voices.iter().collect()
    } else if scene.clip_voices.is_empty() {
        scene.live_voices.iter().collect()
    } else {
        scene.clip_voices.iter().chain(playing_along).collect()
    };
    ui.spacing_mut().interact_size.y = 14.0;
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal(|ui| {
        let previewed =
            scene.derived.settings.device.info().connection == Connection::CableWithPreview;
        ui.label(theme::caption(if scene.is_mt32_itself() {
            "Output"
        } else if previewed {
            "Preview voices"
        } else {
            "Voices"
        }));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let dropped @ 1.. = scene.state.audio.monitor.dropped_notes() {
                let warning = RichText::new(format!("{dropped} dropped"))
                    .font(theme::figures())
                    .color(theme::RED);
                ui.label(warning).on_hover_text(
                    "Notes that found no voice. Add chips, or give their part voices.",
                );
            }
            let held = voices.iter().filter(|voice| voice.keyed).count();
            if !voices.is_empty() {
                let count = RichText::new(format!("{held} of {} held", voices.len()));
                ui.label(count.font(theme::figures()).color(MUTED));
            }
        });
    });
    if voices.is_empty() {
        let waiting = scene.preset().is_some() || scene.derived.settings.device.makes_audio();
        return controls::empty_state(
            ui,
            if waiting {
                "The voices appear here when they play."
            } else {
                "This synthesiser shares out its own voices."
            },
        );
    }
    let (room, response) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    response.on_hover_text(
        "One scope for each voice of the hardware, with the part that has it and its note",
    );
    let rows =
        voices.len().div_ceil(14).min(((room.height() + SPACE) / LOWEST_ROW) as usize).max(1);
    let columns = voices.len().div_ceil(rows);
    let pitch =
        vec2((room.width() + SPACE) / columns as f32, (room.height() + SPACE) / rows as f32);
    for (index, voice) in voices.into_iter().enumerate() {
        let corner = room.min + pitch * vec2((index % columns) as f32, (index / columns) as f32);
        cell(ui, Rect::from_min_size(corner, pitch - vec2(SPACE, SPACE)), voice);
    }
}
