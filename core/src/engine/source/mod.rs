//! Where a machine's sound comes from: our own chips, or a MIDI module.

mod chips;
mod drivers;
mod faders;
mod interface;
mod midi_strips;
mod module;
mod preview;
mod strip;

pub use chips::ChipSource;
pub use interface::Source;
pub use module::ModuleSource;
pub use strip::Strip;
