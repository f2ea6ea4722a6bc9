//! The header of a RIFF WAVE file, which must be readable without the data behind it.

use std::ops::Range;

use super::SampleInfo;
use crate::error::{Result, error};
use crate::format::Bytes;

pub fn is_wave(data: &[u8]) -> bool {
    data.starts_with(b"RIFF") && data.get(8..12) == Some(b"WAVE")
}

/// Also returns where the data lies.
pub fn header(start: &[u8], available: usize) -> Result<(SampleInfo, Range<usize>)> {
    let mut at = 12;
    let mut format = None;
    while start.span(at, 4)? != b"data" {
        if start.span(at, 4)? == b"fmt " {
            format = Some(start.span(at + 8, 16)?);
        }
        at += 8 + start.le32(at + 4)?.next_multiple_of(2);
    }
    let format = format.filter(|format| matches!(format.le16(0), Ok(1 | 0xFFFE)));
    let format =
        format.ok_or_else(|| error!(Unsupported, "this WAVE file does not hold plain PCM"))?;
    let channels = format[2];
    let bits = format[14];
    let data = at + 8..(at + 8 + start.le32(at + 4)?).min(available.max(at + 8));
    let frames = 8 * data.len() / (usize::from(channels) * usize::from(bits)).max(1);
    Ok((SampleInfo { rate_hz: format.le32(4)? as u32, bits, channels, frames, repeats: 1 }, data))
}
