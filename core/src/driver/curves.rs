//! The loudness tables of Sierra's drivers.

use super::voices::Note;

/// AdLib, from SCI1: velocity ÷ 2.
#[rustfmt::skip]
pub const FM_VELOCITY: [u8; 64] = [
     0, 12, 13, 14, 15, 17, 18, 19, 20, 22, 23, 24, 26, 27, 28, 29, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 45, 45, 46,
    47, 48, 49, 50, 50, 51, 52, 52, 53, 54, 54, 55, 56, 56, 57, 58, 59, 59, 59, 60, 60, 60, 61, 61, 61, 62, 62, 62, 62, 63, 63, 63,
];

/// AdLib, from SCI1: the product of velocity and volume.
#[rustfmt::skip]
pub const FM_LOUDNESS: [u8; 64] = [
     0, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 47, 48,
    49, 50, 50, 51, 52, 52, 53, 54, 54, 55, 56, 56, 57, 57, 58, 58, 59, 59, 59, 60, 60, 60, 61, 61, 61, 62, 62, 62, 62, 63, 63, 63,
];

/// SCI01's AdLib velocity and volume, and the FB-01's volume.
#[rustfmt::skip]
pub const FM_SCI01: [u8; 64] = [
     0, 16, 20, 24, 31, 38, 42, 46, 47, 50, 51, 51, 52, 53, 53, 54, 54, 55, 55, 56, 56, 56, 57, 57, 57, 58, 58, 58, 58, 58, 59, 59,
    59, 59, 59, 60, 60, 60, 60, 60, 61, 61, 61, 61, 61, 62, 62, 62, 62, 62, 62, 63, 63, 63, 63, 63, 63, 63, 63, 63, 63, 63, 63, 63,
];

/// Amiga patch 9 and Macintosh patch 7: velocity ÷ 2.
#[rustfmt::skip]
pub const SAMPLE_VELOCITY: [u8; 64] = [
     1,  2,  3,  3,  4,  5,  5,  6,  7,  8,  8,  9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 20, 21, 22, 23, 24, 25, 26, 27, 28,
    29, 30, 31, 32, 33, 34, 35, 36, 36, 37, 38, 39, 40, 41, 42, 42, 43, 44, 45, 46, 47, 48, 49, 50, 52, 53, 55, 57, 58, 60, 62, 64,
];

/// Amiga patch 5: velocity ÷ 2.
#[rustfmt::skip]
pub const SAMPLE_VELOCITY_EGA: [u8; 64] = [
     1,  4,  7, 10, 12, 15, 17, 21, 24, 26, 28, 30, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 48, 49, 49,
    50, 50, 51, 51, 52, 52, 53, 53, 54, 54, 55, 55, 56, 56, 56, 57, 57, 57, 58, 58, 58, 59, 59, 59, 60, 61, 62, 62, 63, 63, 64, 64,
];

/// Tandy and Game Blaster, from SCI01: velocity ÷ 8.
const PSG_VELOCITY: [u8; 16] = [1, 3, 6, 8, 9, 10, 11, 12, 12, 13, 13, 14, 14, 14, 15, 15];

/// Looks up a value, holding the last entry beyond the table's end.
pub fn at(table: &[u8], index: impl Into<u32>) -> u32 {
    table[(index.into() as usize).min(table.len() - 1)].into()
}

/// Divides a controller's value, without letting anything but 0 become 0.
pub fn divided(value: u32, divisor: u32) -> u32 {
    (value / divisor).max(value.min(1))
}

/// SCI1's linear gain for a velocity and a channel volume, lent to the drivers that have none.
pub fn linear_gain(note: Note) -> f64 {
    f64::from(at(&SAMPLE_VELOCITY, note.velocity / 2) * divided(note.volume(), 2)) / (64.0 * 63.0)
}

/// Tandy and Game Blaster, from SCI01: an envelope's level as it is heard, both from 0 to 15.
/// It is 0 only if one of its factors is.
pub fn square_amplitude(note: Note, level: u32) -> u32 {
    let played = divided(note.volume(), 8) * at(&PSG_VELOCITY, note.velocity / 8) / 15;
    let is_heard = level * note.volume() * note.setup.master() > 0;
    (played * level / 15 * note.setup.master() / 15).max(is_heard.into())
}
