//! What every view is drawn from, and the file dialog that they share.

use super::setter::Setter;
use crate::parameters::{DeviceChoice, DriverChoices, LaterDevice};
use crate::state::BankChange;
use crate::state::Export;
use halfdome_core::Generation;
use halfdome_core::{EditCommand, Subject};
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Ui, vec2};
use egui_file::FileDialog;
use halfdome_core::modulation::Macro;
use halfdome_core::{Bank, ClipSummary, Layer, Portrait, Preset, Settings, VoiceView};

use crate::parameters::Parameters;
use crate::state::{InstanceState, Load, PartChange, Session, Target, Task};
use crate::{library, setup};

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Play,
    Layers,
    Edit,
    Design,
    Parts,
    Machine,
    Clip,
    Pads,
    Game,
}

/// What a file is being chosen for.
#[derive(Clone, Copy, PartialEq)]
pub enum Errand {
    AddFolder,
    OpenFile,
    SaveSetup,
    ExportFolder,
    Roms,
    Sample(Subject, EditCommand),
}

/// What is worked out from the session, only when it or the settings change.
pub struct Derived {
    pub session: Arc<Session>,
    pub settings: Settings,
    pub bank: Option<Bank>,
    pub clip: Option<Result<ClipSummary, String>>,
}

/// The choices that belong to the panel alone.
pub struct Choices {
    pub tab: Tab,
    pub part: usize,
    /// Of that part's preset. It may be past the last.
    pub layer: usize,
    pub export_folder: PathBuf,
    /// `None` exports every part.
    pub export_part: Option<usize>,
    /// What the user has begun to drag out of the window.
    pub dragged: Option<Export>,
    pub dialog: Option<(Errand, FileDialog)>,
}

/// What every view is drawn from.
pub struct Scene<'a> {
    pub parameters: &'a Parameters,
    pub state: &'a InstanceState,
    pub setter: &'a Setter<'a>,
    pub derived: &'a Derived,
    pub portrait: &'a Portrait,
    pub live_voices: Vec<VoiceView>,
    pub clip_voices: Vec<VoiceView>,
    /// Those of the chosen part's layers.
    pub layer_voices: Vec<VoiceView>,
    pub choices: &'a mut Choices,
}

impl Derived {
    /// The layer that these choices come to, with its place, if the part has a preset.
    pub fn layer(&self, choices: &Choices) -> Option<(usize, &Layer)> {
        let layers = &self.session.rack.presets[choices.part].as_ref()?.layers;
        let index = choices.layer.min(layers.len().checked_sub(1)?);
        Some((index, &layers[index]))
    }
}

impl<'a> Scene<'a> {
    /// The chosen part's.
    pub fn preset(&self) -> Option<&'a Preset> {
        self.derived.session.rack.presets[self.choices.part].as_ref()
    }

    pub fn layer(&self) -> Option<(usize, &'a Layer)> {
        self.derived.layer(self.choices)
    }

    /// Whose bank the chosen part plays.
    pub fn target(&self) -> Target {
        match self.layer() {
            Some((index, _)) => Target::Layer { part: self.choices.part, index },
            None => Target::Shared(self.derived.settings.device),
        }
    }

    pub fn change_part(&self, change: PartChange) {
        self.state.tasks.ask(Task::Part { part: self.choices.part, change, is_played: false });
    }

    pub fn change_part_and_play(&self, change: PartChange) {
        self.state.tasks.ask(Task::Part { part: self.choices.part, change, is_played: true });
    }

    /// The new one is heard as it was made, wherever the macros were.
    pub fn replace_preset(&self, change: PartChange) {
        self.rest_macros();
        self.change_part_and_play(change);
    }

    /// The chosen part goes back to the shared machine.
    pub fn leave_preset(&self) {
        if self.preset().is_some() {
            self.change_part(PartChange::Shared);
        }
    }

    pub fn rest_macros(&self) {
        let knobs = self.parameters.macros[self.choices.part].all();
        for knob in knobs.into_iter().filter(|knob| knob.value() != Macro::AT_REST) {
            self.setter.set(knob, Macro::AT_REST);
        }
    }

    /// True if the chosen part's preset no longer sounds as it was opened or saved.
    pub fn is_preset_changed(&self) -> bool {
        let Some(preset) = self.preset() else { return false };
        let positions = self.parameters.macros[self.choices.part].positions();
        let is_moved = |(knob, position): (&Macro, f32)| {
            !knob.name.is_empty() && (Macro::share(knob.value, position) - knob.value).abs() > 1e-4
        };
        preset.is_changed || preset.macros.iter().zip(positions).any(is_moved)
    }

    pub fn program(&self, part: usize) -> u8 {
        self.parameters.program(part)
    }

    pub fn choose_device(&self, device: halfdome_core::Device) {
        let later = LaterDevice::of(device);
        if self.parameters.later_device.value() != later {
            self.setter.set(&self.parameters.later_device, later);
        }
        if later == LaterDevice::None && self.parameters.device.value().0 != device {
            self.setter.set(&self.parameters.device, DeviceChoice(device));
        }
    }

    pub fn choose_driver(&self, driver: Option<Generation>) {
        if self.parameters.chosen_driver() != driver {
            let DriverChoices(first, later, sci0) = DriverChoices::of(driver);
            self.setter.set(&self.parameters.driver, first);
            self.setter.set(&self.parameters.later_driver, later);
            self.setter.set(&self.parameters.sci0_driver, sci0);
        }
    }

    /// The bank whose program numbers the player chooses from.
    pub fn naming_bank(&self) -> Option<&Bank> {
        self.derived.session.rack.map.as_ref().or(self.derived.bank.as_ref())
    }

    /// True if the device is the MT-32, and there are ROM images for it.
    pub fn is_mt32_itself(&self) -> bool {
        self.derived.settings.device.info().is_mt32() && self.derived.session.rack.roms.is_some()
    }

    pub fn has_drums(&self) -> bool {
        let in_bank = self.derived.bank.as_ref().is_some_and(Bank::has_drums);
        in_bank || self.derived.settings.device.info().has_noise()
    }

    pub fn program_name(&self, program: u8) -> String {
        match self.naming_bank().map(|bank| bank.label(program)) {
            Some(Some(label)) if !label.name.is_empty() => format!("{program}  {label}"),
            Some(None) => format!("{program}  (not in this bank)"),
            _ => format!("Program {program}"),
        }
    }

    pub fn browse(&mut self, errand: Errand) {
        let presets = library::saved_folder(&self.state.library.lock().folder);
        let mut dialog =
            match errand {
                Errand::AddFolder => FileDialog::select_folder()
                    .title("Choose a game's folder, or a folder of games"),
                Errand::OpenFile => FileDialog::open_file()
                    .title("Choose an archive, bank, sound, preset or SoundFont"),
                Errand::Roms => FileDialog::open_file()
                    .title("Choose one of the MT-32's ROM images, or their zip"),
                Errand::Sample(..) => FileDialog::open_file().title("Choose a WAV or FLAC file"),
                Errand::ExportFolder => FileDialog::select_folder().title("Export to"),
                Errand::SaveSetup => FileDialog::save_file()
                    .title("Save a setup")
                    .default_filename(format!("My setup.{}", setup::EXTENSION)),
            };
        let start = if errand == Errand::SaveSetup {
            std::fs::create_dir_all(&presets).ok();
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
    pub fn open(&self, path: PathBuf) {
        self.state.tasks.ask(match path.extension() {
            _ if library::is_preset(&path) => {
                return self.replace_preset(PartChange::Open(path));
            }
            _ if library::is_setup(&path) => Task::OpenSetup(path),
            Some(extension) if extension.eq_ignore_ascii_case("sf2") => {
                Task::Load(Load::SoundFont(Some(path)), None)
            }
            Some(extension) if extension.eq_ignore_ascii_case("rom") => {
                Task::Load(Load::Roms(path), None)
            }
            _ => Task::Add(path),
        });
    }

    pub fn run_dialog(&mut self, ui: &Ui) {
        let Some((errand, mut dialog)) = self.choices.dialog.take() else { return };
        let chosen = dialog
            .show(ui.ctx())
            .selected()
            .then(|| dialog.path().unwrap_or(dialog.directory()).to_owned());
        match (chosen, errand) {
            (None, _) => self.choices.dialog = dialog.visible().then_some((errand, dialog)),
            (Some(path), Errand::AddFolder | Errand::OpenFile) => self.open(path),
            (Some(path), Errand::Sample(subject, command)) => {
                let change = BankChange::LoadSample(subject, command, path);
                self.state.tasks.ask(Task::Edit(self.target(), change));
            }
            (Some(path), Errand::Roms) => self.state.tasks.ask(Task::Load(Load::Roms(path), None)),
            (Some(path), Errand::ExportFolder) => self.choices.export_folder = path,
            (Some(path), Errand::SaveSetup) => {
                self.state.tasks.ask(Task::SaveSetup(if library::is_setup(&path) {
                    path
                } else {
                    path.with_added_extension(setup::EXTENSION)
                }));
            }
        }
    }
}
