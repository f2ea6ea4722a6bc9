//! The containers and sounds of SCI games.

pub mod audio_map;
mod events;
pub mod loose;
pub mod map;
mod parsed;
mod resource;
pub mod sound;
mod tracks;
pub mod volume;
pub mod writer;

pub use resource::{AUDIO, AUDIO_MAP, PATCH, ResourceId, SOUND};
