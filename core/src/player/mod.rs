//! From a sound to the messages that one device's driver is given, and when.
//!
//! All that Sierra's sequencer decides (play masks, the channel map, loops) is worked out ahead
//! of time into an [`Arrangement`], so the audio thread only walks a list.

mod agi;
mod arrange;
mod arrangement;
mod borrow;
mod channel_map;
mod cursor;
mod iigs;
mod midi_file;
mod multi_track;
mod native;
mod passes;
mod placing;
mod recording;
mod restatement;
mod sci0;
mod sounding;
mod summary;
#[cfg(test)]
mod tests;
mod transposition;

pub use arrange::arrange;
pub use arrangement::{Arrangement, Section};
pub use cursor::{Cursor, Indexed, Seeking};
pub use midi_file::with_every_note_ended;
pub use restatement::restatement;
pub use sounding::Sounding;
pub use summary::{ClipNote, ClipSummary};
pub use transposition::Transposition;
