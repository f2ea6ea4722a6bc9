//! Cutting the window into areas.

use egui::{Rect, Ui, UiBuilder, vec2};

use super::theme::{self, GAP};

pub fn side_width(whole: f32) -> f32 {
    (0.265 * whole).min(340.0).round()
}

pub fn cut_top(rest: &mut Rect, height: f32) -> Rect {
    let top = rest.with_max_y(rest.top() + height.round());
    rest.min.y = top.bottom() + GAP;
    top
}

pub fn cut_bottom(rest: &mut Rect, height: f32) -> Rect {
    let bottom = rest.with_min_y(rest.bottom() - height.round());
    rest.max.y = bottom.top() - GAP;
    bottom
}

/// So many of one width, with gaps between them.
pub fn columns(whole: Rect, count: usize) -> Vec<Rect> {
    let pitch = (whole.width() + GAP) / count as f32;
    let column = |index: usize| {
        let left = whole.left() + pitch * index as f32;
        whole.with_min_x(left.round()).with_max_x((left + pitch - GAP).round())
    };
    (0..count).map(column).collect()
}

pub fn area(ui: &mut Ui, rect: Rect) -> Ui {
    let mut child = ui.new_child(
        UiBuilder::new().max_rect(rect).layout(egui::Layout::top_down(egui::Align::Min)),
    );
    child.set_clip_rect(rect.expand(2.0).intersect(ui.clip_rect()));
    child
}

/// A raised panel, and the room inside it.
pub fn card(ui: &mut Ui, rect: Rect) -> Ui {
    ui.painter().rect_filled(rect, 6.0, theme::PANEL);
    area(ui, rect.shrink2(vec2(10.0, GAP)))
}
