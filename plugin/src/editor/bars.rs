//! A row of bars to draw on.

use egui::{Color32, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::input;
use super::theme::{CORNER, WELL, YELLOW};

pub struct Bars<'a> {
    /// Each one's height, from 0 to 1.
    pub shares: &'a [f32],
    /// The height from which they grow.
    pub origin: f32,
    /// How much an arrow key changes one.
    pub step: f32,
    pub height: f32,
    /// For a screen reader.
    pub name: &'a str,
    pub tip: &'a str,
    pub colour: Color32,
}

impl Bars<'_> {
    /// Returns the area that they share, and the index and new height of each that was drawn on.
    pub fn show(self, ui: &mut Ui, reading: impl Fn(usize) -> String) -> (Rect, Vec<(usize, f32)>) {
        let size = vec2(ui.available_width(), self.height);
        let (well, response) = ui.allocate_exact_size(size, Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, self.name));
        input::keep_in_view(&response);
        ui.painter().rect_filled(well, CORNER, WELL);
        let plot = well.shrink(4.0);
        let Some(last) = self.shares.len().checked_sub(1) else { return (plot, Vec::new()) };

        let pitch = plot.width() / self.shares.len() as f32;
        let y_of = |share: f32| plot.bottom() - share * plot.height();
        for (index, &share) in self.shares.iter().enumerate() {
            let left = plot.left() + pitch * index as f32;
            let right = left + (pitch - 1.0).max(0.8 * pitch);
            let bar = Rect::from_two_pos(pos2(left, y_of(share)), pos2(right, y_of(self.origin)));
            let colour = self.colour.gamma_multiply(0.7);
            ui.painter().rect_filled(bar.expand2(vec2(0.0, 0.5)), 0.0, colour);
        }

        let index_at = |x: f32| (((x - plot.left()) / pitch) as usize).min(last);
        let mut drawn = Vec::new();
        if let Some(to) = response.interact_pointer_pos() {
            // A quick stroke passes several bars in one frame.
            let from = to - response.drag_delta();
            let steps = index_at(from.x).abs_diff(index_at(to.x)).max(1);
            for point in (0..=steps).map(|step| from.lerp(to, step as f32 / steps as f32)) {
                let share = (plot.bottom() - point.y) / plot.height();
                drawn.push((index_at(point.x), share.clamp(0.0, 1.0)));
            }
        }
        if response.has_focus() {
            let [right, up] = input::arrows(&response);
            let kept: usize = ui.data(|data| data.get_temp(response.id)).unwrap_or(0);
            let index = kept.saturating_add_signed(right as isize).min(last);
            ui.data_mut(|data| data.insert_temp(response.id, index));
            ui.painter().vline(
                plot.left() + pitch * (index as f32 + 0.5),
                well.y_range(),
                (1.0, YELLOW),
            );
            let raised = self.shares[index] + up as f32 * self.step;
            drawn.extend((up != 0).then_some((index, raised.clamp(0.0, 1.0))));
        }
        let pointed = response.hover_pos().map(|point| reading(index_at(point.x)) + "\n");
        response.on_hover_text(
            pointed.unwrap_or_default() + self.tip + "\nDrag to draw, or use the arrow keys.",
        );
        (plot, drawn)
    }
}
