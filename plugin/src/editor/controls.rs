//! The panel's controls. Each has a tooltip, resets on a double click, and tells the host when a
//! gesture begins and ends.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, Param, ParamSetter};

use super::theme::{self, CONTROL, CORNER, CYAN, HOVER, MUTED, NIGHT, ROW, TEAL, TEXT};

/// Dragging this far crosses a parameter's whole range.
const DRAG_POINTS: f32 = 160.0;

/// One whole gesture.
pub fn set<P: Param>(setter: &ParamSetter, parameter: &P, value: P::Plain) {
    setter.begin_set_parameter(parameter);
    setter.set_parameter(parameter, value);
    setter.end_set_parameter(parameter);
}

fn reset_on_double_click<P: Param>(response: &Response, setter: &ParamSetter, parameter: &P) {
    if response.double_clicked() {
        set(setter, parameter, parameter.default_plain_value());
    }
}

/// One line, cut short with an ellipsis where it does not fit. Returns its width.
pub fn text(ui: &Ui, rect: Rect, align: Align, text: &str, font: FontId, colour: Color32) -> f32 {
    let mut job = LayoutJob::simple_singleline(text.into(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width().max(1.0));
    let galley = ui.painter().layout_job(job);
    let place = Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect);
    ui.painter().galley(place.min, galley, colour);
    place.width()
}

fn text_width(ui: &Ui, text: &str) -> f32 {
    ui.painter().layout_no_wrap(text.into(), theme::body(), TEXT).size().x
}

/// A button that is lit in a colour, or not. `name` is what a screen reader calls it.
pub fn lamp(
    ui: &mut Ui,
    label: &str,
    name: &str,
    width: Option<f32>,
    lit: Option<Color32>,
) -> Response {
    let width = width.unwrap_or_else(|| text_width(ui, label) + 16.0);
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, ui.spacing().interact_size.y), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), lit.is_some(), name));
    ui.painter().rect_filled(
        rect,
        CORNER,
        lit.unwrap_or(if response.hovered() || response.has_focus() { HOVER } else { CONTROL }),
    );
    text(
        ui,
        rect.shrink2(vec2(2.0, 0.0)),
        Align::Center,
        label,
        theme::body(),
        if lit.is_some() { NIGHT } else { TEXT },
    );
    response
}

pub fn button(ui: &mut Ui, label: &str, tip: &str) -> bool {
    lamp(ui, label, label, None, None).on_hover_text(tip).clicked()
}

pub fn tab(ui: &mut Ui, label: &str, chosen: bool) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(text_width(ui, label) * 1.15 + 18.0, ROW), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, chosen, label));
    text(
        ui,
        rect,
        Align::Center,
        label,
        FontId::proportional(15.5),
        if chosen || response.hovered() { TEXT } else { MUTED },
    );
    if chosen {
        ui.painter().rect_filled(
            rect.with_min_y(rect.bottom() - 2.0).shrink2(vec2(6.0, 0.0)),
            1.0,
            CYAN,
        );
    }
    response
}

pub fn toggle(ui: &mut Ui, setter: &ParamSetter, parameter: &BoolParam, label: &str, tip: &str) {
    coloured_toggle(ui, setter, parameter, (label, None, CYAN), tip);
}

/// The look is a label, a width and a colour.
pub fn coloured_toggle(
    ui: &mut Ui,
    setter: &ParamSetter,
    parameter: &BoolParam,
    look: (&str, Option<f32>, Color32),
    tip: &str,
) {
    let response = lamp(ui, look.0, parameter.name(), look.1, parameter.value().then_some(look.2))
        .on_hover_text(tip);
    if response.clicked() {
        set(setter, parameter, !parameter.value());
    }
    reset_on_double_click(&response, setter, parameter);
}

/// One value of a parameter, among others beside it.
pub fn option<P: Param>(
    ui: &mut Ui,
    setter: &ParamSetter,
    parameter: &P,
    value: P::Plain,
    (label, width): (&str, Option<f32>),
    tip: &str,
) {
    let lit = (parameter.modulated_plain_value() == value).then_some(CYAN);
    let response =
        lamp(ui, label, &format!("{}: {label}", parameter.name()), width, lit).on_hover_text(tip);
    if response.clicked() {
        set(setter, parameter, value);
    }
    reset_on_double_click(&response, setter, parameter);
}

/// Every value of a choice, side by side, each with its tip.
pub fn options<T: Enum + PartialEq>(
    ui: &mut Ui,
    setter: &ParamSetter,
    parameter: &EnumParam<T>,
    tips: &[&str],
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (index, (label, tip)) in T::variants().iter().zip(tips).enumerate() {
            option(ui, setter, parameter, T::from_index(index), (label, None), tip);
        }
    });
}

/// A choice as a list that drops down.
pub fn choice_menu<T: Enum + PartialEq + 'static>(
    ui: &mut Ui,
    setter: &ParamSetter,
    parameter: &EnumParam<T>,
    (label, width): (&str, f32),
    tip: &str,
) {
    let current = parameter.value().to_index();
    let shown = format!("{label}: {}", T::variants()[current]);
    let menu = Menu { name: parameter.name(), shown: &shown, width, tip };
    let choices = || T::variants().iter().map(|&name| name.to_owned()).enumerate().collect();
    if let Some(index) =
        menu.show(ui, (current, parameter.default_plain_value().to_index()), choices)
    {
        set(setter, parameter, T::from_index(index));
    }
}

/// The caption at the start of a row of controls.
pub fn row_name(ui: &mut Ui, name: &str) {
    const WIDTH: f32 = 56.0;
    ui.allocate_ui_with_layout(
        vec2(WIDTH, ROW),
        egui::Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(WIDTH);
            ui.label(theme::caption(name));
        },
    );
}

/// Follows a drag, keeping the unrounded position so that a stepped value can leave its step.
pub fn dragged_share(ui: &Ui, response: &Response, share: f32) -> Option<f32> {
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, share));
    }
    let points = response.drag_delta().x - response.drag_delta().y;
    if points == 0.0 {
        return None;
    }
    let fineness = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
    let from = ui.data(|data| data.get_temp(response.id)).unwrap_or(share);
    let to = (from + fineness * points / DRAG_POINTS).clamp(0.0, 1.0);
    ui.data_mut(|data| data.insert_temp(response.id, to));
    Some(to)
}

/// A value to drag. Shift makes it finer.
pub fn bar<P: Param>(
    ui: &mut Ui,
    setter: &ParamSetter,
    parameter: &P,
    (label, width): (&str, f32),
    tip: &str,
) {
    let share = parameter.unmodulated_normalized_value();
    let face = BarFace {
        label,
        name: parameter.name(),
        shown: &parameter.normalized_value_to_string(share, !label.is_empty()),
        share,
        is_centred: parameter.default_normalized_value() == 0.5,
        width,
        tip,
    };
    let response = face.show(ui);
    if response.drag_started() {
        setter.begin_set_parameter(parameter);
    }
    if let Some(position) = dragged_share(ui, &response, share) {
        setter.set_parameter_normalized(parameter, position);
    }
    if response.drag_stopped() {
        setter.end_set_parameter(parameter);
    }
    reset_on_double_click(&response, setter, parameter);
}

/// A number that is the same for every frame of one drag.
pub fn gesture(ui: &Ui) -> Option<u64> {
    ui.input(|input| input.pointer.press_start_time()).map(|seconds| (1e3 * seconds) as u64)
}

/// The face of a value to drag.
pub struct BarFace<'a> {
    pub label: &'a str,
    /// For a screen reader.
    pub name: &'a str,
    pub shown: &'a str,
    pub share: f32,
    /// It is filled from its middle.
    pub is_centred: bool,
    pub width: f32,
    pub tip: &'a str,
}

impl BarFace<'_> {
    pub fn show(self, ui: &mut Ui) -> Response {
        let Self { label, name, shown, share, is_centred, width, tip } = self;
        let size = vec2(width, ui.spacing().interact_size.y);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, share.into(), name));

        let origin = if is_centred { 0.5 } else { 0.0 };
        let [from, to] =
            [share.min(origin), share.max(origin)].map(|share| rect.left() + share * rect.width());
        ui.painter().rect_filled(rect, CORNER, if response.hovered() { HOVER } else { CONTROL });
        if to > from {
            ui.painter().rect_filled(rect.with_min_x(from).with_max_x(to), CORNER, TEAL);
        }
        let (margin, align) =
            if label.is_empty() { (1.0, Align::Center) } else { (7.0, Align::Max) };
        let inside = rect.shrink2(vec2(margin, 0.0));
        text(ui, inside, Align::Min, label, theme::body(), TEXT);
        text(ui, inside, align, shown, theme::figures(), TEXT);
        response
            .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
            .on_hover_text(format!("{tip}\nDrag to change; double-click to reset."))
    }
}

/// The face of a list that drops down.
pub struct Menu<'a> {
    pub name: &'a str,
    pub shown: &'a str,
    pub width: f32,
    pub tip: &'a str,
}

impl Menu<'_> {
    /// Returns the choice that was made, which for a double click is `default`.
    pub fn show<T: Copy + PartialEq>(
        self,
        ui: &mut Ui,
        (current, default): (T, T),
        choices: impl FnOnce() -> Vec<(T, String)>,
    ) -> Option<T> {
        let (rect, response) =
            ui.allocate_exact_size(vec2(self.width, ui.spacing().interact_size.y), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, self.name));
        ui.painter().rect_filled(rect, CORNER, if response.hovered() { HOVER } else { CONTROL });
        text(
            ui,
            rect.with_min_x(rect.left() + 7.0).with_max_x(rect.right() - 17.0),
            Align::Min,
            self.shown,
            theme::body(),
            TEXT,
        );
        let arrow = [(-4.0, -2.0), (4.0, -2.0), (0.0, 3.0)]
            .map(|(x, y)| rect.right_center() + vec2(x - 10.0, y));
        ui.painter().add(egui::Shape::convex_polygon(arrow.into(), MUTED, egui::Stroke::NONE));

        let mut chosen = response.double_clicked().then_some(default);
        egui::Popup::menu(&response).show(|ui| {
            ui.set_min_width(self.width);
            egui::ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0).show(
                ui,
                |ui| {
                    for (value, label) in choices() {
                        let row = ui.selectable_label(value == current, label);
                        if value == current && response.clicked() {
                            row.scroll_to_me(Some(Align::Center));
                        }
                        chosen = chosen.or(row.clicked().then_some(value));
                    }
                },
            );
        });
        response.on_hover_text(self.tip);
        chosen
    }
}

/// Gives one of egui's own widgets a name for screen readers.
pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// A line of text to type.
pub fn field(ui: &mut Ui, text: &mut String, (hint, width): (&str, f32), tip: &str) -> Response {
    let edit = egui::TextEdit::singleline(text)
        .hint_text(hint)
        .desired_width(width)
        .margin(vec2(7.0, 5.0));
    named(ui.add(edit), hint).on_hover_text(tip)
}

/// A paragraph in the middle of what room is left.
pub fn empty_state(ui: &mut Ui, sentence: &str) {
    ui.add_space((ui.available_height() / 2.0 - 24.0).max(0.0));
    ui.vertical_centered(|ui| ui.label(egui::RichText::new(sentence).color(MUTED)));
}
