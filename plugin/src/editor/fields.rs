//! The controls for an instrument's fields. Each returns the values that the user has set.

use egui::{Color32, Rect, Response, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2};
use halfdome_core::{Field, Group, Reading};

use super::bars::Bars;
use super::theme::{self, CORNER, CYAN, TEXT, WELL};
use super::{controls, input, tips};

/// A field with more values than this can be typed as well as dragged.
const MOST_STEPS: i32 = 256;

/// The index of a field in its group, and a value.
pub type Setting = (usize, i32);

fn span(field: &Field) -> f32 {
    field.span().max(1) as f32
}

/// How much there is of what it sets, from 0 to 1.
fn share(field: &Field) -> f32 {
    field.place() as f32 / span(field)
}

fn value_at(field: &Field, share: f32) -> i32 {
    field.value_at((share * span(field)).round() as i32)
}

fn shown(field: &Field) -> String {
    let index = (field.value - field.range.start()) as usize;
    match field.reading {
        Reading::Key => u8::try_from(field.value).map_or("None".into(), theme::note_name),
        Reading::Words(words) if index < words.len() => words[index].into(),
        Reading::Measure(units) => format!("{} ({})", units(field.value), field.value),
        _ => field.value.to_string(),
    }
}

/// Returns the value that it has been set to, if any.
pub fn control(ui: &mut Ui, field: &Field, group: &Group, width: f32) -> (Response, Option<i32>) {
    let name = &format!("{}: {}", group.title, field.name);
    let tip = tips::of(&group.title, &field.name);
    let mut value = field.value;
    let response = if matches!(field.reading, Reading::Switch) {
        let lit = (value != 0).then_some(CYAN);
        let lamp = controls::lamp(ui, &field.name, name, Some(width), lit).on_hover_text(tip);
        value ^= i32::from(lamp.clicked());
        lamp
    } else if field.span() <= MOST_STEPS {
        let (label, shown, share) = (&field.name, &shown(field), share(field));
        let bar =
            controls::BarFace { label, name, shown, share, is_centred: false, width, tip }.show(ui);
        let moved = input::moved_share(&bar, share, 1.0 / span(field));
        value = moved.map_or(value, |share| value_at(field, share));
        bar
    } else {
        let number = egui::DragValue::new(&mut value)
            .range(field.range.clone())
            .clamp_existing_to_range(false);
        let number = number.speed(span(field).sqrt() / 16.0).update_while_editing(false);
        let number = ui.add_sized([width, theme::ROW], number.prefix(format!("{} ", field.name)));
        controls::named(number, name).on_hover_text(format!("{tip}\nDrag it, or click to type."))
    };
    (response, (value != field.value).then_some(value))
}

/// A row of bars, to draw on.
pub fn bars(ui: &mut Ui, group: &Group, height: f32, colour: Color32) -> Vec<Setting> {
    let Group { title: name, fields, .. } = group;
    let shares: Vec<f32> = fields.iter().map(share).collect();
    let step = fields.first().map_or(0.0, |field| 1.0 / span(field));
    let tip = tips::of(name, "");
    let reading = |index: usize| format!("{}: {}", fields[index].name, shown(&fields[index]));
    let (_, drawn) =
        Bars { shares: &shares, origin: 0.0, step, height, name, tip, colour }.show(ui, reading);
    drawn.into_iter().map(|(index, share)| (index, value_at(&fields[index], share))).collect()
}

/// A field as one of an envelope's times, or as its level.
struct Corner<'a> {
    index: usize,
    field: &'a Field,
}

impl Corner<'_> {
    fn extent(&self) -> f32 {
        share(self.field)
    }

    fn set_to(&self, extent: f32) -> Setting {
        (self.index, value_at(self.field, extent))
    }
}

/// Attack, decay, sustain and release, with a handle at the end of each slope.
pub fn envelope(ui: &mut Ui, group: &Group, height: f32, colour: Color32) -> Vec<Setting> {
    let name = &group.title;
    let corners = ["Attack", "Decay", "Sustain", "Release"].map(|wanted| {
        group.position(wanted).map(|index| Corner { index, field: &group.fields[index] })
    });
    let [Some(attack), Some(decay), Some(sustain), Some(release)] = corners else {
        return Vec::new();
    };
    let (well, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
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
            Sense::DRAG,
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
        response
            .on_hover_cursor(egui::CursorIcon::Grab)
            .on_hover_text(tips::of(name, &time.field.name));
    }
    settings
}
