//! How FM operators are joined, and the wave that they make.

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

/// For each of the YM2164's algorithms, each operator's column and row, and a bit for each
/// operator that it feeds. One that feeds none is heard.
const ALGORITHMS: [[(f32, f32, u8); 4]; 8] = [
    [(0.0, 1.0, 0b0010), (1.0, 1.0, 0b0100), (2.0, 1.0, 0b1000), (3.0, 1.0, 0)],
    [(1.0, 0.3, 0b0100), (1.0, 1.7, 0b0100), (2.0, 1.0, 0b1000), (3.0, 1.0, 0)],
    [(2.0, 0.3, 0b1000), (1.0, 1.7, 0b0100), (2.0, 1.7, 0b1000), (3.0, 1.0, 0)],
    [(1.0, 0.3, 0b0010), (2.0, 0.3, 0b1000), (2.0, 1.7, 0b1000), (3.0, 1.0, 0)],
    [(1.0, 0.3, 0b0010), (2.0, 0.3, 0), (1.0, 1.7, 0b1000), (2.0, 1.7, 0)],
    [(0.5, 1.0, 0b1110), (2.0, 0.0, 0), (2.0, 1.0, 0), (2.0, 2.0, 0)],
    [(1.0, 0.0, 0b0010), (2.0, 0.0, 0), (2.0, 1.0, 0), (2.0, 2.0, 0)],
    [(0.0, 0.0, 0), (1.0, 0.67, 0), (2.0, 1.33, 0), (3.0, 2.0, 0)],
];

/// From the first operator's top round to its left.
fn feedback(ui: &Ui, first: Rect, group: &Group, colour: Color32) {
    let (top, left) = (first.top() - 5.0, first.left() - 10.0);
    let round = [
        first.center_top(),
        pos2(first.center().x, top),
        pos2(left, top),
        pos2(left, first.center().y),
        first.left_center(),
    ];
    arrow(
        ui,
        &round,
        if value_of(group, "Feedback") > Some(0) { colour } else { MUTED.gamma_multiply(0.3) },
    );
}

fn value_of(group: &Group, name: &str) -> Option<i32> {
    Some(group.fields[group.position(name)?].value)
}

fn four_operators(ui: &Ui, rect: Rect, group: &Group, algorithm: usize, colour: Color32) {
    let operators = ALGORITHMS[algorithm % ALGORITHMS.len()];
    let row_height = (rect.height() - 24.0) / 2.0;
    let places = operators.map(|(column, row, _)| {
        Rect::from_center_size(
            rect.min + vec2(30.0 + 46.0 * column, 14.0 + row_height * row),
            vec2(22.0, 14.0),
        )
    });
    for (number, (place, (.., feeds))) in (1..).zip(places.into_iter().zip(operators)) {
        ui.painter().rect_filled(place, CORNER, CONTROL);
        controls::text(ui, place, Align::Center, &format!("{number}"), theme::figures(), TEXT);
        let fed =
            (0..4).filter(|index| feeds >> index & 1 != 0).map(|index| places[index].left_center());
        let output = (feeds == 0).then(|| pos2(rect.right() - 4.0, place.center().y));
        for end in fed.chain(output) {
            arrow(ui, &[place.right_center(), end], colour);
        }
    }
    feedback(ui, places[0], group, colour);
}

pub fn diagram(ui: &Ui, rect: Rect, group: &Group, colour: Color32) {
    ui.painter().rect_filled(rect, CORNER, WELL);
    match value_of(group, "Algorithm") {
        Some(algorithm) => four_operators(ui, rect, group, algorithm as usize, colour),
        None => two_operators(ui, rect, group, colour),
    }
}

fn two_operators(ui: &Ui, rect: Rect, group: &Group, colour: Color32) {
    let is_additive = value_of(group, "Connection") == Some(0);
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
    feedback(ui, first, group, colour);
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
