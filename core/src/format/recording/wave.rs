//! The header of a RIFF WAVE file, which must be readable without the data behind it.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::info::SampleInfo;
use crate::error::{Result, error};
use crate::format::Bytes;
use crate::format::riff::{self, ChunkHeader};

const PCM_ENCODINGS: [u16; 2] = [1, 0xFFFE];

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct FormatChunk {
    pub encoding: U16,
    pub channels: U16,
    pub rate_hz: U32,
    pub bytes_per_second: U32,
    pub frame_bytes: U16,
    pub bits: U16,
}

pub fn is_wave(data: &[u8]) -> bool {
    riff::has_form(data, b"WAVE")
}

/// Also returns where the data lies.
pub fn header(start: &[u8], available: usize) -> Result<(SampleInfo, Range<usize>)> {
    let mut at = size_of::<riff::FormHeader>();
    let mut format: Option<FormatChunk> = None;
    let data_bytes = loop {
        let chunk: ChunkHeader = start.record(at)?;
        at += size_of::<ChunkHeader>();
        match &chunk.tag {
            b"data" => break chunk.bytes(),
            b"fmt " => format = Some(start.record(at)?),
            _ => {}
        }
        at += chunk.padded_bytes();
    };
    let format = format.filter(|format| PCM_ENCODINGS.contains(&format.encoding.get()));
    let format =
        format.ok_or_else(|| error!(Unsupported, "this WAVE file does not hold plain PCM"))?;

    let channels = format.channels.get() as u8;
    let bits = format.bits.get() as u8;
    let data = at..(at + data_bytes).min(available.max(at));
    let frames = 8 * data.len() / (usize::from(channels) * usize::from(bits)).max(1);
    Ok((SampleInfo { rate_hz: format.rate_hz.get(), bits, channels, frames, repeats: 1 }, data))
}
