//! The page that the window opens on: the chosen part's layers, its macros, and its instrument.

use egui::{Align, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use halfdome_core::{FactoryPreset, Layer, Preset};

use super::browser::Browser;
use super::layout::{area, columns, cut_bottom, cut_top};
use super::scene::{Scene, Tab};
use super::theme::{self, CONTROL, CORNER, HOVER, MUTED, TEXT, WELL};
use super::{controls, keyboard, knobs, layers, parts, portrait};

const CARD_HEIGHT: f32 = 68.0;
const MACROS_HEIGHT: f32 = 92.0;

/// A well that can be clicked. Returns the room inside it too.
fn card(ui: &Ui, rect: Rect, name: &str, tip: &str) -> (Response, Rect) {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    ui.painter().rect_filled(rect, CORNER, if response.hovered() { CONTROL } else { WELL });
    (response.on_hover_text(tip), rect.shrink2(vec2(10.0, 6.0)))
}

/// The macro that sets a layer's level, which is what it is there for.
fn role<'a>(preset: &'a Preset, layer: &Layer) -> Option<&'a str> {
    use halfdome_core::modulation::{Source, Target};
    let mut levels =
        layer.modulation.routes.iter().filter(|route| route.target == Target::Level && route.sets);
    levels.find_map(|route| match route.source {
        Source::Macro(index) => Some(preset.macros.get(usize::from(index))?.name.as_str()),
        _ => None,
    })
}

fn layer_card(ui: &Ui, rect: Rect, scene: &mut Scene, preset: &Preset, index: usize) {
    let layer = &preset.layers[index];
    let colour = theme::layer_colour(index);
    let tip = "Click to see this layer below, and again to edit its instrument";
    let (response, mut inside) = card(ui, rect, &format!("Layer {}", index + 1), tip);
    let is_chosen = scene.layer().is_some_and(|(chosen, _)| chosen == index);
    if is_chosen {
        ui.painter().rect_stroke(rect, CORNER, (1.0, colour), egui::StrokeKind::Inside);
    }
    if response.clicked() {
        scene.choices.layer = index;
        scene.choices.tab = if is_chosen { Tab::Edit } else { Tab::Play };
    }

    let range = cut_bottom(&mut inside, 5.0);
    ui.painter().rect_filled(range, 2.0, HOVER);
    let keys = Rect::from_x_y_ranges(keyboard::span(range, layer.voicing.keys), range.y_range());
    ui.painter().rect_filled(keys, 2.0, colour);
    let (upper, lower) = inside.split_top_bottom_at_fraction(0.45);
    let taken = controls::text(
        ui,
        upper,
        Align::Min,
        layer.device.info().short_name,
        theme::body(),
        colour,
    );
    let beside = upper.with_min_x(upper.left() + taken + 4.0);
    controls::text(ui, beside, Align::Max, role(preset, layer).unwrap_or(""), theme::body(), MUTED);
    controls::text(ui, lower, Align::Min, &layer.instrument.name, FontId::proportional(16.0), TEXT);
}

fn shared_card(ui: &mut Ui, rect: Rect, scene: &mut Scene) {
    let tip =
        "This part plays one of the shared machine's programs. Click to choose another machine.";
    let (response, inside) = card(ui, rect, "Shared machine", tip);
    if response.clicked() {
        scene.choices.tab = Tab::Machine;
    }
    let (upper, lower) = inside.split_top_bottom_at_fraction(0.5);
    let device = scene.derived.session.rack.label_of(scene.derived.settings.device);
    controls::text(
        ui,
        upper,
        Align::Min,
        &format!("{device}, shared by the parts"),
        theme::body(),
        theme::CYAN,
    );
    parts::program_menu(&mut area(ui, lower), scene, scene.choices.part, lower.width());
}

fn layer_cards(ui: &mut Ui, row: Rect, scene: &mut Scene) {
    let places = columns(row, Preset::MOST_LAYERS);
    let taken = match scene.preset() {
        Some(preset) => {
            for (index, &place) in places.iter().enumerate().take(preset.layers.len()) {
                layer_card(ui, place, scene, preset, index);
            }
            preset.layers.len()
        }
        None => {
            shared_card(ui, places[0].union(places[1]), scene);
            2
        }
    };
    let Some(free) = places.get(taken) else { return };
    let tip = "Stack another instrument on this one. Shift-click any in the browser to add that.";
    let (response, inside) = card(ui, free.with_max_x(row.right()), "Add a layer", tip);
    controls::text(ui, inside, Align::Center, "+  Add a layer", theme::body(), MUTED);
    if response.clicked() {
        layers::keep_shared_sound(scene);
        layers::stack(scene);
    }
}

/// In place of the macros, until the part has a preset.
fn starting_points(ui: &Ui, mut room: Rect, scene: &Scene, browser: &mut Browser) {
    let invitation = format!("Start from one of {} presets", FactoryPreset::all().len());
    controls::text(ui, cut_top(&mut room, 22.0), Align::Min, &invitation, theme::body(), MUTED);
    for (index, (place, category)) in
        columns(room, Preset::CATEGORIES.len()).into_iter().zip(Preset::CATEGORIES).enumerate()
    {
        let tip =
            "Hear the first of these. The arrows above, or on your keyboard, go on from there.";
        let (response, inside) = card(ui, place, &format!("Start from a {category}"), tip);
        let label = theme::capitalised(category);
        controls::text(
            ui,
            inside.expand(6.0),
            Align::Center,
            &label,
            FontId::proportional(15.5),
            theme::part_colour(index),
        );
        if response.clicked() {
            browser.start_from(category, scene);
        }
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene, browser: &mut Browser) {
    let mut room = ui.available_rect_before_wrap();
    layer_cards(ui, cut_top(&mut room, CARD_HEIGHT), scene);
    let macros = cut_top(&mut room, MACROS_HEIGHT);
    match scene.preset() {
        Some(preset) => knobs::show(ui, macros, scene, preset),
        None => starting_points(ui, macros, scene, browser),
    }
    portrait::show(&mut area(ui, room), scene);
}
