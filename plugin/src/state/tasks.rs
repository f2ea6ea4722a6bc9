//! What can be asked of the workers, and the queues that it waits in.

use halfdome_core::LaunchMode;
use halfdome_core::{Edit, EditCommand, Job, Subject};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};
use halfdome_core::modulation::{self, Modulation};
use halfdome_core::{Bank, Device, Entry, Game, Layer, Preset, Rack, Voicing};
use serde::Deserialize;

use super::audio_link::Command;
use super::history::Direction;
use super::roms::RomWish;

pub enum Task {
    /// Changes the session, and then has the new engine do something.
    Load(Load, Option<Command>),
    /// Changes a bank.
    Edit(Target, BankChange),
    /// Changes a part's preset, and then perhaps lets it be heard.
    Part {
        part: usize,
        change: PartChange,
        is_played: bool,
    },
    Retrace(Direction),
    SavePreset(Box<Saving>),
    /// Puts an instrument where every instance can paste it from.
    Copy(Bank, Subject),
    /// A game's file, or a bank.
    Write(Box<Job>, PathBuf),
    OpenSetup(PathBuf),
    SaveSetup(PathBuf),
    /// Reads the remembered library.
    Recall,
    Add(PathBuf),
    Forget(PathBuf),
    /// An instrument's key in the library, and whether it is a favourite.
    Favour(String, bool),
    Export(Export),
    /// Makes the clip as loud on every machine as on the present one, or stops doing so.
    MatchLoudness(bool),
    Wake,
}

impl Task {
    pub fn is_slow(&self) -> bool {
        matches!(
            self,
            Self::Recall
                | Self::Add(_)
                | Self::Forget(_)
                | Self::Export(_)
                | Self::Write(..)
                | Self::MatchLoudness(_)
        )
    }
}

/// A part's preset, on its way to the user's own.
pub struct Saving {
    pub part: usize,
    /// With the name, the category and the macros' values that it is to have.
    pub preset: Preset,
    /// The file that the user has agreed to replace.
    pub replaces: Option<PathBuf>,
}

/// Whose bank is edited.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Shared(Device),
    Layer { part: usize, index: usize },
}

/// An instrument that is to be copied into a layer.
pub struct Pick {
    pub device: Device,
    pub bank: Option<Bank>,
    /// `None` is the kit.
    pub program: Option<u8>,
}

impl Pick {
    pub fn layer(&self) -> Result<Layer, String> {
        Layer::new(self.device, self.bank.as_ref(), self.program).map_err(|cause| cause.to_string())
    }
}

/// A change to what a part plays. The numbers are those of its layers.
pub enum PartChange {
    /// A factory preset's name, or a file.
    Open(PathBuf),
    /// It goes back to the shared machine.
    Shared,
    Only(Pick),
    Add(Pick),
    Instrument(usize, Pick),
    Voicing(usize, Box<Voicing>),
    Modulation(usize, Box<Modulation>),
    /// One more for a layer's drums and targets to choose from.
    FurtherInstrument(usize, Pick),
    /// Gives a target a macro, which rests at `value`.
    Automate {
        layer: usize,
        target: modulation::Target,
        value: i16,
        /// What a part that plays the shared machine is given first.
        stand_in: Option<Box<Layer>>,
    },
    /// This number is a macro's.
    MacroName(usize, String),
    Remove(usize),
}

pub enum BankChange {
    Edit(Subject, Box<Edit>),
    LoadSample(Subject, EditCommand, PathBuf),
    Paste(Subject),
    /// `None` is the whole bank.
    Revert(Option<Subject>),
    Compare(bool),
}

/// A change to the session.
pub enum Load {
    Bank(Bank),
    /// Goes back to a device's built-in bank.
    BuiltIn(Device),
    Map(Option<Bank>),
    /// A sound, with its game's banks.
    Clip(Arc<Game>, Box<Entry>),
    NoClip,
    Pads(PadChange),
    HoldPoint(Option<u8>),
    /// One recording, or else all of a game's, as an instrument for a device.
    Recordings(Arc<Game>, Option<Box<Entry>>, Device),
    SoundFont(Option<PathBuf>),
    /// The MT-32's images at this path, which is then remembered.
    Roms(PathBuf),
    RomWish(RomWish),
    Request(Request),
}

pub enum PadChange {
    /// As many of a game's sounds as there are keys for, with its banks.
    LayOut(Arc<Game>),
    Add(Arc<Game>, Box<Entry>),
    /// `None` is every pad.
    Mode(Option<usize>, LaunchMode),
    Remove(Option<usize>),
}

/// The `open` field of saved state, with which a script loads a file without the editor.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    pub path: Option<PathBuf>,
    /// In place of a path: a factory preset's name, or a file.
    pub preset: Option<PathBuf>,
    /// For the preset, from 1.
    pub part: Option<usize>,
    pub sound: Option<String>,
    #[serde(default, rename = "as")]
    pub role: Role,
    #[serde(default)]
    pub in_background: bool,
    /// What it opens on top of, if not what is loaded.
    #[serde(skip)]
    pub base: Option<Box<Rack>>,
    /// A script that was written for version 1 expects the sound at its own speed.
    #[serde(skip)]
    pub keeps_speed: bool,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// The banks, and the sound as the clip if one is named.
    #[default]
    Game,
    Map,
    Sampler,
    Pads,
    Roms,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ExportKind {
    Midi,
    Wav,
    Stems,
}

/// It goes into a folder, under the clip's name.
#[derive(Clone)]
pub struct Export {
    pub kind: ExportKind,
    pub folder: PathBuf,
    /// `None` is every part that is heard.
    pub part: Option<usize>,
    pub is_dragged: bool,
}

/// One for each worker.
pub type TaskReceivers = [Receiver<Asked>; 2];

pub struct Asked {
    pub task: Task,
    /// How many times the host had restored state by then.
    pub restorings: u64,
    /// The user's gesture that asked for it, if one did.
    pub gesture: Option<u64>,
}

impl Asked {
    pub const WAKE: Self = Self { task: Task::Wake, restorings: 0, gesture: None };
}

pub struct TaskQueues {
    loads: Sender<Asked>,
    /// Scans and exports, which must not hold the loads up.
    slow: Sender<Asked>,
    closing: AtomicBool,
    restorings: AtomicU64,
    gestures: AtomicU64,
}

impl TaskQueues {
    pub fn new() -> (Self, TaskReceivers) {
        let (loads, load_receiver) = crossbeam_channel::unbounded();
        let (slow, slow_receiver) = crossbeam_channel::unbounded();
        (
            Self { loads, slow, closing: false.into(), restorings: 0.into(), gestures: 0.into() },
            [load_receiver, slow_receiver],
        )
    }

    pub fn ask(&self, task: Task) {
        let queue = if task.is_slow() { &self.slow } else { &self.loads };
        queue.send(Asked { task, restorings: self.restorings(), gesture: self.gesture() }).ok();
    }

    /// What is changed from now on is one step to undo.
    pub fn begin_gesture(&self) {
        self.gestures.fetch_add(1, Relaxed);
    }

    pub fn gesture(&self) -> Option<u64> {
        Some(self.gestures.load(Relaxed)).filter(|&count| count > 0)
    }

    /// True if a load or an edit has not yet been begun.
    pub fn is_behind(&self) -> bool {
        !self.loads.is_empty()
    }

    pub fn restorings(&self) -> u64 {
        self.restorings.load(Relaxed)
    }

    /// The host is restoring state, so every load that is still waiting is out of date.
    pub fn overtake(&self) {
        self.restorings.fetch_add(1, Relaxed);
    }

    /// Tells the workers to give up what they are doing, and to end.
    pub fn close(&self) {
        self.closing.store(true, Relaxed);
        for queue in [&self.loads, &self.slow] {
            queue.send(Asked::WAKE).ok();
        }
    }

    pub fn is_closing(&self) -> bool {
        self.closing.load(Relaxed)
    }
}
