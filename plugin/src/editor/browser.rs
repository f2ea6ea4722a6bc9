//! The library: adding games, searching them, and stepping through what they hold.

use super::presets;
use crate::state::{Load, PadChange};
use std::collections::HashSet;
use std::path::PathBuf;

use egui::{Align, Key, RichText, Sense, Ui, vec2};
use halfdome_core::Device;

use super::catalogue::{Item, Listing, Row};
use super::choice;
use super::controls::{self, field};
use super::layout::{area, cut_bottom};
use super::scene::{Errand, Scene, Tab};
use super::theme::{self, CYAN, MUTED, TEXT};
use crate::state::Task;
use halfdome_core::pasted_path;

const ROW_HEIGHT: f32 = 21.0;

#[derive(Default)]
pub struct Browser {
    path: String,
    search: String,
    rows: Vec<Row>,
    /// The library's revision when the rows were made; `None` once they are out of date.
    revision: Option<u64>,
    has_games: bool,
    flipped: HashSet<String>,
    /// Games added in this window start open.
    opened_up: HashSet<PathBuf>,
    chosen: String,
    scroll_to: Option<usize>,
}

impl Browser {
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        self.refresh(scene);
        ui.label(theme::caption("Library"));
        let path = field(
            ui,
            &mut self.path,
            ("Paste a game's path, then Enter", f32::INFINITY),
            "The path of a game, an archive, a folder of games, a preset or a SoundFont",
        );
        if path.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.path.trim().is_empty()
        {
            scene.open(pasted_path(&std::mem::take(&mut self.path)));
        }
        ui.horizontal(|ui| {
            let width = Some((ui.available_width() - ui.spacing().item_spacing.x) / 2.0);
            let buttons = [
                (
                    "Add folder…",
                    Errand::AddFolder,
                    "Add a game's folder, or a folder of many games",
                ),
                (
                    "Open file…",
                    Errand::OpenFile,
                    "Add a zip, disk image, bank, sound or MIDI file, or load a preset",
                ),
            ];
            for (label, errand, tip) in buttons {
                if controls::lamp(ui, label, label, width, None).on_hover_text(tip).clicked() {
                    scene.browse(errand);
                }
            }
        });
        if !self.has_games {
            ui.label(
                RichText::new(
                    "Add the folder of a Sierra game to play its instruments and its music.",
                )
                .color(theme::YELLOW),
            );
        }
        if field(
            ui,
            &mut self.search,
            ("Search", f32::INFINITY),
            "Show only what has all of these words",
        )
        .changed()
        {
            self.revision = None;
        }
        let mut room = ui.available_rect_before_wrap();
        area(ui, cut_bottom(&mut room, theme::ROW)).horizontal(|ui| presets::show(ui, scene));
        self.step(ui, scene);
        self.list(&mut area(ui, room), scene);
    }

    fn refresh(&mut self, scene: &mut Scene) {
        let mut library = scene.state.library.lock();
        if self.revision.replace(library.revision) == Some(library.revision) {
            return;
        }
        let added = library.just_added.take();
        let presets = library.saved.clone();
        let shelves = library.shelves.clone();
        drop(library);
        if added.is_some() {
            self.search.clear();
        }
        self.opened_up.extend(added.clone());
        let words = self.search.to_lowercase().split_whitespace().map(String::from).collect();
        let mut listing = Listing { rows: Vec::new(), flipped: &self.flipped, words };
        listing.fill(&presets, &shelves, &self.opened_up);
        self.rows = listing.rows;
        self.has_games = !shelves.is_empty();
        self.scroll_to = self.rows.iter().position(|row| {
            added.is_some() && matches!(&row.item, Item::Folder { shelf, .. } if *shelf == added)
        });
        if let Some(heading) = self.scroll_to {
            self.play_first_bank(heading, scene);
        }
    }

    /// An instance that has nothing of the user's yet takes up the game that has just been added.
    fn play_first_bank(&mut self, heading: usize, scene: &mut Scene) {
        let rack = &scene.derived.session.rack;
        let is_fresh = rack.banks.is_empty() && rack.map.is_none() && rack.clip.is_none();
        let is_heard = |row: &&Row| {
            matches!(&row.item, Item::Bank(game, index)
                if game.banks()[*index].devices().iter().any(|device| device.makes_audio()))
        };
        let mut inside = self.rows[heading + 1..].iter().take_while(|row| row.depth > 0);
        if is_fresh && let Some(row) = inside.find(is_heard) {
            self.chosen.clone_from(&row.key);
            choice::choose(scene, &row.item);
        }
    }

    /// The arrow keys load the row above or below.
    fn step(&mut self, ui: &Ui, scene: &mut Scene) {
        if scene.choices.dialog.is_some()
            || scene.choices.tab == Tab::Find
            || egui::Popup::is_any_open(ui.ctx())
        {
            return;
        }
        let [up, down] = [Key::ArrowUp, Key::ArrowDown]
            .map(|key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key)));
        let current = self.rows.iter().position(|row| row.key == self.chosen);
        let mut playable = (0..self.rows.len()).filter(|&index| self.rows[index].is_a_step());
        let next = match (up, down) {
            (true, false) => playable.rfind(|&index| Some(index) < current),
            (false, true) => playable.find(|&index| Some(index) > current),
            _ => None,
        };
        if let Some(index) = next {
            self.chosen = self.rows[index].key.clone();
            self.scroll_to = Some(index);
            choice::choose(scene, &self.rows[index].item);
        }
    }

    fn list(&mut self, ui: &mut Ui, scene: &mut Scene) {
        if self.rows.is_empty() {
            return controls::empty_state(ui, "Nothing matches.");
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let top = ui.cursor().top();
        let mut scroll = egui::ScrollArea::vertical().auto_shrink(false);
        if let Some(index) = self.scroll_to.take() {
            let most =
                (self.rows.len() as f32 * ROW_HEIGHT - (ui.max_rect().bottom() - top)).max(0.0);
            scroll = scroll
                .vertical_scroll_offset((index.saturating_sub(3) as f32 * ROW_HEIGHT).min(most));
        }
        scroll.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, visible| {
            for row in &self.rows[visible] {
                let response = draw_row(ui, row, row.key == self.chosen);
                if response.clicked() && row.is_playable() {
                    self.chosen.clone_from(&row.key);
                    choice::choose(scene, &row.item);
                } else if response.clicked() {
                    self.revision = None;
                    if !self.flipped.remove(&row.key) {
                        self.flipped.insert(row.key.clone());
                    }
                }
                context_menu(&response, row, scene);
            }
        });
    }
}

fn draw_row(ui: &mut Ui, row: &Row, chosen: bool) -> egui::Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    response
        .widget_info(|| egui::WidgetInfo::selected(egui::Role::TreeItem, true, chosen, &row.label));
    if chosen || response.hovered() {
        ui.painter().rect_filled(
            rect,
            theme::CORNER,
            if chosen { theme::TEAL } else { theme::CONTROL },
        );
    }
    let inside = rect
        .with_min_x(rect.left() + 15.0 + 9.0 * row.depth as f32)
        .with_max_x(rect.right() - 10.0);
    if let Item::Folder { open, .. } = row.item {
        let corners = if open {
            [(-4.0, -2.0), (4.0, -2.0), (0.0, 3.0)]
        } else {
            [(-2.0, -4.0), (3.0, 0.0), (-2.0, 4.0)]
        };
        ui.painter().add(egui::Shape::convex_polygon(
            corners.map(|(x, y)| inside.left_center() + vec2(x - 9.0, y)).into(),
            MUTED,
            egui::Stroke::NONE,
        ));
    }
    let (font, colour) = match (&row.item, row.depth) {
        (Item::Folder { .. }, 0) => (egui::FontId::proportional(14.5), CYAN),
        (Item::Folder { .. } | Item::Remark, _) => (theme::body(), MUTED),
        _ => (theme::body(), TEXT),
    };
    let taken = controls::text(
        ui,
        inside.with_min_x(inside.center().x),
        Align::Max,
        &row.detail,
        theme::figures(),
        if chosen { TEXT } else { MUTED },
    );
    controls::text(
        ui,
        inside.with_max_x(inside.right() - taken - 4.0),
        Align::Min,
        &row.label,
        font,
        colour,
    );
    response.on_hover_text(if row.tip.is_empty() { "Open or close" } else { &row.tip })
}

fn context_menu(response: &egui::Response, row: &Row, scene: &mut Scene) {
    match &row.item {
        Item::Folder { shelf: Some(shelf), .. } => response.context_menu(|ui| {
            let name = shelf.file_name().unwrap_or_default().display();
            for (label, task) in [
                (format!("Scan {name} again"), Task::Add(shelf.clone())),
                (format!("Remove {name} from the library"), Task::Forget(shelf.clone())),
            ] {
                if ui.button(label).clicked() {
                    scene.state.tasks.ask(task);
                }
            }
        }),
        Item::Sound(game, index) => response.context_menu(|ui| {
            if ui.button("Put it on the next pad").clicked() {
                let entry = Box::new(game.sounds()[*index].clone());
                scene
                    .state
                    .tasks
                    .ask(Task::Load(Load::Pads(PadChange::Add(game.clone(), entry)), None));
                scene.choices.tab = Tab::Pads;
            }
        }),
        Item::Recording(game, Some(index)) => response.context_menu(|ui| {
            for (label, device) in
                [("Play it on the Amiga", Device::Amiga), ("Play it on the IIgs", Device::Iigs)]
            {
                if ui.button(label).clicked() {
                    choice::load_recording(scene, game, Some(*index), device);
                }
            }
            if ui.button("Load it as the clip").clicked() {
                choice::choose(scene, &Item::Sound(game.clone(), *index));
            }
        }),
        _ => None,
    };
}
