//! Infocom's sound effects: a sample file, and on the Amiga and Macintosh a note to play it at.

use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::model::Sample;

const HEADER_BYTES: usize = 10;
/// The interpreter's figure for Paula's clock, and the shortest period that DMA can keep up.
const CLOCK_HZ: f64 = 3_579_490.0;
const MIN_PERIOD: f64 = 113.0;
/// What the Macintosh plays when no `M` file says otherwise.
pub const DEFAULT_NOTE: i32 = 74 - 24;

/// Real files bend one or the other of the two lengths, but never both.
pub fn is_sample(file: &[u8]) -> bool {
    let (Ok(total), Ok(rate_hz), Ok(length)) = (file.be16(0), file.be16(4), file.be16(8)) else {
        return false;
    };
    let available = file.len() - HEADER_BYTES;
    rate_hz > 0
        && length > 0
        && (total + 2 == file.len() || total == length + 8 && length.abs_diff(available) <= 512)
}

/// `signed` is `None` for a file that nothing vouches for. `note` transposes from the base note.
pub fn decode(file: &[u8], signed: Option<bool>, note: Option<i32>) -> Result<Sample> {
    ensure!(is_sample(file), "its lengths are not those of an Infocom sample");
    let data = &file[HEADER_BYTES..file.len().min(HEADER_BYTES + file.be16(8)?)];
    let roughness = |flip: u8| {
        data.windows(2)
            .map(|pair| u64::from((pair[0] ^ flip).abs_diff(pair[1] ^ flip)))
            .sum::<u64>()
    };
    let signed = signed.unwrap_or_else(|| roughness(0x80) < roughness(0));
    let mut rate_hz = file.be16(4)? as f64;
    if let Some(note) = note {
        rate_hz = (rate_hz * (f64::from(note - i32::from(file[3])) / 12.0).exp2())
            .min(CLOCK_HZ / MIN_PERIOD);
    }
    Ok(Sample {
        repeats: file[2],
        ..Sample::from_bytes(data, signed, (rate_hz.round() as u32).max(1))
    })
}

/// The note in a `.mid` or `M` file, which is no Standard MIDI File, and on the Macintosh the
/// name of the sample that follows it.
pub fn note(file: &[u8]) -> Result<(i32, Option<String>)> {
    let length = file.be16(0)?;
    let [status, key] = file.array(2)?;
    ensure!(status & 0xF0 == 0x90 && length < 256, "it is not an Infocom note file");
    let transposition = [24, 24, 12].get(usize::from(status & 15)).unwrap_or(&0);
    Ok((
        i32::from(key) - transposition,
        file.get(length + 4..).map(text).filter(|name| !name.is_empty()),
    ))
}

/// The names of the sample and of the note file in an Amiga `.nam` file.
pub fn names(file: &[u8]) -> Result<(String, String)> {
    ensure!(file.byte(0)? == 1, "it is not an Infocom name file");
    let sample = file.rest(2)?;
    let length = sample.iter().take_while(|&&byte| byte != 0).count();
    Ok((text(sample), text(sample.rest(length + 2)?)))
}

/// True for an Amiga note file, which holds a few MIDI messages and names no sample.
pub fn is_note_file(data: &[u8]) -> bool {
    data.len() < 64 && matches!(note(data), Ok((_, None)))
}
