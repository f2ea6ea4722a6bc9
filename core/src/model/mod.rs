//! Plain data: devices, banks, sounds and settings.

pub mod bank;
mod beat;
pub mod device;
pub mod expression;
mod generation;
mod grid;
pub mod message;
pub mod modulation;
pub mod note;
mod preset;
mod roms;
mod sample;
pub mod sci0_version;
pub mod score;
mod settings;
mod sound;
pub mod system;

pub use bank::{Bank, BankKind};
pub use beat::{Beat, LaunchGrid, LaunchMode, Launching, Pad};
pub use device::{Device, Family};
pub use expression::{Arpeggio, Expression, PressureTarget, VoiceMode};
pub use generation::Generation;
pub use grid::{Grid, Metre, TempoChange};
pub use message::{Action, DRUM_CHANNEL, Message};
pub use note::{Input, NoteAction, NoteAddress};
pub(crate) use preset::each_once;
pub use preset::{Instrument, Layer, Preset, Voicing};
pub use roms::{RomIdentity, Roms};
pub use sample::{Coding, Keying, Sample};
pub use settings::{Hardware, MAX_CHIPS, PARTS, Part, Rules, Settings};
pub use sound::{Sound, SoundFormat};
pub use system::System;
