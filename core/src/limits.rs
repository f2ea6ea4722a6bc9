//! What is refused as too large. Each limit lies well above any real game.

use crate::error::{Result, error};

const MIB: usize = 1 << 20;

/// A sequence, bank, map or MIDI file, unpacked.
pub const RESOURCE_BYTES: usize = 16 * MIB;
/// One recording, as stored.
pub const RECORDING_BYTES: usize = 64 * MIB;
/// One file in an archive. What is larger must be unpacked first.
pub const UNPACKED_BYTES: usize = 512 * MIB;
pub const SOUNDFONT_BYTES: usize = 2000 * MIB;
/// Files, and folders, in one source.
pub const FILES: usize = 200_000;
pub const FOLDER_DEPTH: usize = 12;
/// Enough for a zip of zips of disk images.
pub const ARCHIVE_DEPTH: usize = 3;
/// Sounds in one game, counting each line of speech.
pub const SOUNDS: usize = 200_000;
pub const EVENTS: usize = 1_000_000;
pub const TRACKS: usize = 256;
/// One pass of a sound.
pub const SECONDS: usize = 6 * 3600;

/// Refuses an `amount` beyond `limit`; `unit` says what is counted.
pub fn check(amount: usize, limit: usize, unit: &str) -> Result<()> {
    if amount > limit {
        return Err(error!(TooLarge, "{amount} {unit} is more than the limit of {limit}"));
    }
    Ok(())
}

pub fn too_deep() -> crate::Error {
    error!(
        TooLarge,
        "it lies deeper than the limit of {FOLDER_DEPTH} folders; choose a folder nearer to it"
    )
}
