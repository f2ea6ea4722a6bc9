//! The instrument panel.

mod browser;
mod catalogue;
mod choice;
mod clip;
mod controls;
mod device;
mod header;
mod instrument;
mod keyboard;
mod parts;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod voices;
mod window;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Rect, Ui, UiBuilder, vec2};
use egui_file::FileDialog;
use halfdome_core::{Bank, ClipSummary, Portrait, Settings, VoiceView};
use nice_plug::prelude::ParamSetter;
pub use window::Window;

use crate::hub::{Hub, NO_PROGRAM};
use crate::parameters::Parameters;
use crate::session::{Session, View};
use crate::worker::{Load, Task};
use crate::{library, preset};
use theme::GAP;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Parts,
    Instrument,
    Clip,
}

/// What a file is being chosen for.
#[derive(Clone, Copy, PartialEq)]
enum Errand {
    AddFolder,
    OpenFile,
    SavePreset,
    ExportFolder,
}

/// What is worked out from the session, only when it or the settings change.
struct Derived {
    session: Arc<Session>,
    settings: Settings,
    bank: Option<Bank>,
    clip: Option<Result<ClipSummary, String>>,
}

/// The choices that belong to the panel alone.
struct Choices {
    tab: Tab,
    part: usize,
    export_folder: PathBuf,
    dialog: Option<(Errand, FileDialog)>,
}

/// What every view is drawn from.
struct Scene<'a> {
    parameters: &'a Parameters,
    hub: &'a Hub,
    setter: &'a ParamSetter<'a>,
    derived: &'a Derived,
    portrait: &'a Portrait,
    live_voices: Vec<VoiceView>,
    clip_voices: Vec<VoiceView>,
    choices: &'a mut Choices,
}

impl Scene<'_> {
    fn program(&self, part: usize) -> u8 {
        program_of(self.parameters, part)
    }

    /// The bank whose program numbers the player chooses from.
    fn naming_bank(&self) -> Option<&Bank> {
        self.derived.session.rack.map.as_ref().or(self.derived.bank.as_ref())
    }

    fn has_drums(&self) -> bool {
        let in_bank = self.derived.bank.as_ref().is_some_and(Bank::has_drums);
        in_bank || self.derived.settings.device.info().has_noise()
    }

    fn program_name(&self, program: u8) -> String {
        match self
            .naming_bank()
            .and_then(|bank| bank.programs().iter().find(|entry| entry.0 == program))
        {
            Some((_, name)) if !name.is_empty() => format!("{program}  {name}"),
            None if self.naming_bank().is_some() => format!("{program}  (not in this bank)"),
            _ => format!("Program {program}"),
        }
    }

    fn browse(&mut self, errand: Errand) {
        let presets = library::presets_folder(&self.hub.library.lock().folder);
        let mut dialog =
            match errand {
                Errand::AddFolder => FileDialog::select_folder()
                    .title("Choose a game's folder, or a folder of games"),
                Errand::OpenFile => FileDialog::open_file()
                    .title("Choose an archive, bank, sound, preset or SoundFont"),
                Errand::ExportFolder => FileDialog::select_folder().title("Export to"),
                Errand::SavePreset => {
                    std::fs::create_dir_all(&presets).ok();
                    FileDialog::save_file()
                        .title("Save a preset")
                        .default_filename(format!("My preset.{}", preset::EXTENSION))
                }
            };
        let start = if errand == Errand::SavePreset {
            presets
        } else {
            std::env::home_dir().unwrap_or_default()
        };
        dialog = dialog
            .initial_path(start)
            .default_size(vec2(560.0, 380.0))
            .anchor(egui::Align2::CENTER_CENTER, vec2(0.0, 0.0))
            .show_rename(false);
        dialog.open();
        self.choices.dialog = Some((errand, dialog));
    }

    /// Takes any path that the user offers.
    fn open(&self, path: PathBuf) {
        self.hub.ask(match path.extension() {
            _ if library::is_preset(&path) => Task::OpenPreset(path),
            Some(extension) if extension.eq_ignore_ascii_case("sf2") => {
                Task::Load(Load::SoundFont(Some(path)), None)
            }
            _ => Task::Add(path),
        });
    }

    fn run_dialog(&mut self, ui: &Ui) {
        let Some((errand, mut dialog)) = self.choices.dialog.take() else { return };
        let chosen = dialog
            .show(ui.ctx())
            .selected()
            .then(|| dialog.path().unwrap_or(dialog.directory()).to_owned());
        match (chosen, errand) {
            (None, _) => self.choices.dialog = dialog.visible().then_some((errand, dialog)),
            (Some(path), Errand::AddFolder | Errand::OpenFile) => self.open(path),
            (Some(path), Errand::ExportFolder) => self.choices.export_folder = path,
            (Some(path), Errand::SavePreset) => {
                self.hub.ask(Task::SavePreset(if library::is_preset(&path) {
                    path
                } else {
                    path.with_added_extension(preset::EXTENSION)
                }));
            }
        }
    }
}

fn program_of(parameters: &Parameters, part: usize) -> u8 {
    let by_midi = parameters.hub.midi_programs[part].load(Relaxed);
    if by_midi == NO_PROGRAM { parameters.programs()[part] } else { by_midi }
}

pub struct Panel {
    parameters: Arc<Parameters>,
    derived: Option<Derived>,
    portrait: Option<(u8, Portrait)>,
    choices: Choices,
    browser: browser::Browser,
    keyboard: keyboard::Keyboard,
    meter: [f32; 2],
}

impl Panel {
    /// For a window that has just opened.
    fn new(parameters: Arc<Parameters>, context: &egui::Context) -> Self {
        theme::install(context);
        // Ctrl+Q is the host's. Obeyed here, it would leave the host with an empty window.
        context.options_mut(|options| options.quit_shortcuts.clear());
        parameters.hub.ask(Task::Recall);
        let export_folder = library::exports_folder();
        let choices = Choices { tab: Tab::Parts, part: 0, export_folder, dialog: None };
        Self {
            parameters,
            derived: None,
            portrait: None,
            choices,
            browser: Default::default(),
            keyboard: Default::default(),
            meter: [0.0; 2],
        }
    }

    fn derive(&mut self) {
        let session = self.parameters.hub.session();
        let mut settings = self.parameters.settings();
        // The mixer changes nothing that is derived, and moves all the time.
        settings.gain = 1.0;
        settings.parts = Default::default();
        settings.hardware.stereo_width = 1.0;
        if !self.derived.as_ref().is_some_and(|derived| {
            Arc::ptr_eq(&derived.session, &session) && derived.settings == settings
        }) {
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
        let program = program_of(&self.parameters, self.choices.part);
        if self.portrait.as_ref().is_none_or(|portrait| portrait.0 != program) {
            self.portrait = Some((program, session.rack.portrait(&settings, program)));
        }
    }

    fn show(&mut self, ui: &mut Ui, window: Rect, setter: &ParamSetter) {
        let preset = self.parameters.hub.library.lock().preset_to_set.take();
        if let Some(preset) = preset {
            preset.set_parameters(&self.parameters, setter);
        }
        // Each frame, since a window that is closing may say otherwise after this one has opened.
        self.parameters.hub.monitor.set_watched(true);
        self.derive();
        let (Some(derived), Some((_, portrait)), parameters) =
            (&self.derived, &self.portrait, &*self.parameters)
        else {
            return;
        };
        let hub = &parameters.hub;
        let choices = &mut self.choices;
        let scene = &mut Scene {
            parameters,
            hub,
            setter,
            derived,
            portrait,
            live_voices: hub.monitor.live_voices(),
            clip_voices: hub.monitor.clip_voices(),
            choices,
        };

        ui.painter().rect_filled(window, 0.0, theme::NIGHT);
        let mut rest = window.shrink(GAP);
        let spare_height = rest.height() - (View::SMALLEST.height - 2.0 * GAP);
        header::show(&mut area(ui, cut_top(&mut rest, 40.0)), scene, &mut self.meter);
        status::show(&mut area(ui, cut_bottom(&mut rest, 34.0)), scene);
        self.keyboard.show(&mut area(ui, cut_bottom(&mut rest, 62.0)), scene);
        let (side, main) = rest.split_left_right_at_x(rest.left() + side_width(rest.width()));
        rest = main.with_min_x(main.left() + GAP);
        self.browser.show(&mut card(ui, side), scene);
        device::show(&mut card(ui, cut_top(&mut rest, 110.0)), scene);
        voices::show(&mut card(ui, cut_bottom(&mut rest, 96.0 + 0.35 * spare_height)), scene);
        tabs(&mut card(ui, rest), scene);
        scene.run_dialog(ui);

        let busy = hub.activity.lock().is_some()
            || !scene.clip_voices.is_empty()
            || self.meter.iter().any(|&level| level > 1e-3);
        ui.ctx().request_repaint_after(std::time::Duration::from_millis(if busy {
            25
        } else {
            80
        }));
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.keyboard.let_go(&self.parameters.hub);
        self.parameters.hub.monitor.set_watched(false);
    }
}

fn tabs(ui: &mut Ui, scene: &mut Scene) {
    let tabs = [
        (Tab::Parts, "Parts", "The program and mix of each of the 16 MIDI channels"),
        (Tab::Instrument, "Instrument", "What the chosen part's program is made of"),
        (Tab::Clip, "Clip", "A game's tune: play it, or export it"),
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
        Tab::Instrument => instrument::show(ui, scene),
        Tab::Clip => clip::show(ui, scene),
    }
}

fn side_width(whole: f32) -> f32 {
    (0.25 * whole).min(340.0).round()
}

fn cut_top(rest: &mut Rect, height: f32) -> Rect {
    let top = rest.with_max_y(rest.top() + height.round());
    rest.min.y = top.bottom() + GAP;
    top
}

fn cut_bottom(rest: &mut Rect, height: f32) -> Rect {
    let bottom = rest.with_min_y(rest.bottom() - height.round());
    rest.max.y = bottom.top() - GAP;
    bottom
}

fn area(ui: &mut Ui, rect: Rect) -> Ui {
    let mut child = ui.new_child(
        UiBuilder::new().max_rect(rect).layout(egui::Layout::top_down(egui::Align::Min)),
    );
    child.set_clip_rect(rect.expand(2.0).intersect(ui.clip_rect()));
    child
}

/// A raised panel, and the room inside it.
fn card(ui: &mut Ui, rect: Rect) -> Ui {
    ui.painter().rect_filled(rect, 6.0, theme::PANEL);
    area(ui, rect.shrink2(vec2(10.0, GAP)))
}
