//! Lays out the groups of an instrument's fields, each under its picture.

use egui::{Color32, Ui, vec2};
use halfdome_core::{Field, FieldId, Group, Look, Reading, Sheet};

use super::fields::{self, Setting};
use super::layout::{area, columns};
use super::scene::Scene;
use super::theme::{self, GAP, ROW};
use super::{automation, connection, parts, sample};

const SPACE: f32 = 3.0;
const NARROWEST_BAR: f32 = 150.0;
const NARROWEST_SWITCH: f32 = 72.0;
/// What the smallest window has for the groups.
const LEAST_HEIGHT: f32 = 290.0;

struct Layout<'a> {
    scene: &'a Scene<'a>,
    colour: Color32,
    /// The height that the pictures may share, beyond their least.
    spare_height: f32,
}

impl Layout<'_> {
    /// As many to a row as will fit.
    fn grid(
        &self,
        ui: &mut Ui,
        group: &Group,
        wanted: impl Fn(&Field) -> bool,
        narrowest: f32,
    ) -> Vec<Setting> {
        let fields: Vec<_> =
            group.fields.iter().enumerate().filter(|(_, field)| wanted(field)).collect();
        let room = ui.available_width() + SPACE;
        let count = ((room / (narrowest + SPACE)) as usize).min(fields.len()).max(1);
        // A macro would give every drum of a kit the same value.
        let can_automate = !parts::plays_drums(self.scene, self.scene.choices.part);
        let mut settings = Vec::new();
        for row in fields.chunks(count) {
            ui.horizontal(|ui| {
                for &(index, field) in row {
                    let (response, value) =
                        fields::control(ui, field, group, room / count as f32 - SPACE);
                    settings.extend(value.map(|value| (index, value)));
                    if let Some(target) = field.target.filter(|_| can_automate) {
                        automation::offer(&response, self.scene, target, field.value as i16);
                    }
                }
            });
        }
        settings
    }

    fn list(&self, ui: &mut Ui, group: &Group) -> Vec<Setting> {
        let is_switch = |field: &Field| matches!(field.reading, Reading::Switch);
        let mut settings = self.grid(ui, group, |field| !is_switch(field), NARROWEST_BAR);
        settings.extend(self.grid(ui, group, is_switch, NARROWEST_SWITCH));
        settings
    }

    fn both_operators(&self, ui: &mut Ui, group: &Group, levels: &[f32]) -> Vec<Setting> {
        let height = 2.0 * ROW + SPACE + 10.0 + 0.3 * self.spare_height;
        let (row, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), egui::Sense::hover());
        let halves = columns(row, 2);
        let (diagram, wave) = halves[0].split_left_right_at_x(row.left() + 210.0);
        connection::diagram(ui, diagram, group, self.colour);
        connection::wave(ui, wave.with_min_x(wave.left() + SPACE), levels, self.colour);
        self.list(&mut area(ui, halves[1]), group)
    }

    fn group(&self, ui: &mut Ui, group: &Group) -> Vec<Setting> {
        ui.spacing_mut().item_spacing = vec2(SPACE, SPACE);
        if !is_wide(group) {
            ui.label(theme::caption(&group.title));
        }
        let height = |least: f32| least + 0.5 * self.spare_height;
        let mut settings = match &group.look {
            Look::Bars => return fields::bars(ui, group, height(84.0), self.colour),
            Look::Connection(levels) => return self.both_operators(ui, group, levels),
            Look::Envelope => fields::envelope(ui, group, height(64.0), self.colour),
            Look::Sample(recorded) => sample::show(ui, group, recorded, height(100.0), self.colour),
            Look::List => Vec::new(),
        };
        match group.look {
            Look::Sample(_) => settings.extend(self.grid(ui, group, |_| true, 110.0)),
            _ => settings.extend(self.list(ui, group)),
        }
        settings
    }
}

fn is_wide(group: &Group) -> bool {
    matches!(group.look, Look::Connection(_) | Look::Sample(_))
}

/// Two to a row, but for a first that is wide.
pub fn show(ui: &mut Ui, scene: &Scene, sheet: &Sheet) -> Vec<(FieldId, i32)> {
    let colour = scene.layer().map_or(theme::CYAN, |(index, _)| theme::layer_colour(index));
    // With few groups the pictures have the room of those that are not there.
    let unused_height =
        if sheet.groups.len() == 1 || sheet.groups.len() == 3 && !is_wide(&sheet.groups[0]) {
            200.0
        } else {
            0.0
        };
    let spare_height = (ui.available_height() - LEAST_HEIGHT).max(0.0) + unused_height;
    let layout = Layout { scene, colour, spare_height };

    let numbered: Vec<_> = sheet.groups.iter().enumerate().collect();
    let (wide, rest) =
        numbered.split_at(sheet.groups.iter().take_while(|group| is_wide(group)).count());
    let mut values = Vec::new();
    ui.spacing_mut().item_spacing = vec2(GAP, SPACE);
    for row in wide.chunks(1).chain(rest.chunks(2)) {
        ui.columns(row.len(), |columns| {
            for (&(index, group), ui) in row.iter().zip(columns) {
                let settings = ui.vertical(|ui| layout.group(ui, group)).inner;
                values.extend(settings.into_iter().map(|(field, value)| ((index, field), value)));
            }
        });
    }
    values
}
