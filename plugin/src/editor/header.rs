//! The name, the output meter and the gain.

use egui::{Align, FontId, Layout, Rect, Sense, Ui, vec2};

use super::controls;
use super::layout::{area, side_width};
use super::scene::Scene;
use super::theme::{self, CYAN, GREEN, MAGENTA, RED, TEXT, YELLOW};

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
    let (rect, response) = ui.allocate_exact_size(vec2(72.0, 16.0), Sense::hover());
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
                    rect.min + vec2(3.0 * cell as f32, 9.0 * side as f32),
                    vec2(2.0, 7.0),
                ),
                0.0,
                colour,
            );
        }
    }
    response.on_hover_text("Output level, left and right, from −60 dB to full scale");
}

/// Returns the room that is left between them.
pub fn show(ui: &mut Ui, scene: &mut Scene, levels: &mut [f32; 2]) -> Rect {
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
        controls::bar(
            ui,
            scene.setter,
            &parameters.gain_db,
            ("Gain", 100.0),
            "The level of every output.",
        );
        meter(ui, *levels);
        left_edge = ui.min_rect().left();
    });

    rect.with_min_x(rect.left() + side_width(rect.width()) + theme::GAP)
        .with_max_x(left_edge - 12.0)
}
