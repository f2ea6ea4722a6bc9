//! How a resource is named.

/// The resource types that hold sound.
pub const SOUND: u8 = 4;
pub const PATCH: u8 = 9;
pub const AUDIO: u8 = 13;
pub const AUDIO_MAP: u8 = 16;

/// A resource's type and number.
pub type ResourceId = (u8, u16);

/// The type in the top 5 bits of a word, and the number in the low 11.
pub fn split_id(word: u16) -> ResourceId {
    ((word >> 11) as u8, word & 0x7FF)
}
