//! A preset's macros, as knobs.

use std::f32::consts::TAU;

use egui::{Align, Color32, Pos2, Rect, Sense, Shape, Ui, Vec2, WidgetInfo};
use halfdome_core::Preset;
use halfdome_core::modulation::{MACROS, Macro};
use nice_plug::prelude::Param;

use super::controls;
use super::layout::columns;
use super::scene::Scene;
use super::theme::{self, CONTROL, CYAN, HOVER, MUTED, TEXT, WELL};

const RADIUS: f32 = 22.0;
const LINE_HEIGHT: f32 = 18.0;
/// Of a whole turn.
const TRAVEL: f32 = 0.75;

fn direction(share: f32) -> Vec2 {
    Vec2::angled(TAU * (0.75 + TRAVEL * (share - 0.5)))
}

fn arc(ui: &Ui, centre: Pos2, share: f32, colour: Color32) {
    let points = (0..=32).map(|step| centre + RADIUS * direction(share * step as f32 / 32.0));
    ui.painter().add(Shape::line(points.collect(), (4.0, colour)));
}

fn knob(ui: &Ui, rect: Rect, scene: &Scene, preset: &Preset, index: usize) {
    let Macro { name, value } = &preset.macros[index];
    let parameter = scene.parameters.macros[scene.choices.part].all()[index];
    let position = parameter.value();
    let share = Macro::share(*value, position);
    let response = ui.interact(rect, ui.scope_id().with(index), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, share.into(), format!("Macro: {name}")));
    controls::drive(&response, scene.setter, parameter, share, |share| {
        Macro::position(*value, share)
    });

    let (dial, words) = rect.split_top_bottom_at_y(rect.bottom() - 2.0 * LINE_HEIGHT);
    let centre = dial.center() + Vec2::DOWN * 3.0;
    ui.painter().circle_filled(
        centre,
        RADIUS - 6.0,
        if response.hovered() { HOVER } else { CONTROL },
    );
    arc(ui, centre, 1.0, WELL);
    arc(ui, centre, share, CYAN);
    let pointer = [5.0, RADIUS - 7.0].map(|reach| centre + reach * direction(share));
    ui.painter().line_segment(pointer, (2.0, TEXT));
    let (upper, lower) = words.split_top_bottom_at_fraction(0.5);
    controls::text(ui, upper, Align::Center, name, theme::body(), TEXT);
    let reading = preset.macro_reading(index, position).unwrap_or_default();
    controls::text(ui, lower, Align::Center, &reading, theme::figures(), MUTED);

    let lane = parameter.name();
    let tip = format!(
        "{}\nYour DAW automates it as {lane}. A double click puts it back.",
        effects(preset, index)
    );
    response.on_hover_cursor(egui::CursorIcon::ResizeVertical).on_hover_text(tip);
}

/// What a macro moves, as a sentence.
fn effects(preset: &Preset, index: usize) -> String {
    let own = halfdome_core::modulation::Source::Macro(index as u8);
    let mut effects: Vec<String> = Vec::new();
    for route in preset.layers.iter().flat_map(|layer| &layer.modulation.routes) {
        let target = route.target.name().to_lowercase();
        let effect = match route.via {
            _ if route.source == own => format!("the {target}"),
            Some(via) if via == own => {
                format!("how far {} moves the {target}", route.source.name())
            }
            _ => continue,
        };
        if !effects.contains(&effect) {
            effects.push(effect);
        }
    }
    if effects.is_empty() {
        "No routing uses it.".into()
    } else {
        format!("It changes {}.", effects.join(", and "))
    }
}

pub fn show(ui: &Ui, row: Rect, scene: &Scene, preset: &Preset) {
    let named: Vec<usize> =
        (0..MACROS).filter(|&index| !preset.macros[index].name.is_empty()).collect();
    if named.is_empty() {
        let advice =
            "It has no macros yet. On Layers or Edit, right-click a control and choose Automate.";
        controls::text(ui, row, Align::Center, advice, theme::body(), MUTED);
    }
    for (place, &index) in columns(row, named.len().max(4)).into_iter().zip(&named) {
        knob(ui, place, scene, preset, index);
    }
}
