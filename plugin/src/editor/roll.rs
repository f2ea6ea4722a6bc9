//! The clip's piano roll. A click plays from there, and a drag sets the region.

use egui::{Align, Painter, Rect, Response, Sense, Ui, pos2, vec2};
use halfdome_core::{ClipSummary, Grid, Sound};

use super::roll_view::View;
use super::scene::Scene;
use super::theme::{self, MUTED, TEXT, WELL, YELLOW};
use super::{controls, input};
use crate::state::Command;

/// Between the clip's time and the window.
#[derive(Clone, Copy)]
struct Axis {
    field: Rect,
    view: View,
}

impl Axis {
    fn x(self, seconds: f64) -> f32 {
        let share =
            (seconds.min(self.view.whole_seconds) - self.view.start_seconds) / self.view.seconds;
        self.field.left() + share as f32 * self.field.width()
    }

    fn seconds_at(self, x: f32) -> f64 {
        let share = ((x - self.field.left()) / self.field.width()).clamp(0.0, 1.0);
        self.view.start_seconds + f64::from(share) * self.view.seconds
    }
}

/// The clip's grid, in the time of a driver that may skip its opening silence.
#[derive(Clone, Copy)]
struct Bars<'a> {
    grid: &'a Grid,
    summary: &'a ClipSummary,
}

impl Bars<'_> {
    fn beats_at(self, seconds: f64) -> f64 {
        self.grid.beats_at(seconds + self.summary.skipped_seconds)
    }

    fn seconds_at(self, beats: f64) -> f64 {
        self.grid.seconds_at(beats) - self.summary.skipped_seconds
    }

    /// Bar 1 is the one in which it first sounds. Where there is room, each beat has a line too.
    fn lines(self, view: View) -> Vec<(f64, String)> {
        const MOST_BARS: f64 = 16.0;
        let bar_beats = self.grid.metre.bar_beats();
        let first_seconds = self.summary.notes.first().map_or(0.0, |note| note.seconds.start);
        let origin =
            self.grid.bar_line_beats(first_seconds + self.summary.skipped_seconds, bar_beats);
        let [start, end] = [view.start_seconds, view.start_seconds + view.seconds]
            .map(|seconds| self.beats_at(seconds) - origin);
        let bars = (end - start) / bar_beats;
        let (_, unit) = self.grid.metre.signature();
        let step_beats = match bars <= MOST_BARS / 2.0 {
            true => 4.0 / f64::from(unit),
            false => bar_beats * ((bars / MOST_BARS).ceil() as usize).next_power_of_two() as f64,
        };
        let line = |step: i64| {
            let beats = step as f64 * step_beats;
            let label = if beats % bar_beats == 0.0 {
                (beats / bar_beats + 1.0).to_string()
            } else {
                String::new()
            };
            (self.seconds_at(origin + beats), label)
        };
        ((start / step_beats - 0.1).ceil().max(0.0) as i64..(end / step_beats).ceil() as i64)
            .map(line)
            .collect()
    }
}

/// For a clip with no beat.
fn lines_of_seconds(view: View) -> Vec<(f64, String)> {
    let steps = [0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 300.0];
    let step = steps.into_iter().find(|step| view.seconds / step <= 10.0).unwrap_or(1800.0);
    let label =
        |at: f64| if step < 1.0 { format!("{at:.1}") } else { theme::minutes_and_seconds(at) };
    ((view.start_seconds / step).ceil() as u32..)
        .map(|line| step * f64::from(line))
        .take_while(|&at| at < view.start_seconds + view.seconds)
        .map(|at| (at, label(at)))
        .collect()
}

fn ruler(ui: &Ui, rect: Rect, axis: Axis, summary: &ClipSummary, bars: Option<Bars>) {
    if let Some(start) = summary.loop_seconds.filter(|&start| axis.x(start) < rect.right()) {
        let band = rect.with_min_x(axis.x(start).max(rect.left()));
        ui.painter().rect_filled(band, 2.0, theme::TEAL);
        controls::text(
            ui,
            band.shrink2(vec2(4.0, 0.0)),
            Align::Max,
            "loop",
            theme::figures(),
            TEXT,
        );
    }
    for (at, label) in
        bars.map_or_else(|| lines_of_seconds(axis.view), |bars| bars.lines(axis.view))
    {
        let x = axis.x(at);
        ui.painter().vline(
            x,
            axis.field.y_range(),
            (1.0, theme::CONTROL.gamma_multiply(if label.is_empty() { 0.4 } else { 1.0 })),
        );
        if x < rect.right() - 70.0 {
            controls::text(
                ui,
                rect.with_min_x(x + 2.0),
                Align::Min,
                &label,
                theme::figures(),
                MUTED,
            );
        }
    }
}

/// The region that is being dragged out. Its ends fall on beats, unless Shift is down.
fn dragged_region(
    ui: &Ui,
    response: &Response,
    axis: Axis,
    bars: Option<Bars>,
) -> Option<std::ops::Range<f64>> {
    let bars = bars.filter(|_| !ui.input(|input| input.modifiers.shift));
    let snapped = |x: f32| {
        let seconds = axis.seconds_at(x);
        let Some(bars) = bars else { return seconds };
        let beats = bars.beats_at(seconds).round();
        // The first beat may be a tick before the start.
        let on_beat = bars.seconds_at(beats);
        if on_beat < -0.03 { bars.seconds_at(beats + 1.0) } else { on_beat.max(0.0) }
    };
    if response.drag_started() {
        let origin = ui.input(|input| input.pointer.press_origin())?;
        ui.data_mut(|data| data.insert_temp(response.id, origin.x));
    }
    let from = snapped(ui.data(|data| data.get_temp(response.id))?);
    let to = snapped(response.interact_pointer_pos()?.x);
    (response.dragged() || response.drag_stopped()).then_some(from.min(to)..from.max(to))
}

/// The arrows across move the region's start, and the others its end.
fn move_region(response: &Response, scene: &Scene, seconds: f64, bars: Option<Bars>) {
    let [right, up] = input::arrows(response);
    if [right, up] != [0, 0] {
        let region = scene.state.fit.region().unwrap_or(0.0..seconds);
        let moved = |end: f64, steps: i32| {
            let by_beats = bars.map(|bars| bars.seconds_at(bars.beats_at(end) + f64::from(steps)));
            by_beats.unwrap_or(end + 0.5 * f64::from(steps)).clamp(0.0, seconds)
        };
        scene.setter.set_region(Some(moved(region.start, right)..moved(region.end, up)));
    }
}

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, sound: &Sound, summary: &ClipSummary) {
    let response = ui.interact(rect, ui.scope_id().with("roll"), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Piano roll"));
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, theme::CORNER, WELL);
    let (top, field) = rect.shrink2(vec2(4.0, 2.0)).split_top_bottom_at_y(rect.top() + 17.0);
    let view = View::of(ui, summary).follow_wheel(ui, &response, field);
    let bar_height = if view.is_zoomed() { 9.0 } else { 0.0 };
    let (field, track) = field.split_top_bottom_at_y(field.bottom() - bar_height);
    if view.is_zoomed() {
        view.scroll_bar(ui, track);
    }
    let axis = Axis { field, view };
    let fit = &scene.state.fit;
    let grid = fit.grid();
    let bars = grid.as_ref().map(|grid| Bars { grid, summary });

    let dragged = dragged_region(ui, &response, axis, bars);
    if response.drag_stopped() {
        scene.setter.set_region(dragged.clone());
    }
    if let Some(region) = dragged.or(fit.region()) {
        let band = field.with_min_x(axis.x(region.start)).with_max_x(axis.x(region.end));
        painter.rect_filled(band, 0.0, theme::CYAN.gamma_multiply(0.18));
    }
    ruler(ui, top, axis, summary, bars);

    let is_recording = summary.notes.len() == 1
        && (!sound.has_music() || scene.derived.settings.device.info().is_sampler());
    match sound.sample().filter(|_| is_recording) {
        Some(sample) => {
            let place = |seconds: f64| {
                ((seconds / view.whole_seconds).min(1.0) * sample.data().len() as f64) as usize
            };
            waveform(
                &painter,
                field,
                &sample.data()[place(view.start_seconds)..place(view.start_seconds + view.seconds)],
            )
        }
        None => notes(&painter, field, scene, summary, |seconds| axis.x(seconds)),
    }
    for &(at, _) in &summary.cues {
        painter.vline(axis.x(at), field.y_range(), (1.0, YELLOW.gamma_multiply(0.3)));
        painter.circle_filled(pos2(axis.x(at), field.top() + 3.0), 2.5, YELLOW);
    }
    if let Some(position) = scene.state.audio.monitor.clip_seconds() {
        painter.vline(axis.x(position), rect.y_range(), (1.5, TEXT));
    }

    move_region(&response, scene, view.whole_seconds, bars);
    let pointed = response.hover_pos().or(response.interact_pointer_pos());
    if let Some(pointer) = pointed.filter(|_| response.clicked()) {
        scene.state.audio.command(Command::Play(axis.seconds_at(pointer.x)));
    }
    let cue = pointed.and_then(|pointer| {
        summary.cues.iter().find(|cue| (axis.x(cue.0) - pointer.x).abs() < 4.0)
    });
    response.on_hover_text_at_pointer(
        cue.map_or("Click to play from here. Drag to set a region. The wheel zooms.", |cue| &cue.1),
    );
}

fn notes(
    painter: &Painter,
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
    let shown = summary.notes.iter().filter(|note| {
        x(note.seconds.end) >= field.left() && x(note.seconds.start) <= field.right()
    });
    for note in shown.clone().step_by(shown.count().div_ceil(MOST_DRAWN).max(1)) {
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

fn waveform(painter: &Painter, field: Rect, data: &[i16]) {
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
