//! The controls for an instrument's fields. Each returns the values that the user has set.

use egui::{Align, Color32, Rect, Response, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2};
use halfdome_core::{Field, Handle, Reading};

use super::bars::Bars;
use super::controls;
use super::theme::{self, CONTROL, CORNER, CYAN, HOVER, TEAL, TEXT, WELL};

/// A field with more values than this can be typed as well as dragged.
const MOST_STEPS: i32 = 256;

/// The index of a field in its group, and a value.
pub type Setting = (usize, i32);

fn span(field: &Field) -> f32 {
    (field.range.end() - field.range.start()).max(1) as f32
}

/// Where its value lies in its range, from 0 to 1.
fn share(field: &Field) -> f32 {
    ((field.value - field.range.start()) as f32 / span(field)).clamp(0.0, 1.0)
}

fn value_at(field: &Field, share: f32) -> i32 {
    field.range.start() + (share.clamp(0.0, 1.0) * span(field)).round() as i32
}

fn shown(field: &Field) -> String {
    let index = (field.value - field.range.start()) as usize;
    match field.reading {
        Reading::Key => u8::try_from(field.value).map_or("None".into(), theme::note_name),
        Reading::Words(words) if index < words.len() => words[index].into(),
        _ => field.value.to_string(),
    }
}

fn bar(ui: &mut Ui, field: &Field, name: &str, width: f32) -> (Response, Option<i32>) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, theme::ROW), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, field.value.into(), name));
    ui.painter().rect_filled(rect, CORNER, if response.hovered() { HOVER } else { CONTROL });
    ui.painter().rect_filled(rect.with_max_x(rect.left() + share(field) * width), CORNER, TEAL);
    let inside = rect.shrink2(vec2(6.0, 0.0));
    let taken = controls::text(ui, inside, Align::Max, &shown(field), theme::figures(), TEXT);
    controls::text(
        ui,
        inside.with_max_x(inside.right() - taken),
        Align::Min,
        &field.name,
        theme::body(),
        TEXT,
    );
    let value =
        controls::dragged_share(ui, &response, share(field)).map(|share| value_at(field, share));
    let response = response
        .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
        .on_hover_text(format!("{name}\nDrag to change."));
    (response, value.filter(|&value| value != field.value))
}

/// `name` is what a screen reader calls it.
pub fn control(ui: &mut Ui, field: &Field, name: &str, width: f32) -> (Response, Option<i32>) {
    if field.reading == Reading::Switch {
        let lit = (field.value != 0).then_some(CYAN);
        let response = controls::lamp(ui, &field.name, name, Some(width), lit).on_hover_text(name);
        let value = response.clicked().then_some((field.value == 0).into());
        return (response, value);
    }
    if field.range.end() - field.range.start() <= MOST_STEPS {
        return bar(ui, field, name, width);
    }
    let mut value = field.value;
    let number =
        egui::DragValue::new(&mut value).range(field.range.clone()).clamp_existing_to_range(false);
    let number = number
        .speed(span(field).sqrt() / 16.0)
        .update_while_editing(false)
        .prefix(format!("{} ", field.name));
    let response = controls::named(ui.add_sized([width, theme::ROW], number), name);
    let response = response.on_hover_text(format!("{name}\nDrag to change, or click to type."));
    (response, (value != field.value).then_some(value))
}

/// A row of bars, to draw on.
pub fn bars(ui: &mut Ui, fields: &[Field], name: &str, colour: Color32) -> Vec<Setting> {
    let shares: Vec<f32> = fields.iter().map(share).collect();
    let reading = |index: usize| format!("{}: {}", fields[index].name, shown(&fields[index]));
    let (_, drawn) =
        Bars { shares: &shares, origin: 0.0, height: 84.0, name, colour }.show(ui, reading);
    drawn.into_iter().map(|(index, share)| (index, value_at(&fields[index], share))).collect()
}

/// A field as one of an envelope's times, or as its level.
struct Corner<'a> {
    index: usize,
    field: &'a Field,
    is_reversed: bool,
}

impl Corner<'_> {
    fn turned(&self, share: f32) -> f32 {
        if self.is_reversed { 1.0 - share } else { share }
    }

    fn extent(&self) -> f32 {
        self.turned(share(self.field))
    }

    fn set_to(&self, extent: f32) -> Setting {
        (self.index, value_at(self.field, self.turned(extent)))
    }
}

/// Attack, decay, sustain and release, with a handle at the end of each slope.
pub fn envelope(
    ui: &mut Ui,
    fields: &[Field],
    handles: [Handle; 4],
    name: &str,
    colour: Color32,
) -> Vec<Setting> {
    let corners = handles.map(|Handle { field: wanted, is_reversed }| {
        let index = fields.iter().position(|field| field.name == wanted)?;
        Some(Corner { index, field: &fields[index], is_reversed })
    });
    let [Some(attack), Some(decay), Some(sustain), Some(release)] = corners else {
        return Vec::new();
    };
    let (well, _) = ui.allocate_exact_size(vec2(ui.available_width(), 64.0), Sense::hover());
    ui.painter().rect_filled(well, CORNER, WELL);

    let plot = well.shrink(8.0);
    let longest = 0.28 * plot.width();
    let peak = pos2(plot.left() + attack.extent() * longest, plot.top());
    let settled =
        pos2(peak.x + decay.extent() * longest, plot.bottom() - sustain.extent() * plot.height());
    let key_up = pos2(plot.right() - longest, settled.y);
    let end = pos2(key_up.x + release.extent() * longest, plot.bottom());
    ui.painter()
        .add(Shape::line(vec![plot.left_bottom(), peak, settled, key_up, end], (1.5, colour)));

    let slopes = [
        (&attack, plot.left(), peak, None),
        (&decay, peak.x, settled, Some(&sustain)),
        (&release, key_up.x, end, None),
    ];
    let mut settings = Vec::new();
    for (time, start_x, point, level) in slopes {
        let label = format!("{name}: {} handle", time.field.name);
        let response = ui.interact(
            Rect::from_center_size(point, vec2(16.0, 16.0)),
            ui.scope_id().with(&label),
            Sense::drag(),
        );
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, &label));
        ui.painter().circle_filled(point, if response.hovered() { 5.5 } else { 4.0 }, TEXT);
        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.drag_delta() != egui::Vec2::ZERO)
        {
            settings.push(time.set_to((pointer.x - start_x) / longest));
            settings.extend(
                level.map(|level| level.set_to((plot.bottom() - pointer.y) / plot.height())),
            );
        }
        response.on_hover_cursor(egui::CursorIcon::Grab).on_hover_text(label);
    }
    settings
}
