//! From a sound to the messages that one device's driver is given, and when.
//!
//! All that Sierra's sequencer decides (play masks, the channel map, loops) is worked out ahead
//! of time into an [`Arrangement`], so the audio thread only walks a list.

mod agi;
mod arrange;
mod arrangement;
mod channel_map;
pub mod chase;
mod cursor;
pub mod devices;
mod foreign;
pub mod front;
pub mod offline;
mod rack;
mod sci;
mod summary;
#[cfg(test)]
mod tests;

pub use arrange::arrange;
pub use arrangement::{Arrangement, driver_tick_rate, portable};
pub use cursor::{Cursor, Indexed};
pub use rack::{Rack, SoundFont};
pub use summary::{ClipNote, ClipSummary};
