//! The drivers for MIDI modules, and what stands in for a module when there is none.

pub mod casio;
pub mod fb01;
mod guarded;
#[cfg(feature = "mt32")]
pub mod mt32;
mod notes;
pub mod outbox;
pub mod patch_map;
pub mod roland;
pub mod soundfont;
