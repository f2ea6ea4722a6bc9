//! The drivers for MIDI modules, and what stands in for a module when there is none.

pub mod casio;
pub mod fb01;
pub mod outbox;
pub mod patch_map;
pub mod roland;
pub mod soundfont;
