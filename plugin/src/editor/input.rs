//! What the pointer and the keyboard do to a control. Tab reaches each, and arrows change it.

use egui::{Event, EventFilter, Key, Modifiers, Popup, Response, SetOpenCommand, Ui};

use super::theme;

/// Dragging this far crosses a control's whole range.
const DRAG_POINTS: f32 = 160.0;

/// True in the frame in which a button or a key goes down.
pub fn begins_gesture(ui: &Ui) -> bool {
    let is_press = |event: &Event| {
        matches!(
            event,
            Event::PointerButton { pressed: true, .. }
                | Event::Key { pressed: true, repeat: false, .. }
                | Event::AccessKitActionRequest(_)
        )
    };
    let is_dragging =
        ui.ctx().dragged_id().is_some() && !ui.input(|input| input.pointer.any_pressed());
    !is_dragging && ui.input(|input| input.events.iter().any(is_press))
}

/// How often a key was pressed for the control that has the focus.
pub fn presses(response: &Response, key: Key) -> i32 {
    if !response.has_focus() {
        return 0;
    }
    response.ctx.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as i32
}

/// The steps to the right and upwards that the arrow keys ask of it.
pub fn arrows(response: &Response) -> [i32; 2] {
    // Otherwise they would move the focus.
    let filter =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    response.ctx.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    [[Key::ArrowRight, Key::ArrowLeft], [Key::ArrowUp, Key::ArrowDown]]
        .map(|[more, less]| presses(response, more) - presses(response, less))
}

/// Keeps the unrounded position, so that a stepped value can leave its step.
fn dragged_share(response: &Response, share: f32) -> Option<f32> {
    let context = &response.ctx;
    if response.drag_started() {
        context.data_mut(|data| data.insert_temp(response.id, share));
    }
    let points = response.drag_delta().x - response.drag_delta().y;
    if points == 0.0 {
        return None;
    }
    let fineness = if context.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
    let from = context.data(|data| data.get_temp(response.id)).unwrap_or(share);
    let to = (from + fineness * points / DRAG_POINTS).clamp(0.0, 1.0);
    context.data_mut(|data| data.insert_temp(response.id, to));
    Some(to)
}

/// Where a drag or a key has taken a value, from 0 to 1. An arrow moves it by `step`.
pub fn moved_share(response: &Response, share: f32, step: f32) -> Option<f32> {
    let [right, up] = arrows(response);
    let pages = presses(response, Key::PageUp) - presses(response, Key::PageDown);
    let ends = presses(response, Key::End) - presses(response, Key::Home);
    let change = (right + up) as f32 * step + pages as f32 * step.max(0.1) + ends as f32;
    let typed = (change != 0.0).then(|| (share + change).clamp(0.0, 1.0));
    typed.or_else(|| dragged_share(response, share))
}

/// By a double click, or by Delete.
pub fn is_reset(response: &Response) -> bool {
    response.double_clicked()
        || presses(response, Key::Delete) + presses(response, Key::Backspace) > 0
}

/// Scrolls to a control when Tab reaches it.
pub fn keep_in_view(response: &Response) {
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}

/// A right click opens it, or `is_asked` for the keyboard.
pub fn context_menu(response: &Response, is_asked: bool, contents: impl FnOnce(&mut Ui)) {
    let is_opened = is_asked || response.secondary_clicked();
    let command = (is_opened || response.clicked()).then_some(SetOpenCommand::Bool(is_opened));
    let id = response.id.with("context menu");
    Popup::menu(response).id(id).open_memory(command).show(contents);
}

/// F10, with or without the usual Shift.
pub fn asks_for_menu(response: &Response) -> bool {
    presses(response, Key::F10) > 0
}

/// Draws a ring round the control that has the focus.
pub fn mark_focus(ui: &Ui) {
    let focused = ui.memory(|memory| memory.focused());
    if let Some(response) = focused.and_then(|id| ui.ctx().read_response(id)) {
        let painter = ui.ctx().layer_painter(response.layer_id);
        let ring = (1.5, theme::YELLOW);
        painter.rect_stroke(response.interact_rect, theme::CORNER, ring, egui::StrokeKind::Outside);
    }
}
