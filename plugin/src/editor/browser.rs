//! The browser: one list of presets, games, banks, instruments and sounds, which plays what is chosen.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use egui::{Key, Modifiers, Response, Role, Sense, Ui, WidgetInfo};
use halfdome_core::pasted_path;

use super::filter::Filter;
use super::layout::{area, cut_bottom};
use super::listing::{Item, Listing, Row};
use super::rows::{self, Marks};
use super::scene::{Errand, Scene};
use super::{catalogue, choice, controls, input, theme};
use crate::library::Saved;
use crate::state::PartChange;

/// How many rows are kept in view above the chosen one.
const ROWS_ABOVE: usize = 4;

#[derive(Default)]
pub struct Browser {
    path: String,
    filter: Filter,
    rows: Vec<Row>,
    /// The library's revision when the rows were made; `None` once they are out of date.
    revision: Option<u64>,
    favourites: HashSet<String>,
    /// The folders that have been opened or closed, by their keys.
    opened: HashMap<String, bool>,
    /// Games added in this window start open.
    opened_up: HashSet<PathBuf>,
    chosen: String,
    scroll_to: Option<usize>,
}

impl Browser {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let before = self.filter.clone();
        let search = self.filter.show(ui);
        if self.filter != before {
            self.revision = None;
            self.scroll_to = Some(0);
        }
        self.refresh(scene);

        let mut room = ui.available_rect_before_wrap();
        let foot = cut_bottom(&mut room, 2.0 * theme::ROW + 8.0);
        let list = ui.interact(room, ui.scope_id().with("list"), Sense::focusable_noninteractive());
        list.widget_info(|| WidgetInfo::labeled(Role::Tree, true, "Library"));
        if search.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            self.go_to(self.rows.iter().position(Row::is_a_step), scene);
        } else if list.has_focus() {
            self.walk(&list, scene);
        } else if search.has_focus() || ui.memory(|memory| memory.focused().is_none()) {
            self.step(ui, scene);
        }
        self.list(&mut area(ui, room), scene, input::asks_for_menu(&list));
        self.additions(&mut area(ui, foot), scene);
    }

    fn additions(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let tip = "The path of a game, an archive, a folder of games, a preset or a SoundFont";
        let path = controls::field(
            ui,
            &mut self.path,
            ("Paste a game's path, then Enter", f32::INFINITY),
            tip,
        );
        let is_entered = path.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered && !self.path.trim().is_empty() {
            scene.open(pasted_path(&std::mem::take(&mut self.path)));
        }
        let buttons = [
            (
                "Add a game…",
                Errand::AddFolder,
                "Play the instruments and the music in a Sierra game's folder, or in a folder of many",
            ),
            (
                "Open file…",
                Errand::OpenFile,
                "Add a zip, disk image, bank, sound or MIDI file, or load a preset",
            ),
        ];
        ui.horizontal(|ui| {
            let width = Some((ui.available_width() - ui.spacing().item_spacing.x) / 2.0);
            for (label, errand, tip) in buttons {
                if controls::lamp(ui, label, label, width, None).on_hover_text(tip).clicked() {
                    scene.browse(errand);
                }
            }
        });
    }

    fn refresh(&mut self, scene: &Scene) {
        let mut library = scene.state.library.lock();
        if self.revision.replace(library.revision) == Some(library.revision) {
            return;
        }
        let added = library.just_added.take();
        let (saved, shelves) = (library.saved.clone(), library.shelves.clone());
        self.favourites.clone_from(&library.favourites);
        drop(library);

        if added.is_some() {
            self.filter = Filter::default();
        }
        self.opened_up.extend(added.clone());
        let Self { opened, filter, favourites, .. } = self;
        let mut listing = Listing { rows: Vec::new(), opened, filter, favourites };
        listing.fill(&saved, &shelves, &self.opened_up);
        self.rows = listing.rows;

        let is_added = |row: &Row| matches!(&row.item, Item::Folder { shelf: shelf @ Some(_), .. } if *shelf == added);
        if let Some(heading) = self.rows.iter().position(is_added) {
            self.scroll_to = Some(heading + ROWS_ABOVE);
            self.play_first_bank(heading, scene);
        }
    }

    /// An instance that has nothing of the user's yet takes up the game that has just been added.
    fn play_first_bank(&mut self, heading: usize, scene: &Scene) {
        let rack = &scene.derived.session.rack;
        let is_fresh = rack.banks.is_empty()
            && rack.map.is_none()
            && rack.clip.is_none()
            && scene.preset().is_none();
        let is_heard = |row: &&Row| {
            matches!(row.item, Item::Bank(..))
                && row.devices.iter().any(|device| device.makes_audio())
        };
        let mut inside = self.rows[heading + 1..].iter().take_while(|row| row.depth > 0);
        if is_fresh
            && let Some(Row { key, item: Item::Bank(game, index), .. }) = inside.find(is_heard)
        {
            self.chosen.clone_from(key);
            choice::take_up_bank(scene, &game.banks()[*index]);
        }
    }

    /// Gives the chosen part the preset before or after its own, among those that the filter admits.
    pub fn step_preset(&mut self, scene: &Scene, step: isize) {
        let saved = scene.state.library.lock().saved.clone();
        let mut all = catalogue::presets(&saved);
        let is_admitted = |row: &Row| self.filter.admits(row, "presets", &self.favourites);
        if all.iter().any(is_admitted) {
            all.retain(is_admitted);
        }
        // One of the user's may have a factory preset's name.
        let chosen = self.rows.iter().find(|row| row.key == self.chosen);
        let is_own = |row: &Row| scene.preset().is_some_and(|preset| preset.name() == row.label);
        let is_chosen = |row: &Row| {
            is_own(row) && chosen.is_some_and(|chosen| chosen.favourite == row.favourite)
        };
        let current = all.iter().position(is_chosen).or(all.iter().rposition(is_own));
        let place = current.map_or(step.min(0), |place| place as isize + step);
        self.try_preset(&all[place.rem_euclid(all.len() as isize) as usize], &saved, scene);
    }

    /// Gives the chosen part a category's first preset. An earlier search would hide the rest, so it ends.
    pub fn start_from(&mut self, category: &str, scene: &Scene) {
        self.filter = Filter::default();
        if let Some(first) = catalogue::presets(&[]).iter().find(|row| row.category == category) {
            self.try_preset(first, &[], scene);
        }
    }

    /// Plays it, and brings it into view.
    fn try_preset(&mut self, preset: &Row, saved: &[Saved], scene: &Scene) {
        if let Item::Preset(path) = &preset.item {
            scene.replace_preset(PartChange::Open(path.clone()));
        }

        self.opened.insert(catalogue::folder_of(preset, saved), true);
        self.revision = None;
        self.refresh(scene);
        self.scroll_to = self.rows.iter().position(|row| row.favourite == preset.favourite);
        self.chosen = self.scroll_to.map(|index| self.rows[index].key.clone()).unwrap_or_default();
    }

    fn place(&self) -> Option<usize> {
        self.rows.iter().position(|row| row.key == self.chosen)
    }

    /// Chooses a row, and plays it unless that would replace too much.
    fn go_to(&mut self, index: Option<usize>, scene: &mut Scene) {
        let Some(row) = index.and_then(|index| self.rows.get(index)) else { return };
        self.chosen.clone_from(&row.key);
        self.scroll_to = index;
        if row.is_a_step() {
            choice::choose(scene, &row.item);
        }
    }

    /// While no other control wants them, the arrow keys play the row above or below.
    fn step(&mut self, ui: &Ui, scene: &mut Scene) {
        if scene.choices.dialog.is_some() || egui::Popup::is_any_open(ui.ctx()) {
            return;
        }
        let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let mut steps = (0..self.rows.len()).filter(|&index| self.rows[index].is_a_step());
        let current = self.place();
        match (is_pressed(Key::ArrowUp), is_pressed(Key::ArrowDown)) {
            (true, false) => self.go_to(steps.rfind(|&index| Some(index) < current), scene),
            (false, true) if current.is_none() && !self.filter.is_narrowing() => {
                self.step_preset(scene, 1)
            }
            (false, true) => self.go_to(steps.find(|&index| Some(index) > current), scene),
            _ => {}
        }
    }

    /// While the list has the focus they reach every row, and Enter is a click.
    fn walk(&mut self, list: &Response, scene: &mut Scene) {
        let [right, up] = input::arrows(list);
        let current = self.place();
        if up != 0 {
            self.go_to(
                current.map_or(Some(0), |place| place.checked_add_signed(-up as isize)),
                scene,
            );
        }
        let is_added = list.ctx.input(|input| input.modifiers.shift);
        match current {
            Some(index) if input::presses(list, Key::Enter) > 0 => {
                self.activate(index, is_added, scene)
            }
            Some(index) if right != 0 => {
                self.opened.insert(self.rows[index].key.clone(), right > 0);
                self.revision = None;
            }
            _ => {}
        }
    }

    fn activate(&mut self, index: usize, is_added: bool, scene: &mut Scene) {
        let row = &self.rows[index];
        match &row.item {
            Item::Folder { open, .. } => {
                self.opened.insert(row.key.clone(), !open);
                self.revision = None;
                return;
            }
            Item::Instrument(..) if is_added => choice::add(scene, &row.item),
            item => choice::choose(scene, item),
        }
        self.chosen.clone_from(&row.key);
    }

    fn list(&mut self, ui: &mut Ui, scene: &mut Scene, is_menu_asked: bool) {
        if self.rows.is_empty() {
            return controls::empty_state(ui, "Nothing matches.");
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut scroll = egui::ScrollArea::vertical().auto_shrink(false);
        if let Some(index) = self.scroll_to.take() {
            let most = (self.rows.len() as f32 * rows::HEIGHT - ui.available_height()).max(0.0);
            let offset = index.saturating_sub(ROWS_ABOVE) as f32 * rows::HEIGHT;
            scroll = scroll.vertical_scroll_offset(offset.min(most));
        }
        let mut clicked = None;
        scroll.show_rows(ui, rows::HEIGHT, self.rows.len(), |ui, visible| {
            for (index, row) in visible.clone().zip(&self.rows[visible]) {
                let is_favourite = self.favourites.contains(&row.favourite);
                let marks = Marks { is_chosen: row.key == self.chosen, is_favourite };
                let response = rows::show(ui, scene, row, &marks);
                clicked = clicked.or(response.clicked().then_some(index));
                rows::context_menu(&response, is_menu_asked && marks.is_chosen, scene, row, &marks);
            }
        });
        if let Some(index) = clicked {
            self.activate(index, ui.input(|input| input.modifiers.shift), scene);
        }
        if self.revision.is_none() {
            ui.ctx().request_repaint();
        }
    }
}
