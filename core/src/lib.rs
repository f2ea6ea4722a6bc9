//! The sound hardware of Sierra's AGI and SCI games, with their drivers and file formats.
//!
//! A [`Game`] is a catalogue of [`Bank`]s and [`Sound`]s. A [`Rack`] holds those that are in use.
//! An [`Engine`] plays a rack in real time, and a [`Job`] renders or exports its clip to a file.
//!
//! ```
//! use halfdome_core::{Device, Engine, Rack, Settings};
//!
//! let mut engine = Engine::new(&Rack::default(), &Settings::new(Device::AdLib), 48_000, false)?;
//! engine.send([0x90, 69, 100]);
//! let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
//! engine.render(&mut left, &mut right);
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), halfdome_core::Error>(())
//! ```

mod chip;
mod driver;
mod dsp;
mod edit;
mod engine;
mod error;
mod export;
mod factory;
mod format;
#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
mod library;
mod limits;
mod live;
mod model;
mod player;
mod portrait;
mod preset;
mod pulse;
mod rack;
mod set;
mod stack;
mod stored;
mod text;

#[doc(hidden)]
pub use edit::{
    Command as EditCommand, Edit, Edited, Field, FieldId, Group, Look, Order, Reading, Recorded,
    Sheet, Subject,
};
pub use engine::{Engine, MidiEvent, Monitor, SysEx, VoiceView};
#[doc(hidden)]
pub use engine::{Spent, Update};
pub use error::{Error, ErrorKind};
#[doc(hidden)]
pub use export::FileKind;
pub use export::{
    Credits, Job, Loudness, Player, Rendered, ReplayGain, Report, exit_leaving_nothing, write_whole,
};
#[doc(hidden)]
pub use format::performance::Performed;
pub use format::recording::{Decoding, DeltaTable, SampleInfo};
pub use library::{Entry, Game, OpenOptions};
#[doc(hidden)]
pub use library::{config_folder, lock_settings};
#[doc(hidden)]
pub use live::{Manner, as_controllers};
pub use model::Preset;
#[doc(hidden)]
pub use model::bank::labels::{FAMILIES, Label};
#[doc(hidden)]
pub use model::bank::{revision::Revision, zone::Waveform};
#[doc(hidden)]
pub use model::device::{Connection, MachineOption};
#[doc(hidden)]
pub use model::modulation;
pub use model::{Arpeggio, Expression, NoteAction, NoteAddress, PressureTarget, VoiceMode};
pub use model::{Bank, Device, Generation, Hardware, PARTS, Part, Rules, Sample, Settings, Sound};
pub use model::{Beat, Grid, LaunchGrid, LaunchMode, Launching, Metre, Pad, TempoChange};
#[doc(hidden)]
pub use model::{Instrument, Layer, Voicing};
pub use model::{RomIdentity, Roms};
pub use player::{ClipNote, ClipSummary};
pub use portrait::{Diagram, Portrait};
pub use preset::FactoryPreset;
pub use rack::{Rack, SoundFont};
#[doc(hidden)]
pub use stack::with_large_stack;
#[doc(hidden)]
pub use text::{decode_text, pasted_path};
