//! Sierra's drivers: MIDI in, register writes out.
//!
//! There is a folder for each family. Most drivers are a [`voices::Synth`], which knows how its
//! hardware plays one note, inside a [`voices::Pool`], which has the channels, the pedal and the
//! rules that give notes their voices.

pub mod agi;
mod board;
mod curves;
mod fb01;
mod fm;
mod interface;
pub mod module;
pub mod registry;
pub mod sampled;
mod setup;
mod square;
#[cfg(test)]
mod tests;
mod voice;
mod voices;

pub use board::Write;
pub use interface::{ChipDriver, Driver, Fate, ModuleDriver, Status, Timing};
pub use module::casio::DRUMS as CASIO_DRUMS;
pub use setup::Setup;
pub use square::jr_writes_pitch;
