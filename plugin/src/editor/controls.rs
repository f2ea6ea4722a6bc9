//! The panel's controls. Each has a tooltip, and tells the host when a gesture begins and ends.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, Param};

use super::input;
use super::menu::Menu;
use super::setter::Setter;
use super::theme::{self, CONTROL, CORNER, CYAN, HOVER, MUTED, NIGHT, ROW, TEAL, TEXT};

const SMALLEST_TYPE_POINTS: f32 = 9.5;
const IDLE_OPACITY: f32 = 0.4;

fn reset_if_asked<P: Param>(response: &Response, setter: &Setter, parameter: &P) {
    if input::is_reset(response) {
        setter.set(parameter, parameter.default_plain_value());
    }
}

/// One line, in smaller type if it would not fit, and only then cut short. Returns its width.
pub fn text(ui: &Ui, rect: Rect, align: Align, text: &str, font: FontId, colour: Color32) -> f32 {
    let natural_width = ui.painter().layout_no_wrap(text.into(), font.clone(), colour).size().x;
    let mut font = font;
    if natural_width > rect.width() {
        // In half points, so that few sizes are ever made.
        let fitting = (2.0 * font.size * (rect.width() - 1.0) / natural_width).floor() / 2.0;
        font.size = fitting.max(SMALLEST_TYPE_POINTS);
    }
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
    input::keep_in_view(&response);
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

pub fn switch(ui: &mut Ui, label: &str, is_on: &mut bool, tip: &str) {
    *is_on ^= lamp(ui, label, label, None, is_on.then_some(CYAN)).on_hover_text(tip).clicked();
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

pub fn toggle(ui: &mut Ui, setter: &Setter, parameter: &BoolParam, label: &str, tip: &str) {
    coloured_toggle(ui, setter, parameter, (label, None, CYAN), tip);
}

/// The look is a label, a width and a colour.
pub fn coloured_toggle(
    ui: &mut Ui,
    setter: &Setter,
    parameter: &BoolParam,
    look: (&str, Option<f32>, Color32),
    tip: &str,
) {
    let response = lamp(ui, look.0, parameter.name(), look.1, parameter.value().then_some(look.2))
        .on_hover_text(tip);
    if response.clicked() {
        setter.set(parameter, !parameter.value());
    }
    reset_if_asked(&response, setter, parameter);
}

/// One value of a parameter, among others beside it.
pub fn option<P: Param>(
    ui: &mut Ui,
    setter: &Setter,
    parameter: &P,
    value: P::Plain,
    (label, width): (&str, Option<f32>),
    tip: &str,
) {
    let lit = (parameter.modulated_plain_value() == value).then_some(CYAN);
    let response =
        lamp(ui, label, &format!("{}: {label}", parameter.name()), width, lit).on_hover_text(tip);
    if response.clicked() {
        setter.set(parameter, value);
    }
    reset_if_asked(&response, setter, parameter);
}

/// Every value of a choice, side by side, each with its tip.
pub fn options<T: Enum + PartialEq>(
    ui: &mut Ui,
    setter: &Setter,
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
    setter: &Setter,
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
        setter.set(parameter, T::from_index(index));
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

/// A value to drag. Shift makes it finer.
pub fn bar<P: Param>(
    ui: &mut Ui,
    setter: &Setter,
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
    drive(&face.show(ui), setter, parameter, share, |share| share);
}

/// Passes a control's drags and keys to a parameter. `place` is where a share of the control lies
/// in the parameter's range.
pub fn drive<P: Param>(
    response: &Response,
    setter: &Setter,
    parameter: &P,
    share: f32,
    place: impl Fn(f32) -> f32,
) {
    let step = 1.0 / parameter.step_count().unwrap_or(100) as f32;
    if response.drag_started() {
        setter.host.begin_set_parameter(parameter);
    }
    match input::moved_share(response, share, step).map(place) {
        Some(position) if response.dragged() => setter.slide(parameter, position),
        Some(position) => setter.set(parameter, parameter.preview_plain(position)),
        None => {}
    }
    if response.drag_stopped() {
        setter.host.end_set_parameter(parameter);
    }
    reset_if_asked(response, setter, parameter);
}

/// Dims controls that change nothing at present. They can still be set.
pub fn idle_unless(ui: &mut Ui, is_heard: bool, controls: impl FnOnce(&mut Ui)) {
    let opacity = ui.opacity();
    ui.set_opacity(if is_heard { opacity } else { opacity.min(IDLE_OPACITY) });
    controls(ui);
    ui.set_opacity(opacity);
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
        input::keep_in_view(&response);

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
        let taken = text(ui, inside, align, shown, theme::figures(), TEXT);
        let beside = inside.with_max_x(inside.right() - taken - 3.0);
        text(ui, beside, Align::Min, label, theme::body(), TEXT);
        response
            .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
            .on_hover_text(format!("{tip}\nDrag it, or use the arrow keys."))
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
