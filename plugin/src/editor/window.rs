//! The panel's window in the host.
//!
//! The framework fixes a window's size before state is restored, and never saves it. So its
//! editor is made afresh, from the saved size and zoom, each time the host opens one.

use std::error::Error;
use std::sync::Arc;

use crossbeam_utils::atomic::AtomicCell;
use keyboard_types::{Key, NamedKey};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::resizable_window::ResizableWindow;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    create_egui_editor,
};

use super::farewell::{Farewell, Presence};
use super::panel::{FRAME_TIME, Panel};
use super::setter::Setter;
use crate::drag::Dragger;
use crate::parameters::Parameters;
use crate::state::View;

pub struct Window {
    parameters: Arc<Parameters>,
    /// The system's scale, once a window has learnt it.
    scale: Arc<AtomicCell<f64>>,
    farewell: Farewell,
}

impl Window {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, scale: Arc::new(1.0.into()), farewell: Farewell::new() }
    }

    fn view(&self) -> View {
        *self.parameters.state.view.lock()
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let view = self.view();
        let state =
            EguiEditorState::from_size(LogicalSize::new(view.width, view.height), view.zoom);
        let settings = EguiNiceSettings::new()
            .with_tile("Halfdome")
            .with_resize_hint(self.resize_hint())
            .with_repaint_poll_interval(FRAME_TIME);
        let repaint = self.parameters.state.repaint.clone();
        let app = App {
            parameters: self.parameters.clone(),
            scale: self.scale.clone(),
            open: None,
            dragger: Dragger::default(),
            presence: self.farewell.presence(),
        };
        let editor = create_egui_editor(state, repaint, settings, app)
            .ok_or("the editor could not be made")?;
        editor.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let View { width, height, zoom } = self.view();
        NativeSize::from_size(
            LogicalSize::new(width * zoom, height * zoom).into(),
            self.scale.load(),
        )
    }

    /// The limit is fixed while a window is open, so it is the one for the smallest zoom. A window
    /// that is too small for its zoom scrolls.
    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(
            0.75 * View::SMALLEST.width,
            0.75 * View::SMALLEST.height,
        ))
    }
}

struct App {
    parameters: Arc<Parameters>,
    scale: Arc<AtomicCell<f64>>,
    open: Option<(Panel, GuiContext)>,
    dragger: Dragger,
    presence: Presence,
}

/// All others go to the host, so that the space bar starts its transport.
fn keys_in_use(context: &egui::Context) -> KeyCapture {
    use NamedKey::*;
    if context.text_edit_focused() {
        return KeyCapture::CaptureAll;
    }
    let mut keys: Vec<Key> = [ArrowUp, ArrowDown, Tab].map(Key::Named).into();
    if context.input(|input| input.modifiers.command) {
        keys.extend(["z", "Z", "y", "s", "f"].map(|letter| Key::Character(letter.into())));
    }
    if context.memory(|memory| memory.focused().is_some()) {
        let for_a_control = [
            ArrowLeft, ArrowRight, PageUp, PageDown, Home, End, Enter, Escape, Delete, Backspace,
            F10,
        ];
        keys.extend(for_a_control.map(Key::Named));
    }
    KeyCapture::CaptureKeys(keys)
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        _frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        #[cfg(not(any(windows, target_os = "macos")))]
        if let Err(cause) = super::first_frame::announce_as_mapped(_frame) {
            nice_plug::nice_warn!("The window may stay blank: {cause}");
        }
        std::mem::take(&mut self.presence).stay_with_thread();
        self.open = Some((Panel::new(self.parameters.clone(), &context), host));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let Some((panel, host)) = &mut self.open else { return };
        let size = ui.clip_rect().size();
        let smallest = egui::vec2(View::SMALLEST.width, View::SMALLEST.height);
        *self.parameters.state.view.lock() =
            View { width: size.x.round(), height: size.y.round(), zoom: ui.ctx().zoom_factor() }
                .within_reason();
        ResizableWindow::new("halfdome").min_size(smallest).show(ui, |ui| {
            if (size - smallest).min_elem() > -2.0 {
                return panel.show(ui, ui.clip_rect(), &host.param_setter());
            }
            ui.painter().rect_filled(ui.clip_rect(), 0.0, super::theme::NIGHT);
            egui::ScrollArea::both().show(ui, |ui| {
                let (rect, _) = ui.allocate_exact_size(size.max(smallest), egui::Sense::hover());
                panel.show(ui, rect, &host.param_setter());
            });
        });

        if let Some(export) = panel.choices.dragged.take() {
            self.dragger.start(export, frame, &self.parameters);
        }
        self.dragger.follow(ui.ctx(), frame, &self.parameters);
        if self.parameters.state.fit.is_handed_over.take() {
            let setter = Setter { host: &host.param_setter(), parameters: &self.parameters };
            setter.set(&self.parameters.clip_follows_host, false);
        }
        frame.set_key_capture(keys_in_use(ui.ctx()));
    }

    fn resized(&mut self, size: WindowSize) {
        self.scale.store(size.scale_factor);
    }
}
