//! Which stretch of the clip the piano roll shows: its zoom and its scroll bar.

use egui::{Id, Rect, Response, Sense, Ui};
use halfdome_core::ClipSummary;

use super::scene::Scene;
use super::{controls, theme};

const SHORTEST_SECONDS: f64 = 0.5;
/// So many points of the wheel double the zoom.
const WHEEL_POINTS: f32 = 120.0;

#[derive(Clone, Copy, PartialEq)]
pub struct View {
    pub start_seconds: f64,
    pub seconds: f64,
    /// Of the whole clip.
    pub whole_seconds: f64,
}

impl View {
    fn id() -> Id {
        Id::unique("roll view")
    }

    /// A clip of quite another length is another clip, and is shown whole.
    pub fn of(ui: &Ui, summary: &ClipSummary) -> Self {
        let whole_seconds = summary.seconds.max(0.01);
        let kept = ui.data(|data| data.get_temp::<Self>(Self::id()));
        match kept.filter(|kept| {
            (kept.whole_seconds / whole_seconds - 1.0).abs() < 0.02 && kept.is_zoomed()
        }) {
            Some(kept) => Self { whole_seconds, ..kept },
            None => Self { start_seconds: 0.0, seconds: whole_seconds, whole_seconds },
        }
    }

    fn keep(self, ui: &Ui) {
        ui.data_mut(|data| data.insert_temp(Self::id(), self));
    }

    pub fn is_zoomed(self) -> bool {
        self.seconds < self.whole_seconds
    }

    fn scrolled(self, seconds: f64) -> Self {
        Self {
            start_seconds: (self.start_seconds + seconds)
                .min(self.whole_seconds - self.seconds)
                .max(0.0),
            ..self
        }
    }

    /// The time `around_seconds` stays where it is.
    fn zoomed(self, factor: f64, around_seconds: f64) -> Self {
        let seconds = (self.seconds / factor).max(SHORTEST_SECONDS).min(self.whole_seconds);
        Self { seconds, ..self }
            .scrolled((around_seconds - self.start_seconds) * (1.0 - seconds / self.seconds))
    }

    /// The wheel zooms around the pointer. Sideways, or with Shift, it scrolls.
    pub fn follow_wheel(self, ui: &Ui, roll: &Response, field: Rect) -> Self {
        let Some(pointer) = roll.hover_pos() else { return self };
        let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
        let share = |points: f32| f64::from(points / field.width()) * self.seconds;
        let factor = f64::from(pinch * (wheel.y / WHEEL_POINTS).exp2());
        let moved = self
            .zoomed(factor, self.start_seconds + share(pointer.x - field.left()))
            .scrolled(-share(wheel.x));
        moved.keep(ui);
        moved
    }

    pub fn scroll_bar(self, ui: &Ui, track: Rect) {
        let response = ui.interact(track, Self::id().with("bar"), Sense::click_and_drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::ScrollBar, true, "Scroll the roll")
        });
        let x = |seconds: f64| track.left() + (seconds / self.whole_seconds) as f32 * track.width();
        let thumb = track
            .with_min_x(x(self.start_seconds))
            .with_max_x(x(self.start_seconds + self.seconds));
        ui.painter().rect_filled(track, 3.0, theme::CONTROL);
        ui.painter().rect_filled(thumb.expand2(egui::vec2(1.0, 0.0)), 3.0, theme::MUTED);

        let [steps, _] = super::input::arrows(&response);
        let pointed =
            response.interact_pointer_pos().map_or(0.0, |pointer| pointer.x - thumb.center().x);
        self.scrolled(
            f64::from(pointed / track.width()) * self.whole_seconds
                + f64::from(steps) * self.seconds / 4.0,
        )
        .keep(ui);
    }
}

/// From the right. They zoom around the region's start, or else the view's.
pub fn buttons(ui: &mut Ui, scene: &Scene, summary: &ClipSummary) {
    let view = View::of(ui, summary);
    let around_seconds = scene.state.fit.region().map_or(view.start_seconds, |region| region.start);
    for (label, name, factor) in [("+", "Zoom in", 2.0), ("−", "Zoom out", 0.5)] {
        if controls::lamp(ui, label, name, Some(24.0), None).on_hover_text(name).clicked() {
            view.zoomed(factor, around_seconds).keep(ui);
        }
    }
    ui.label(theme::caption("Zoom"));
}
