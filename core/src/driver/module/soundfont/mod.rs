//! General MIDI through a user's SoundFont.

mod headroom;
mod player;
mod unit;

pub use player::SoundFontPlayer;
