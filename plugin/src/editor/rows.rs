//! One row of the browser: how it is drawn, and its context menu.

use egui::{Align, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use halfdome_core::Device;

use super::listing::{Item, Row};
use super::scene::{Scene, Tab};
use super::theme::{self, CYAN, MUTED, TEXT, YELLOW};
use super::{choice, controls, input};
use crate::state::{Load, PadChange, Task};

pub const HEIGHT: f32 = 21.0;
const INDENT: f32 = 8.0;

pub struct Marks {
    pub is_chosen: bool,
    pub is_favourite: bool,
}

fn favour(scene: &Scene, row: &Row, marks: &Marks) {
    scene.state.tasks.ask(Task::Favour(row.favourite.clone(), !marks.is_favourite));
}

fn triangle(ui: &Ui, rect: Rect, is_open: bool) {
    let down = [(-4.0, -2.0), (4.0, -2.0), (0.0, 3.0)];
    let corners = down.map(|(x, y)| rect.center() + if is_open { vec2(x, y) } else { vec2(y, -x) });
    ui.painter().add(egui::Shape::convex_polygon(corners.into(), MUTED, egui::Stroke::NONE));
}

fn star(ui: &Ui, rect: Rect, of_row: &Response, scene: &Scene, row: &Row, marks: &Marks) {
    let response = ui.interact(rect, of_row.id.with("star"), Sense::CLICK);
    let name = || format!("Favourite: {}", row.label);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, marks.is_favourite, name()));
    if marks.is_favourite {
        controls::text(ui, rect, Align::Center, "★", theme::body(), YELLOW);
    } else if marks.is_chosen || of_row.contains_pointer() {
        controls::text(ui, rect, Align::Center, "☆", theme::body(), MUTED);
    }
    if response.on_hover_text("A favourite, in every project").clicked() {
        favour(scene, row, marks);
    }
}

pub fn show(ui: &mut Ui, scene: &Scene, row: &Row, marks: &Marks) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::CLICK);
    response
        .widget_info(|| WidgetInfo::selected(Role::TreeItem, true, marks.is_chosen, &row.label));
    if marks.is_chosen || response.contains_pointer() {
        let fill = if marks.is_chosen { theme::TEAL } else { theme::CONTROL };
        ui.painter().rect_filled(rect, theme::CORNER, fill);
    }
    let indented = rect.with_min_x(rect.left() + INDENT * row.depth as f32);
    let (margin, inside) = indented.split_left_right_at_x(indented.left() + 16.0);
    let inside = inside.with_max_x(rect.right() - 10.0);
    match row.item {
        Item::Folder { open, .. } => triangle(ui, margin, open),
        _ if !row.favourite.is_empty() => star(ui, margin, &response, scene, row, marks),
        _ => {}
    }

    let (font, colour) = match (&row.item, row.depth) {
        (Item::Folder { .. }, 0) => (egui::FontId::proportional(14.5), CYAN),
        (Item::Folder { .. } | Item::Remark, _) => (theme::body(), MUTED),
        _ => (theme::body(), TEXT),
    };
    let aside = if marks.is_chosen { TEXT } else { MUTED };
    let right_half = inside.with_min_x(inside.center().x);
    let taken = controls::text(ui, right_half, Align::Max, &row.detail, theme::figures(), aside);
    let beside = inside.with_max_x(inside.right() - taken - 4.0);
    controls::text(ui, beside, Align::Min, &row.label, font, colour);
    response.on_hover_text(format!("{}\n{}", row.label, row.tip))
}

fn actions(ui: &mut Ui, scene: &mut Scene, item: &Item) {
    match item {
        Item::Folder { shelf: Some(shelf), .. } => {
            let name = shelf.file_name().unwrap_or_default().display();
            if ui.button(format!("Scan {name} again")).clicked() {
                scene.state.tasks.ask(Task::Add(shelf.clone()));
            }
            if ui.button(format!("Remove {name} from the library")).clicked() {
                scene.state.tasks.ask(Task::Forget(shelf.clone()));
            }
        }
        Item::Instrument(..) if ui.button("Add it as a layer").clicked() => {
            choice::add(scene, item)
        }
        Item::Sound(game, index) if ui.button("Put it on the next pad").clicked() => {
            let change = PadChange::Add(game.clone(), Box::new(game.sounds()[*index].clone()));
            scene.state.tasks.ask(Task::Load(Load::Pads(change), None));
            scene.choices.tab = Tab::Pads;
        }
        Item::Recording(game, Some(index)) => {
            for device in [Device::Amiga, Device::Iigs] {
                if ui.button(format!("Play it on the {}", device.info().short_name)).clicked() {
                    choice::load_recording(scene, game, Some(*index), device);
                }
            }
            if ui.button("Load it as the clip").clicked() {
                choice::choose(scene, &Item::Sound(game.clone(), *index));
            }
        }
        _ => {}
    }
}

/// `is_asked` opens it from the keyboard.
pub fn context_menu(
    response: &Response,
    is_asked: bool,
    scene: &mut Scene,
    row: &Row,
    marks: &Marks,
) {
    if row.favourite.is_empty() && !matches!(row.item, Item::Folder { shelf: Some(_), .. }) {
        return;
    }
    input::context_menu(response, is_asked, |ui| {
        let label = if marks.is_favourite { "Take its star away" } else { "Star it" };
        if !row.favourite.is_empty() && ui.button(label).clicked() {
            favour(scene, row, marks);
        }
        actions(ui, scene, &row.item);
    });
}
