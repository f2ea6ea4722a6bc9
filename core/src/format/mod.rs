//! Bytes to model and back. Nothing here touches a file.
#![forbid(unsafe_code)]

pub mod agi;
pub mod bank;
mod bytes;
pub mod compression;
pub mod disk;
pub mod fm;
pub mod identify;
pub mod opm;
pub mod performance;
pub mod recording;
pub mod riff;
pub mod rom;
pub mod sci;
pub mod smf;
mod smf_events;
pub mod smf_marks;
pub mod smf_outline;
mod smf_ports;
pub mod smf_writer;
mod sound;
pub mod soundfont;
pub mod syx;
#[cfg(test)]
mod tests;

pub use bytes::{Bytes, le24, put, records, text, text_field};
