//! Where a machine's sound comes from: our own chips, or a MIDI module.

mod chips;
mod drivers;
mod faders;
mod interface;
mod midi_strips;
mod module;
mod module_and_chips;
mod preview;
mod strip;

pub use chips::ChipSource;
pub use interface::Source;
pub use module::ModuleSource;
pub use module_and_chips::ModuleAndChips;
pub use strip::Strip;
