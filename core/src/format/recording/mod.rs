//! Recorded sound in all the forms that these games keep it.

pub mod imported;
mod info;
pub mod infocom;
pub mod mac;
pub mod sol;
pub mod wave;
mod wrapped;

use crate::error::Result;
use crate::limits;
use crate::model::Sample;
pub use info::SampleInfo;
pub use sol::{Decoding, DeltaTable, Era};
pub use wrapped::{KeyingRecord, offset_of_keying, unwrap, wrap, wrap_with_keyings};

/// Enough of a recording's start to hold its header.
pub const HEADER_BYTES: usize = 256;

/// True for the start of a SOL or WAVE file.
pub fn has_header(data: &[u8]) -> bool {
    sol::is_sol(data) || wave::is_wave(data)
}

/// Reads the header of a SOL or WAVE file, and returns the file's whole length too.
/// `available` is how many bytes there are from its start.
pub fn inspect(start: &[u8], available: usize, era: Era) -> Result<(SampleInfo, usize)> {
    let (info, data) = if wave::is_wave(start) {
        wave::header(start, available)?
    } else {
        sol::header(start, available, era)?
    };
    limits::check(data.end, limits::RECORDING_BYTES, "bytes in one recording")?;
    Ok((info.checked()?, data.end))
}

/// Decodes a whole SOL or WAVE file.
pub fn decode(file: &[u8], era: Era, decoding: &Decoding) -> Result<Sample> {
    inspect(file, file.len(), era)?;
    if wave::is_wave(file) {
        return imported::decode(file);
    }
    sol::decode(file, era, decoding)
}
