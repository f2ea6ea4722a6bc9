//! The containers and sounds of SCI games.

pub mod audio_map;
mod events;
pub mod loose;
pub mod map;
pub mod sound;
mod tracks;
pub mod volume;

/// The resource types that hold sound.
pub const SOUND: u8 = 4;
pub const PATCH: u8 = 9;
pub const AUDIO: u8 = 13;
pub const AUDIO_MAP: u8 = 16;

/// A resource's type and number.
pub type ResourceId = (u8, u16);
