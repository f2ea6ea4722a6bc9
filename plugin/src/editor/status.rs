//! The line at the foot of the window: errors, notices and progress, with the zoom and Panic.

use egui::{Align, Layout, RichText, Ui, vec2};
use halfdome_core::Rules;

use super::controls;
use super::layout::area;
use super::menu::Menu;
use super::scene::Scene;
use super::theme::{self, CYAN, MUTED, RED, TEXT};

use crate::state::Command;

const ZOOM_PERCENTS: [u32; 5] = [75, 100, 125, 150, 200];

fn zoom(ui: &mut Ui) {
    let percent = (100.0 * ui.ctx().zoom_factor()).round() as u32;
    let tip = "The size of everything in this window";
    let menu = Menu { name: "Zoom", shown: &format!("{percent}%"), width: 66.0, tip };
    let choices = || ZOOM_PERCENTS.map(|percent| (percent, format!("{percent}%"))).into();
    if let Some(percent) = menu.show(ui, (percent, 100), choices) {
        ui.ctx().set_zoom_factor(percent as f32 / 100.0);
    }
}

/// What a newcomer would want to know about the present state, when there is no news.
fn hint(scene: &Scene) -> &'static str {
    let settings = scene.parameters.settings();
    let no_voices =
        settings.rules == Some(Rules::Period) && settings.parts.iter().all(|part| part.voices == 0);
    match settings.device.info().hint {
        _ if scene.preset().is_some() => {
            "Play your keyboard. The up and down arrows try the next sound."
        }
        Some(_) if scene.is_mt32_itself() => "You hear the module itself, from your ROM images.",
        Some(hint) => hint,
        None if no_voices => {
            "Under Period rules a part may be silent until it has voices: set them under Parts, or choose Live."
        }
        None => "Play your keyboard, or click the keys above.",
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let rect = ui.max_rect();
    let activity = scene.state.notices.activity();
    let notice = scene.state.notices.newest();
    ui.painter().rect_filled(rect, 6.0, theme::PANEL);
    let (text, colour) = match (&activity, &notice) {
        (Some((doing, share)), _) => {
            ui.painter().rect_filled(
                rect.with_max_x(rect.left() + share.clamp(0.01, 1.0) * rect.width()),
                6.0,
                theme::TEAL,
            );
            (format!("{doing}…"), TEXT)
        }
        (None, Some((notice, _))) => {
            (notice.text.clone(), if notice.is_error { RED } else { CYAN })
        }
        (None, None) => (hint(scene).into(), MUTED),
    };
    area(ui, rect.shrink2(vec2(12.0, 0.0))).with_layout(
        Layout::right_to_left(Align::Center),
        |ui| {
            if controls::button(ui, "Panic", "Silence every note at once") {
                scene.state.audio.command(Command::Panic);
            }
            zoom(ui);
            if let Some((_, count)) = notice.filter(|_| activity.is_none()) {
                let label = if count > 1 { format!("Dismiss ({count})") } else { "Dismiss".into() };
                if controls::button(ui, &label, "Put this message away") {
                    scene.state.notices.dismiss();
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let size = if text.len() > 110 { 12.0 } else { 13.5 };
                ui.add(egui::Label::new(RichText::new(&text).color(colour).size(size)).wrap())
                    .on_hover_text(&text);
            });
        },
    );
}
