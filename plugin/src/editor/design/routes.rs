//! Routings, and the LFOs and the envelope that they can listen to.

use egui::Ui;
use halfdome_core::Layer;
use halfdome_core::modulation::{Envelope, Lfo, LfoShape, Modulation, Route, Source, Target};

use super::{each, idle_mark, target_menu};
use crate::editor::controls::{self, button, row_name};
use crate::editor::menu::Menu;
use crate::editor::scene::Scene;
use crate::editor::theme;
use crate::editor::values::{BAR_WIDTH, Unit, beats, choice, number, switch};

const SHAPES: [(LfoShape, &str); 5] = [
    (LfoShape::Sine, "Sine"),
    (LfoShape::Triangle, "Triangle"),
    (LfoShape::Saw, "Saw"),
    (LfoShape::Square, "Square"),
    (LfoShape::Random, "Random"),
];

/// It begins with a range that can be heard, and is not absurd.
fn fresh(source: Source, target: Target) -> Route {
    let (lowest, highest) = target.about().range.into_inner();
    let range = match target {
        Target::Pitch => [0, 12],
        Target::Fine | Target::Detune => [-20, 20],
        _ => [lowest, highest],
    };
    Route { source, target, range: range.map(f32::from), amount: 1.0, via: None, sets: true }
}

pub fn show(
    ui: &mut Ui,
    scene: &Scene,
    layer: &Layer,
    own: &mut Modulation,
    learning: &mut Option<usize>,
) {
    let moved = scene.state.audio.monitor.take_controller();
    each(ui, &mut own.routes, |ui, index, route| {
        if let Some(controller) = moved.filter(|_| *learning == Some(index)) {
            route.source = Source::Controller(controller);
            *learning = None;
        }
        let is_removed = ui.horizontal(|ui| ends(ui, layer, index, route, learning)).inner;
        ui.horizontal(|ui| reach(ui, route));
        is_removed
    });
    if own.routes.len() < Modulation::MOST_ROUTES {
        let target = target_menu(ui, layer, "Add a routing", None);
        own.routes.extend(target.map(|target| fresh(Source::Lfo(0), target)));
    }
    ui.separator();
    for (index, own) in own.lfos.iter_mut().enumerate() {
        ui.horizontal(|ui| lfo(ui, index, own));
    }
    ui.horizontal(|ui| envelope(ui, &mut own.envelope));
}

fn sources() -> impl Iterator<Item = (Option<Source>, String)> {
    Source::named().map(|source| (Some(source), source.name()))
}

/// Returns true to have it removed.
fn ends(
    ui: &mut Ui,
    layer: &Layer,
    index: usize,
    route: &mut Route,
    learning: &mut Option<usize>,
) -> bool {
    let named = |what: &str| format!("{what} of routing {}", index + 1);
    let (name, shown) = (named("Source"), route.source.name());
    let menu = Menu { name: &name, shown: &shown, width: BAR_WIDTH, tip: "What moves it" };
    let source = menu.show(ui, (Some(route.source), None), || sources().collect());
    route.source = source.flatten().unwrap_or(route.source);

    if let Some(target) = target_menu(ui, layer, &named("Target"), Some(route.target)) {
        *route = Route { via: route.via, ..fresh(route.source, target) };
    }

    let shown = format!("Scaled by: {}", route.via.map_or("None".into(), Source::name));
    let tip = "A second source, which turns its amount up and down";
    let menu = Menu { name: &named("Scaling"), shown: &shown, width: BAR_WIDTH, tip };
    let choices = || std::iter::once((None, "None".into())).chain(sources()).collect();
    route.via = menu.show(ui, (route.via, None), choices).unwrap_or(route.via);

    let is_learning = *learning == Some(index);
    let lamp = controls::lamp(ui, "Learn", "Learn", None, is_learning.then_some(theme::YELLOW));
    if lamp.on_hover_text("Its source will be the next controller that you move").clicked() {
        *learning = (!is_learning).then_some(index);
    }
    let is_removed = button(ui, "Remove", "Take this routing away");
    idle_mark(ui, layer, route.target);
    is_removed
}

fn reach(ui: &mut Ui, route: &mut Route) {
    let reach = route.reach();
    let unit = if route.sets { Unit::Of(route.target) } else { Unit::Count };
    let tips = ["With the source at its lowest.", "With the source at its highest."];
    for ((end, label), tip) in route.range.iter_mut().zip(["From", "To"]).zip(tips) {
        number(ui, label, (end, reach.start().max(0.0)), (reach.clone(), unit), tip);
    }
    let tip = "How much of that range is used.";
    number(ui, "Amount", (&mut route.amount, 1.0), (0.0..=1.0, Unit::Share), tip);

    let mut adds = !route.sets;
    switch(ui, "Adds", &mut adds, "Add to the instrument's own value, in place of setting it");
    route.sets = !adds;
    let (lowest, highest) = route.reach().into_inner();
    route.range = route.range.map(|end| end.clamp(lowest, highest));
}

fn lfo(ui: &mut Ui, index: usize, own: &mut Lfo) {
    row_name(ui, &Source::Lfo(index as u8).name());
    choice(ui, "Shape", &mut own.shape, &SHAPES, "The shape of a cycle");
    beats(ui, &mut own.beats);
    if own.beats.is_none() {
        let rate = (&mut own.hz, Lfo::default().hz);
        number(ui, "Rate", rate, (0.1..=20.0, Unit::Hertz), "Cycles in a second.");
    }
    switch(ui, "Shared", &mut own.shared, "One for all the notes. Otherwise each starts its own");
}

fn envelope(ui: &mut Ui, own: &mut Envelope) {
    let usual = Envelope::default();
    let time = || (0.0..=4.0, Unit::Seconds);
    row_name(ui, "Env");
    let attack = (&mut own.attack_seconds, usual.attack_seconds);
    number(ui, "Attack", attack, time(), "How long the envelope takes to rise.");
    let decay = (&mut own.decay_seconds, usual.decay_seconds);
    number(ui, "Decay", decay, time(), "How long it then takes to fall.");
    let sustain = (&mut own.sustain, usual.sustain);
    number(ui, "Sustain", sustain, (0.0..=1.0, Unit::Share), "Where it stays.");
    let release = (&mut own.release_seconds, usual.release_seconds);
    number(ui, "Release", release, time(), "How long it takes to end after the key.");
}
