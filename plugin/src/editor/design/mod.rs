//! What moves the chosen layer's notes, page by page.

mod copies;
mod kit;
mod macros;
mod routes;
mod sequences;

use egui::Ui;
use halfdome_core::Layer;
use halfdome_core::modulation::{Modulation, Target};

use super::controls;
use super::menu::Menu;
use super::scene::Scene;
use super::{layers, theme};
use crate::state::PartChange;

/// Enough for the longest name.
const TARGET_WIDTH: f32 = 172.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Sequences,
    Routings,
    Macros,
    Voices,
    Kit,
}

const PAGES: [(Page, &str, &str); 5] = [
    (Page::Sequences, "Sequences", "Steps that each note runs through, as in a tracker"),
    (
        Page::Routings,
        "Routings",
        "LFOs, an envelope and your playing, sent to anything that the chip has",
    ),
    (Page::Macros, "Macros", "Eight knobs that the host can automate"),
    (Page::Voices, "Voices", "Unison and echo, played on more of the chip's voices"),
    (Page::Kit, "Kit", "A sound of its own for each key"),
];

#[derive(Default)]
pub struct Designer {
    page: Page,
    /// A stroke's changes build on each other, so they are kept until the worker has caught up.
    draft: Option<Modulation>,
    typing: sequences::Typing,
    /// The routing that waits for a controller to move.
    learning: Option<usize>,
    drum: usize,
}

/// The targets that a layer's machine has, as a list that drops down.
fn target_menu(ui: &mut Ui, layer: &Layer, name: &str, current: Option<Target>) -> Option<Target> {
    let shown = current.map_or(name.to_owned(), Target::name);
    let menu = Menu { name, shown: &shown, width: TARGET_WIDTH, tip: "What it moves" };
    let suited = || Target::all().filter(|target| target.suits(layer));
    let choices = || suited().map(|target| (Some(target), target.name())).collect();
    menu.show(ui, (current, current), choices).flatten().filter(|&new| Some(new) != current)
}

fn idle_mark(ui: &mut Ui, layer: &Layer, target: Target) {
    if !target.suits(layer) {
        let tip = format!("The {} has no such thing. It is kept.", layer.device.label());
        ui.colored_label(theme::YELLOW, "Idle").on_hover_text(tip);
    }
}

/// Shows each item, and takes out the one for which `show` says so.
fn each<T>(ui: &mut Ui, items: &mut Vec<T>, mut show: impl FnMut(&mut Ui, usize, &mut T) -> bool) {
    let mut index = 0;
    items.retain_mut(|item| {
        let is_removed = ui.push_id(index, |ui| show(ui, index, item)).inner;
        ui.add_space(theme::GAP);
        index += 1;
        !is_removed
    });
}

impl Designer {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let Some((index, layer)) = layers::header(ui, scene, |ui, _| self.choose_page(ui)) else {
            return;
        };

        let is_drawing =
            ui.input(|input| input.pointer.any_down()) || scene.state.tasks.is_behind();
        let before = self.draft.take().filter(|_| is_drawing);
        let mut own = before.clone().unwrap_or_else(|| layer.modulation.clone());
        let area = egui::ScrollArea::vertical().id_salt(self.page as u8).auto_shrink(false);
        area.show(ui, |ui| self.show_page(ui, scene, (index, layer), &mut own));

        if own == *before.as_ref().unwrap_or(&layer.modulation) {
            self.draft = before;
        } else {
            self.draft = Some(own.clone());
            scene.change_part(PartChange::Modulation(index, Box::new(own)));
        }
    }

    fn choose_page(&mut self, ui: &mut Ui) {
        for (page, name, tip) in PAGES {
            let lit = (self.page == page).then_some(theme::CYAN);
            let lamp = controls::lamp(ui, name, &format!("Design: {name}"), None, lit);
            if lamp.on_hover_text(tip).clicked() {
                self.page = page;
            }
        }
    }

    fn show_page(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        (index, layer): (usize, &Layer),
        own: &mut Modulation,
    ) {
        match self.page {
            Page::Sequences => sequences::show(ui, layer, &mut own.sequences, &mut self.typing),
            Page::Routings => routes::show(ui, scene, layer, own, &mut self.learning),
            Page::Macros => macros::show(ui, scene, layer),
            Page::Voices => copies::show(ui, own),
            Page::Kit => {
                kit::instruments(ui, scene, index, layer);
                if let Some(drum) = kit::show(ui, scene, layer, &mut own.drums, &mut self.drum) {
                    sequences::show(ui, layer, &mut drum.sequences, &mut self.typing);
                }
            }
        }
    }
}
