//! A search over the instruments of every bank in the library.

use std::sync::Arc;

use egui::{Align, Key, Sense, Ui, vec2};
use halfdome_core::{FAMILIES, Game, Label};

use super::catalogue::DEMO;
use super::choice;
use super::controls::{self, Menu};
use super::scene::Scene;
use super::theme::{self, MUTED, TEXT, YELLOW};
use crate::state::Task;

const ROW_HEIGHT: f32 = 21.0;

struct Found {
    game: Arc<Game>,
    bank: usize,
    program: u8,
    label: Label,
    /// Its game and machine.
    place: String,
    /// What it is remembered by.
    key: String,
    is_favourite: bool,
}

#[derive(Default)]
pub struct Finder {
    search: String,
    family: Option<&'static str>,
    only_favourites: bool,
    all: Vec<Found>,
    /// The library's, when `all` was made.
    revision: Option<u64>,
    /// Indices into `all`; `None` once they are out of date.
    matches: Option<Vec<usize>>,
    chosen: String,
}

fn instruments(game: &Arc<Game>) -> Vec<Found> {
    let mut found = Vec::new();
    for (index, bank) in game.banks().iter().enumerate() {
        let Some(device) = bank.devices().iter().find(|device| device.makes_audio()) else {
            continue;
        };
        let origin = if bank.is_built_in() { bank.origin() } else { game.name() };
        found.extend(bank.programs().iter().map(|&(program, _)| Found {
            game: game.clone(),
            bank: index,
            program,
            label: bank.label(program).unwrap_or_default(),
            place: format!("{origin}, {}", device.info().short_name),
            key: format!("{}/{}/{}/{program}", game.name(), game.location(), bank.id()),
            is_favourite: false,
        }));
    }
    found
}

impl Found {
    fn title(&self) -> String {
        format!("{}  {}", self.program, self.label)
    }
}

impl Finder {
    fn refresh(&mut self, scene: &Scene) {
        let library = scene.state.library.lock();
        if self.revision.replace(library.revision) != Some(library.revision) {
            let games = library.shelves.iter().flat_map(|shelf| &shelf.games);
            self.all = games.chain([&*DEMO]).flat_map(instruments).collect();
            for found in &mut self.all {
                found.is_favourite = library.favourites.contains(&found.key);
            }
            self.matches = None;
        }
    }

    fn search(&self) -> Vec<usize> {
        let words = self.search.to_lowercase();
        let suits = |found: &Found| {
            let family = found.label.family();
            let text = format!("{} {} {}", found.label.name, family.unwrap_or(""), found.place)
                .to_lowercase();
            (found.is_favourite || !self.only_favourites)
                && (self.family.is_none() || family == self.family)
                && words.split_whitespace().all(|word| text.contains(word))
        };
        (0..self.all.len()).filter(|&index| suits(&self.all[index])).collect()
    }

    fn filters(&mut self, ui: &mut Ui) {
        let tip = "Words of a name, a family, a game or a machine";
        let width = ui.available_width() - 240.0;
        let mut has_changed =
            controls::field(ui, &mut self.search, ("Find an instrument", width), tip).changed();
        let label = |family: Option<&str>| family.unwrap_or("Any family").to_owned();
        let menu = Menu {
            name: "Family",
            shown: &label(self.family),
            width: 120.0,
            tip: "General MIDI's families",
        };
        let choices = || {
            [None]
                .into_iter()
                .chain(FAMILIES.map(Some))
                .map(|family| (family, label(family)))
                .collect()
        };
        if let Some(family) = menu.show(ui, (self.family, None), choices) {
            self.family = family;
            has_changed = true;
        }
        let favourites = controls::lamp(
            ui,
            "Favourites",
            "Favourites",
            None,
            self.only_favourites.then_some(YELLOW),
        );
        if favourites.on_hover_text("Show only what you have starred").clicked() {
            self.only_favourites ^= true;
            has_changed = true;
        }
        self.matches.take_if(|_| has_changed);
    }

    /// The row that the arrow keys ask for.
    fn stepped_to(&self, ui: &Ui, matches: &[usize]) -> Option<usize> {
        let [up, down] = [Key::ArrowUp, Key::ArrowDown]
            .map(|key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key)));
        let current = || matches.iter().position(|&index| self.all[index].key == self.chosen);
        match (up, down) {
            (true, false) => current()?.checked_sub(1),
            (false, true) => {
                Some(current().map_or(0, |row| row + 1)).filter(|&row| row < matches.len())
            }
            _ => None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        self.refresh(scene);
        ui.horizontal(|ui| self.filters(ui));
        let matches = self.matches.take().unwrap_or_else(|| self.search());
        if matches.is_empty() {
            controls::empty_state(ui, "No instrument matches.");
        }

        ui.spacing_mut().item_spacing.y = 0.0;
        let mut picked = self.stepped_to(ui, &matches);
        let mut scroll = egui::ScrollArea::vertical().id_salt("found").auto_shrink(false);
        if let Some(row) = picked {
            scroll = scroll.vertical_scroll_offset(row.saturating_sub(3) as f32 * ROW_HEIGHT);
        }
        scroll.show_rows(ui, ROW_HEIGHT, matches.len(), |ui, visible| {
            for row in visible {
                let found = &self.all[matches[row]];
                if draw_row(ui, scene, found, found.key == self.chosen) {
                    picked = Some(row);
                }
            }
        });
        if let Some(found) = picked.map(|row| &self.all[matches[row]]) {
            self.chosen.clone_from(&found.key);
            let is_added = ui.input(|input| input.modifiers.shift);
            choice::load_instrument(
                scene,
                &found.game.banks()[found.bank],
                found.program,
                is_added,
            );
        }
        self.matches = Some(matches);
    }
}

/// True if it was clicked.
fn draw_row(ui: &mut Ui, scene: &Scene, found: &Found, is_chosen: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 10.0, ROW_HEIGHT), Sense::CLICK);
    let name = format!("{}, {}", found.title(), found.place);
    response
        .widget_info(|| egui::WidgetInfo::selected(egui::Role::ListItem, true, is_chosen, &name));
    if is_chosen || response.hovered() {
        ui.painter().rect_filled(
            rect,
            theme::CORNER,
            if is_chosen { theme::TEAL } else { theme::CONTROL },
        );
    }

    let (star, rest) = rect.split_left_right_at_x(rect.left() + 24.0);
    let (title, rest) = rest.split_left_right_at_fraction(0.45);
    let (family, place) = rest.split_left_right_at_fraction(0.3);
    let aside = if is_chosen { TEXT } else { MUTED };
    let (sign, colour) = if found.is_favourite { ("★", YELLOW) } else { ("☆", MUTED) };
    controls::text(ui, star, Align::Center, sign, theme::body(), colour);
    controls::text(ui, title, Align::Min, &found.title(), theme::body(), TEXT);
    controls::text(
        ui,
        family,
        Align::Min,
        found.label.family().unwrap_or(""),
        theme::body(),
        aside,
    );
    controls::text(ui, place, Align::Min, &found.place, theme::body(), aside);

    let starred = ui.interact(star, response.id.with("star"), Sense::CLICK);
    starred.widget_info(|| {
        egui::WidgetInfo::selected(
            egui::Role::CheckBox,
            true,
            found.is_favourite,
            format!("Favourite: {name}"),
        )
    });
    if starred.on_hover_text("A favourite, in every project").clicked() {
        scene.state.tasks.ask(Task::Favour(found.key.clone(), !found.is_favourite));
    }
    response.on_hover_text("Play it on the chosen part. With Shift, add it as a layer.").clicked()
}
