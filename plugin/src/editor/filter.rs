//! What the browser is asked to show.

use std::collections::HashSet;

use egui::{Key, Modifiers, Response, Ui};
use halfdome_core::{Device, Preset};

use super::controls;
use super::listing::Row;
use super::menu::{self, Menu};
use super::theme::{self, YELLOW};

#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    search: String,
    category: Option<&'static str>,
    machine: Option<Device>,
    only_favourites: bool,
}

/// A menu whose first choice, `any`, lets everything through.
fn narrow<T: Copy + PartialEq>(
    ui: &mut Ui,
    chosen: &mut Option<T>,
    all: &[T],
    (any, width): (&str, f32),
    label: impl Fn(T) -> String,
) {
    let label = |choice: Option<T>| choice.map_or(any.into(), &label);
    let menu = Menu { name: any, shown: &label(*chosen), width, tip: "Show only these" };
    let values = [None].into_iter().chain(all.iter().copied().map(Some));
    let choices = || values.map(|choice| (choice, label(choice))).collect();
    *chosen = menu.show(ui, (*chosen, None), choices).unwrap_or(*chosen);
}

impl Filter {
    pub fn is_narrowing(&self) -> bool {
        !self.search.trim().is_empty()
            || Self { search: self.search.clone(), ..Self::default() } != *self
    }

    /// `folders` has the names of those that the row is in.
    pub fn admits(&self, row: &Row, folders: &str, favourites: &HashSet<String>) -> bool {
        let text = || {
            let machines: Vec<_> = row.devices.iter().map(|device| device.label()).collect();
            let Row { label, detail, category, words, .. } = row;
            format!("{folders} {label} {detail} {category} {words} {}", machines.join(" "))
        };
        self.category.is_none_or(|category| row.category == category)
            && self.machine.is_none_or(|machine| row.devices.contains(&machine))
            && (!self.only_favourites || favourites.contains(&row.favourite))
            && (self.search.is_empty() || menu::matches(&text(), &self.search))
    }

    /// Returns the search field.
    pub fn show(&mut self, ui: &mut Ui) -> Response {
        const STAR_WIDTH: f32 = 26.0;
        let tip = "Words of a name, a category, a game or a machine. Enter plays the first.";
        let field = controls::field(ui, &mut self.search, ("Search", f32::INFINITY), tip);
        if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::F)) {
            field.request_focus();
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let width = (ui.available_width() - STAR_WIDTH) / 2.0 - 3.0;
            narrow(
                ui,
                &mut self.category,
                &Preset::CATEGORIES,
                ("Any kind", width),
                theme::capitalised,
            );
            let machine = |device: Device| device.info().short_name.into();
            narrow(ui, &mut self.machine, Device::ALL, ("Any machine", width), machine);
            let lit = self.only_favourites.then_some(YELLOW);
            let star = controls::lamp(ui, "★", "Favourites", Some(STAR_WIDTH), lit);
            self.only_favourites ^= star.on_hover_text("Show only what you have starred").clicked();
        });
        field
    }
}
