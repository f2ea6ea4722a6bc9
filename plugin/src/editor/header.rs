//! The name, what is loaded, the output meter and the controls that are always needed.

use egui::{Align, FontId, Layout, Rect, Sense, Ui, vec2};

use super::controls::{self, Menu};
use super::layout::area;
use super::scene::Scene;
use super::theme::{self, CYAN, GREEN, MAGENTA, MUTED, RED, TEXT, WELL, YELLOW};
use crate::state::Command;

const ZOOM_PERCENTS: [u32; 5] = [75, 100, 125, 150, 200];
const METER_FLOOR_DB: f32 = 60.0;

/// A dome with one sheer face, in columns of square pixels.
fn emblem(ui: &Ui, rect: Rect) {
    for (column, height) in [2, 4, 5, 6, 7, 7, 8, 8, 8, 2, 1].into_iter().enumerate() {
        for row in 0..height {
            let colour = [
                theme::part_colour(5),
                theme::part_colour(5),
                CYAN,
                CYAN,
                MAGENTA,
                MAGENTA,
                YELLOW,
                YELLOW,
            ][row];
            let corner = rect.left_bottom() + vec2(4.0 * column as f32, -4.0 * (row + 2) as f32);
            ui.painter().rect_filled(Rect::from_min_size(corner, vec2(4.0, 3.0)), 0.0, colour);
        }
    }
}

fn meter(ui: &mut Ui, levels: [f32; 2]) {
    let (rect, response) = ui.allocate_exact_size(vec2(120.0, 16.0), Sense::hover());
    for (side, level) in levels.into_iter().enumerate() {
        let lit = 24.0 * (1.0 + 20.0 * level.log10() / METER_FLOOR_DB);
        for cell in 0..24 {
            let colour = if lit <= cell as f32 {
                theme::CONTROL
            } else if cell == 23 {
                RED
            } else if cell > 19 {
                YELLOW
            } else {
                GREEN
            };
            ui.painter().rect_filled(
                Rect::from_min_size(
                    rect.min + vec2(5.0 * cell as f32, 9.0 * side as f32),
                    vec2(4.0, 7.0),
                ),
                0.0,
                colour,
            );
        }
    }
    response.on_hover_text("Output level, left and right, from −60 dB to full scale");
}

pub fn show(ui: &mut Ui, scene: &mut Scene, levels: &mut [f32; 2]) {
    let rect = ui.max_rect();
    let parameters = scene.parameters;
    emblem(ui, rect.with_min_x(rect.left() + 6.0));
    controls::text(
        ui,
        rect.with_min_x(rect.left() + 60.0),
        Align::Min,
        "HALFDOME",
        FontId::monospace(22.0),
        TEXT,
    );

    let falloff = 0.02f32.powf(ui.input(|input| input.stable_dt).min(0.2));
    for (level, peak) in levels.iter_mut().zip(scene.state.audio.monitor.take_peaks()) {
        *level = peak.max(*level * falloff);
    }
    let mut left_edge = rect.right();
    area(ui, rect).with_layout(Layout::right_to_left(Align::Center), |ui| {
        if controls::button(ui, "Panic", "Silence every note at once") {
            scene.state.audio.command(Command::Panic);
        }
        let zoom = (100.0 * ui.ctx().zoom_factor()).round() as u32;
        let menu = Menu {
            name: "Zoom",
            shown: &format!("{zoom}%"),
            width: 66.0,
            tip: "The size of everything in this window",
        };
        if let Some(percent) = menu.show(ui, (zoom, 100), || {
            ZOOM_PERCENTS.map(|percent| (percent, format!("{percent}%"))).into()
        }) {
            ui.ctx().set_zoom_factor(percent as f32 / 100.0);
        }
        controls::bar(
            ui,
            scene.setter,
            &parameters.gain_db,
            ("Gain", 116.0),
            "The level of every output.",
        );
        meter(ui, *levels);
        left_edge = ui.min_rect().left();
    });

    let display = rect
        .with_min_x(rect.left() + super::layout::side_width(rect.width()) + theme::GAP)
        .with_max_x(left_edge - 12.0);
    ui.painter().rect_filled(display, 6.0, WELL);
    ui.painter().rect_stroke(display, 6.0, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    let device = scene.derived.session.rack.label_of(scene.derived.settings.device);
    let (name, detail) = match &scene.derived.bank {
        Some(bank) if bank.original().is_some() => {
            (format!("{}, edited", bank.origin()), bank.description().to_owned())
        }
        Some(bank) if bank.is_built_in() => ("Built-in bank".to_owned(), device.to_owned()),
        Some(bank) => (bank.origin().to_owned(), format!("{}, {}", bank.id(), bank.description())),
        None => (device.to_owned(), "No bank".to_owned()),
    };
    let inside = display.shrink2(vec2(12.0, 0.0));
    let taken = controls::text(
        ui,
        inside.with_max_x(inside.left() + 0.62 * inside.width()),
        Align::Min,
        &name,
        theme::title(),
        CYAN,
    );
    controls::text(
        ui,
        inside.with_min_x(inside.left() + taken + 10.0),
        Align::Min,
        &detail,
        theme::body(),
        MUTED,
    );
    let response = ui.interact(display, ui.scope_id().with("loaded"), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Label, true, format!("Playing {name}"))
    });
    response.on_hover_text(format!("The bank that is playing: {name}\n{detail}"));
}
