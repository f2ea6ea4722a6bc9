//! A sample's waveform, with its start and its loop to drag. It zooms and scrolls.

use egui::{
    Align, Color32, Rangef, Rect, Response, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2,
};
use halfdome_core::{Group, Recorded};

use super::fields::Setting;
use super::theme::{self, CORNER, GREEN, MUTED, WELL, YELLOW};
use super::{controls, input, tips};

const FEWEST_FRAMES: f32 = 32.0;
const MARKS: [(&str, Color32, Align); 3] = [
    ("Start", GREEN, Align::Min),
    ("Loop from", YELLOW, Align::Center),
    ("Loop to", YELLOW, Align::Max),
];

/// Between frames and the window.
#[derive(Clone, Copy)]
struct Axis {
    plot: Rect,
    frames: Rangef,
}

impl Axis {
    fn x(self, frame: f32) -> f32 {
        egui::remap(frame, self.frames, self.plot.x_range())
    }

    fn frame_at(self, x: f32) -> f32 {
        egui::remap(x, self.plot.x_range(), self.frames)
    }
}

/// The shares of the whole that are in view, after the wheel, a drag or the arrow keys.
fn view(ui: &Ui, response: &Response, frames: f32) -> Rangef {
    let whole = Rangef::new(0.0, 1.0);
    let kept = ui.data(|data| data.get_temp(response.id)).filter(|_| !input::is_reset(response));
    let old: Rangef = kept.unwrap_or(whole);
    let [right, up] = input::arrows(response);
    let wheel = match response.contains_pointer() {
        true => ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta)),
        false => egui::Vec2::ZERO,
    };

    let width = response.rect.width();
    let pivot =
        response.hover_pos().map_or(0.5, |pointer| (pointer.x - response.rect.left()) / width);
    let factor = f32::exp2(-wheel.y / 60.0 - up as f32);
    let span = (old.span() * factor).max(FEWEST_FRAMES / frames).min(1.0);
    let shift = 0.25 * right as f32 - (wheel.x + response.drag_delta().x) / width;
    let start = (old.min + pivot * (old.span() - span) + shift * span).clamp(0.0, 1.0 - span);
    let new = Rangef::new(start, start + span);
    ui.data_mut(|data| data.insert_temp(response.id, new));
    new
}

fn trace(ui: &Ui, axis: Axis, levels: &[f32], colour: Color32) {
    let Axis { plot, frames } = axis;
    let painter = ui.painter_at(plot);
    let y = |level: f32| plot.center().y - 0.5 * level * plot.height();
    let index = |frame: f32| (frame as usize).min(levels.len());
    if frames.span() < 2.0 * plot.width() {
        let seen = index(frames.min)..index(frames.max + 2.0);
        let points = seen.map(|frame| pos2(axis.x(frame as f32), y(levels[frame])));
        painter.add(Shape::line(points.collect(), (1.0, colour)));
        return;
    }
    for column in 0..plot.width() as usize {
        let x = plot.left() + column as f32;
        let stretch = &levels[index(axis.frame_at(x))..index(axis.frame_at(x + 1.0) + 1.0)];
        let some = stretch.iter().copied().step_by(stretch.len() / 256 + 1);
        let [low, high] = [some.clone().fold(1.0, f32::min), some.fold(-1.0, f32::max)];
        painter.vline(x, y(high.max(low)) - 0.5..=y(low) + 0.5, (1.0, colour));
    }
}

/// Returns the frame that it has been dragged to.
fn mark(
    ui: &Ui,
    axis: Axis,
    frame: f32,
    (name, colour, place): (&str, Color32, Align),
) -> Option<f32> {
    let x = axis.x(frame);
    // Each has its own third of the height, so that all can be reached where they meet.
    let third = egui::Align2([Align::Center, place])
        .align_size_within_rect(vec2(14.0, axis.plot.height() / 3.0), axis.plot);
    let grip = third.translate(vec2(x - third.center().x, 0.0));
    let response = ui.interact(grip, ui.scope_id().with(name), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("{name} mark")));
    if axis.plot.x_range().expand(1.0).contains(x) {
        ui.painter().vline(x, axis.plot.y_range(), (1.0, colour));
        let side = if x > axis.plot.right() - 70.0 { -1.0 } else { 1.0 };
        let flag = Rect::from_two_pos(
            pos2(x, grip.center().y - 7.0),
            pos2(x + side * 64.0, grip.center().y + 7.0),
        );
        ui.painter().rect_filled(flag, 2.0, WELL.gamma_multiply(0.8));
        ui.painter().circle_filled(grip.center(), 4.0, colour);
        controls::text(
            ui,
            flag.shrink2(vec2(6.0, 0.0)),
            Align::Center,
            name,
            egui::FontId::proportional(11.0),
            colour,
        );
    }
    let pointer = response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0);
    response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal).on_hover_text(tips::of("", name));
    pointer.map(|pointer| axis.frame_at(pointer.x))
}

pub fn show(
    ui: &mut Ui,
    group: &Group,
    recorded: &Recorded,
    height: f32,
    colour: Color32,
) -> Vec<Setting> {
    let (well, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Waveform"));
    ui.painter().rect_filled(well, CORNER, WELL);
    let frames = recorded.levels.len().max(1) as f32;
    let shares = view(ui, &response, frames);
    let axis = Axis {
        plot: well.shrink(7.0),
        frames: Rangef::new(shares.min * frames, shares.max * frames),
    };

    let step = recorded.frames_per_step as f32;
    let frame_of =
        |name: &str| group.position(name).map(|index| group.fields[index].value as f32 * step);
    if let Some((from, to)) =
        frame_of("Loop from").zip(frame_of("Loop to")).filter(|(from, to)| from < to)
    {
        let band = Rect::from_x_y_ranges(axis.x(from)..=axis.x(to), well.y_range());
        ui.painter().rect_filled(band.intersect(well), 0.0, theme::CONTROL.gamma_multiply(0.7));
    }
    trace(ui, axis, &recorded.levels, colour.gamma_multiply(0.8));
    if shares.span() < 1.0 {
        let seen =
            egui::lerp(well.x_range(), shares.min)..=egui::lerp(well.x_range(), shares.max) + 2.0;
        ui.painter().hline(seen, well.bottom() - 2.0, (3.0, MUTED));
    }
    response.on_hover_text_at_pointer(
        "The wheel zooms, a drag scrolls, and a double click shows it all",
    );

    let dragged = |look: (&str, Color32, Align)| {
        let name = look.0;
        let to = mark(ui, axis, frame_of(name)?, look)?;
        Some((group.position(name)?, (to / step).round() as i32))
    };
    MARKS.into_iter().filter_map(dragged).collect()
}
