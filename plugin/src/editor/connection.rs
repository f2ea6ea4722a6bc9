//! How two FM operators are joined, and the wave that they make.

use egui::{Align, Color32, Pos2, Rect, Sense, Shape, Ui, pos2, vec2};
use halfdome_core::Group;

use super::controls;
use super::theme::{self, CONTROL, CORNER, MUTED, TEXT, WELL};

const BOX_SIZE: egui::Vec2 = vec2(70.0, 18.0);

/// A line through these points, with a head at the last.
fn arrow(ui: &Ui, points: &[Pos2], colour: Color32) {
    let [.., from, to] = *points else { return };
    let back = 5.0 * (from - to).normalized();
    let head = vec![to, to + back + 0.6 * back.rot90(), to + back - 0.6 * back.rot90()];
    ui.painter().add(Shape::line(points.into(), (1.2, colour)));
    ui.painter().add(Shape::convex_polygon(head, colour, egui::Stroke::NONE));
}

pub fn diagram(ui: &Ui, rect: Rect, group: &Group, colour: Color32) {
    let value = |name| group.position(name).map_or(0, |index| group.fields[index].value);
    let is_additive = value("Connection") == 0;
    ui.painter().rect_filled(rect, CORNER, WELL);
    let at = |x: f32, y: f32| Rect::from_center_size(rect.lerp_inside(vec2(x, y)), BOX_SIZE);
    let [first, second] = match is_additive {
        true => [at(0.4, 0.38), at(0.4, 0.78)],
        false => [at(0.27, 0.58), at(0.7, 0.58)],
    };
    for (place, name) in [(first, "Modulator"), (second, "Carrier")] {
        ui.painter().rect_filled(place, CORNER, CONTROL);
        controls::text(ui, place.shrink(2.0), Align::Center, name, theme::body(), TEXT);
    }

    let output = |from: Rect| [from.right_center(), pos2(rect.right() - 4.0, from.center().y)];
    arrow(ui, &output(second), colour);
    arrow(
        ui,
        &if is_additive { output(first) } else { [first.right_center(), second.left_center()] },
        colour,
    );
    let (top, left) = (first.top() - 7.0, first.left() - 10.0);
    let round = [
        first.center_top(),
        pos2(first.center().x, top),
        pos2(left, top),
        pos2(left, first.center().y),
        first.left_center(),
    ];
    arrow(ui, &round, if value("Feedback") > 0 { colour } else { MUTED.gamma_multiply(0.3) });
}

pub fn wave(ui: &Ui, rect: Rect, levels: &[f32], colour: Color32) {
    ui.painter().rect_filled(rect, CORNER, WELL);
    let plot = rect.shrink(5.0);
    let peak = levels.iter().fold(0.01, |peak: f32, level| peak.max(level.abs()));
    let point = |(index, level): (usize, &f32)| {
        plot.lerp_inside(vec2(index as f32 / levels.len() as f32, 0.5 - 0.5 * level / peak))
    };
    ui.painter().add(Shape::line(levels.iter().enumerate().map(point).collect(), (1.2, colour)));
    let response = ui.interact(rect, ui.scope_id().with("result"), Sense::hover());
    response
        .on_hover_text("The wave that you hear at the envelopes' peaks: two cycles of middle C");
}
