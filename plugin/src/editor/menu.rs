//! A list that drops down. A long one can be searched.

use egui::{Align, Key, Popup, PopupCloseBehavior, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::theme::{self, CONTROL, CORNER, HOVER, MUTED, TEXT};
use super::{controls, input};

const MOST_WITHOUT_SEARCH: usize = 17;
const SEARCHED_HEIGHT: f32 = 320.0;
/// A list that is too short to be searched is not scrolled either.
const WHOLE_HEIGHT: f32 = MOST_WITHOUT_SEARCH as f32 * (theme::ROW + 6.0);

pub struct Menu<'a> {
    /// For a screen reader.
    pub name: &'a str,
    pub shown: &'a str,
    pub width: f32,
    pub tip: &'a str,
}

/// True if the text has every word of a search, in any letter case.
pub fn matches(text: &str, search: &str) -> bool {
    let text = text.to_lowercase();
    search.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

/// Narrows the choices to what is typed. Enter takes the first of them.
fn search<T: Copy>(ui: &mut Ui, face: &Response, choices: &mut Vec<(T, String)>) -> Option<T> {
    let kept = ui.data(|data| data.get_temp(face.id)).filter(|_| !face.clicked());
    let mut typed: String = kept.unwrap_or_default();
    let width = face.rect.width().max(180.0);
    let field = controls::field(ui, &mut typed, ("Search this list", width), "Any words of a name");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if face.clicked() || ui.is_sizing_pass() || ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    choices.retain(|(_, label)| matches(label, &typed));
    let first = choices.first().filter(|_| is_entered && !typed.is_empty());
    ui.data_mut(|data| data.insert_temp(face.id, typed));
    first.map(|choice| choice.0)
}

fn list<T: Copy + PartialEq>(
    ui: &mut Ui,
    face: &Response,
    current: T,
    mut choices: Vec<(T, String)>,
) -> Option<T> {
    ui.set_min_width(face.rect.width());
    let is_long = choices.len() > MOST_WITHOUT_SEARCH;
    let mut chosen = if is_long { search(ui, face, &mut choices) } else { None };
    let height = if is_long { SEARCHED_HEIGHT } else { WHOLE_HEIGHT };
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for (value, label) in choices {
            let row = ui.selectable_label(value == current, label);
            input::keep_in_view(&row);
            if value == current && face.clicked() {
                row.scroll_to_me(Some(Align::Center));
            }
            chosen = chosen.or(row.clicked().then_some(value));
        }
    });
    if chosen.is_some() {
        ui.close();
    }
    chosen
}

impl Menu<'_> {
    fn face(&self, ui: &mut Ui) -> Response {
        let size = vec2(self.width, ui.spacing().interact_size.y);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, self.name));
        input::keep_in_view(&response);
        ui.painter().rect_filled(rect, CORNER, if response.hovered() { HOVER } else { CONTROL });
        let inside = rect.with_min_x(rect.left() + 7.0).with_max_x(rect.right() - 17.0);
        controls::text(ui, inside, Align::Min, self.shown, theme::body(), TEXT);
        let corners = [(-14.0, -2.0), (-6.0, -2.0), (-10.0, 3.0)];
        let arrow = corners.map(|(x, y)| rect.right_center() + vec2(x, y));
        ui.painter().add(egui::Shape::convex_polygon(arrow.into(), MUTED, egui::Stroke::NONE));
        response.on_hover_text(self.tip)
    }

    /// Returns the choice that was made, which for a double click is `default`.
    pub fn show<T: Copy + PartialEq>(
        self,
        ui: &mut Ui,
        (current, default): (T, T),
        choices: impl FnOnce() -> Vec<(T, String)>,
    ) -> Option<T> {
        let face = self.face(ui);
        let popup = Popup::menu(&face).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let [right, up] = if popup.is_open() { [0, 0] } else { input::arrows(&face) };
        if right != up {
            let choices = choices();
            let place = choices.iter().position(|choice| choice.0 == current);
            let next =
                place.map_or(Some(0), |place| place.checked_add_signed((right - up) as isize));
            return next.and_then(|place| choices.get(place)).map(|choice| choice.0);
        }
        let listed = popup.show(|ui| list(ui, &face, current, choices()));
        input::is_reset(&face).then_some(default).or(listed.and_then(|shown| shown.inner))
    }
}
