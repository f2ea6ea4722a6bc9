//! The whole panel: what it derives from the session, and where each view goes.

use std::sync::Arc;

use egui::{Rect, Ui};
use halfdome_core::modulation::Target;
use halfdome_core::{Layer, Portrait, Rack};
use nice_plug::prelude::ParamSetter;

use super::design::Designer;
use super::editing::Editing;
use super::game::GameView;
use super::layout::{area, card, cut_bottom, cut_top, side_width};
use super::preset_bar::PresetBar;
use super::scene::{Choices, Derived, Scene, Tab};
use super::setter::Setter;
use super::theme::{self, GAP};
use super::{
    browser, clip, controls, device, header, input, keyboard, layers, pads, parts, play, status,
    voices,
};
use crate::library;
use crate::parameters::Parameters;
use crate::state::{Task, View};

pub const FRAME_TIME: std::time::Duration = std::time::Duration::from_millis(25);

/// What a portrait is of: a part's layer, or else a program.
type Portrayed = (Option<[usize; 2]>, u8);

pub struct Panel {
    parameters: Arc<Parameters>,
    derived: Option<Derived>,
    portrait: Option<(Portrayed, Portrait)>,
    pub choices: Choices,
    browser: browser::Browser,
    preset_bar: PresetBar,
    views: Views,
    keyboard: keyboard::Keyboard,
    meter: [f32; 2],
    fallback_fonts: super::fonts::Fallback,
}

/// The tabs that remember something.
#[derive(Default)]
struct Views {
    editing: Editing,
    game: GameView,
    designer: Designer,
}

fn portrait_of(layer: &Layer) -> Portrait {
    let mut alone = Rack::default();
    alone.banks.extend(layer.instrument.bank.clone());
    let mut portrait = alone.portrait(&layer.settings(), 0);
    // Drums have pitches of their own, and periodic noise goes below the tones.
    let modulation = &layer.modulation;
    if !modulation.drums.is_empty() && !layer.instrument.is_kit {
        portrait.key_ranges = modulation.drums.iter().map(|drum| drum.key..=drum.key).collect();
    } else if modulation.targets().any(|target| target == Target::Waveform && target.suits(layer)) {
        portrait.key_ranges = vec![0..=127];
    }
    portrait
}

impl Panel {
    /// For a window that has just opened.
    pub fn new(parameters: Arc<Parameters>, context: &egui::Context) -> Self {
        theme::install(context);
        // Ctrl+Q is the host's. Obeyed here, it would leave the host with an empty window.
        context.options_mut(|options| options.quit_shortcuts.clear());
        parameters.state.tasks.ask(Task::Recall);
        let export_folder = library::exports_folder();
        let choices = Choices {
            tab: Tab::Play,
            part: 0,
            layer: 0,
            export_folder,
            export_part: None,
            dragged: None,
            dialog: None,
        };
        Self {
            parameters,
            derived: None,
            portrait: None,
            choices,
            browser: Default::default(),
            preset_bar: PresetBar::default(),
            views: Views::default(),
            keyboard: Default::default(),
            meter: [0.0; 2],
            fallback_fonts: Default::default(),
        }
    }

    fn derive(&mut self) {
        let session = self.parameters.state.session.current();
        let mut settings = self.parameters.settings();
        // The mixer changes nothing that is derived, and moves all the time.
        settings.gain = 1.0;
        settings.parts = Default::default();
        settings.expression = Default::default();
        settings.launching = Default::default();
        settings.hardware.stereo_width = 1.0;
        let is_current = |derived: &Derived| {
            Arc::ptr_eq(&derived.session, &session) && derived.settings == settings
        };
        if !self.derived.as_ref().is_some_and(is_current) {
            let clip = session
                .rack
                .clip
                .as_ref()
                .map(|_| session.rack.summary(&settings).map_err(|cause| cause.to_string()));
            self.derived = Some(Derived {
                bank: session.rack.bank(settings.device),
                session: session.clone(),
                settings,
                clip,
            });
            self.portrait = None;
        }
        let program = self.parameters.program(self.choices.part);
        let layer = self.derived.as_ref().and_then(|derived| derived.layer(&self.choices));
        let subject = (layer.map(|(index, _)| [self.choices.part, index]), program);
        if self.portrait.as_ref().is_none_or(|portrait| portrait.0 != subject) {
            let portrait = match layer {
                Some((_, layer)) => portrait_of(layer),
                None => session.rack.portrait(&settings, program),
            };
            self.portrait = Some((subject, portrait));
        }
    }

    /// Only an editor can move a parameter, so the workers leave that to it.
    fn set_waiting_parameters(setter: &Setter) {
        let state = &setter.parameters.state;
        let setup = state.library.lock().setup_to_set.take();
        if let Some(setup) = setup {
            setter.set_from(&setup);
        }
        let taken_back = std::mem::take(&mut state.history.lock().to_set);
        for setting in taken_back {
            setter.parameters.apply(setting, setter.host);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, window: Rect, host: &ParamSetter) {
        let parameters = self.parameters.clone();
        let setter = &Setter { host, parameters: &parameters };
        Self::set_waiting_parameters(setter);
        if input::begins_gesture(ui) {
            parameters.state.tasks.begin_gesture();
        }
        // Each frame, since a window that is closing may say otherwise after this one has opened.
        self.parameters.state.audio.monitor.set_watched(true);
        if self.parameters.state.capture.has_ended() {
            self.parameters.state.tasks.ask(Task::Wake);
        }
        self.derive();
        let Some(derived) = &self.derived else { return };
        let Some((_, portrait)) = &self.portrait else { return };
        let parameters = &*parameters;
        let state = &parameters.state;
        let choices = &mut self.choices;
        let monitor = &state.audio.monitor;
        monitor.watch_part(choices.part as u8);
        let layer_count = derived.session.rack.presets[choices.part]
            .as_ref()
            .map_or(0, |preset| preset.layers.len());
        let scene = &mut Scene {
            parameters,
            state,
            setter,
            derived,
            portrait,
            live_voices: monitor.live_voices(),
            clip_voices: monitor.clip_voices(),
            layer_voices: (0..layer_count).flat_map(|layer| monitor.layer_voices(layer)).collect(),
            choices,
        };

        ui.painter().rect_filled(window, 0.0, theme::NIGHT);
        let mut rest = window.shrink(GAP);
        let spare_height = rest.height() - (View::SMALLEST.height - 2.0 * GAP);
        let top = cut_top(&mut rest, 40.0);
        let foot = cut_bottom(&mut rest, 34.0);
        let keys = cut_bottom(&mut rest, 62.0);
        let (side, main) = rest.split_left_right_at_x(rest.left() + side_width(rest.width()));
        rest = main.with_min_x(main.left() + GAP);
        let scopes_height = if scene.choices.tab == Tab::Play { 96.0 } else { 72.0 };
        let scopes = cut_bottom(&mut rest, scopes_height + 0.25 * spare_height);

        // In the order in which Tab goes through them.
        self.browser.show(&mut card(ui, side), scene);
        let middle = header::show(&mut area(ui, top), scene, &mut self.meter);
        self.preset_bar.show(&mut area(ui, middle), scene, &mut self.browser);
        tabs(&mut card(ui, rest), scene, &mut self.views, &mut self.browser);
        voices::show(&mut card(ui, scopes), scene);
        self.keyboard.show(&mut area(ui, keys), scene);
        status::show(&mut area(ui, foot), scene);
        scene.run_dialog(ui);
        input::mark_focus(ui);
        self.fallback_fonts.watch(ui.ctx());

        if !ui.input(|input| input.pointer.any_down()) && state.unreported_edit.take() {
            setter.set_unnoted(&parameters.edit_count, parameters.next_edit_count());
        }
        // Whatever else moves asks for its own frames.
        if self.meter.iter().any(|&level| level > 1e-3) {
            ui.ctx().request_repaint_after(FRAME_TIME);
        }
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.keyboard.let_go(&self.parameters.state);
        self.parameters.state.audio.monitor.set_watched(false);
    }
}

fn tabs(ui: &mut Ui, scene: &mut Scene, views: &mut Views, browser: &mut browser::Browser) {
    let tabs = [
        (Tab::Play, "Play", "The chosen part's sound, with its layers and its macros"),
        (Tab::Layers, "Layers", "Each layer's machine, range, tuning, glide and arpeggio"),
        (Tab::Edit, "Edit", "The instrument itself: its operators, its sample or its envelope"),
        (
            Tab::Design,
            "Design",
            "What moves a layer: sequences, routings, macros, echoes and drums",
        ),
        (Tab::Parts, "Parts", "The sound and the mix of each of the 16 MIDI channels"),
        (
            Tab::Machine,
            "Machine",
            "The machine that parts share as in a game, with its rules and driver",
        ),
        (Tab::Clip, "Clip", "A game's tune: fit it to the song, or drag it onto a track"),
        (Tab::Pads, "Pads", "Sounds that keys launch"),
        (Tab::Game, "Game", "Write sounds and banks for a game, and banks for other programs"),
    ];
    ui.horizontal(|ui| {
        for (tab, name, tip) in tabs {
            if controls::tab(ui, name, scene.choices.tab == tab).on_hover_text(tip).clicked() {
                scene.choices.tab = tab;
            }
        }
    });
    match scene.choices.tab {
        Tab::Parts => parts::show(ui, scene),
        Tab::Play => play::show(ui, scene, browser),
        Tab::Edit => views.editing.show(ui, scene),
        Tab::Machine => device::show(ui, scene),
        Tab::Clip => clip::show(ui, scene),
        Tab::Pads => pads::show(ui, scene),
        Tab::Layers => layers::show(ui, scene),
        Tab::Design => views.designer.show(ui, scene),
        Tab::Game => views.game.show(ui, scene),
    }
}
