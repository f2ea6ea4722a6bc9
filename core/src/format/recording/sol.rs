//! Sierra's SOL audio: PCM, or DPCM at 4 or 8 bits a sample.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::info::{SampleInfo, widen};
use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::model::Sample;

/// Unless its length is [`UNSIZED`], a 32-bit size of the data follows.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    resource_type: u8,
    /// Counted from after this field.
    length: u8,
    magic: [u8; 4],
    rate_hz: U16,
    flags: u8,
}

const UNSIZED: u8 = 7;
const HEADER_LENGTHS: [u8; 3] = [UNSIZED, 11, 12];

/// The flags.
const COMPRESSED: u8 = 0x01;
const SIXTEEN_BITS: u8 = 0x04;
const STEREO: u8 = 0x10;
const NIBBLE_STEPS: [i32; 8] = [0, 1, 2, 3, 6, 10, 15, 21];

/// What the game's containers say of its interpreter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Era {
    Unknown,
    Sci11,
    /// SCI2 or SCI2.1: the map does not tell them apart.
    Sci2OrLater,
    Sci21,
}

impl Era {
    pub fn is_late(self) -> bool {
        matches!(self, Self::Sci2OrLater | Self::Sci21)
    }
}

/// The order of the negative steps in 8-bit compressed SOL audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeltaTable {
    /// Up to SCI2.
    Old,
    /// From SCI2.1.
    New,
}

/// How compressed SOL audio is decoded. `None` is what the game's own interpreter does.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Decoding {
    /// Without a game to tell, the table that keeps the wave nearer its centre is taken.
    pub table: Option<DeltaTable>,
    /// Wrap round on overflow, as SCI2 and later do, instead of clamping.
    pub wrap: Option<bool>,
    /// Average neighbouring 8-bit samples into 16 bits, as SCI2 and later do.
    pub smooth: Option<bool>,
}

pub fn is_sol(data: &[u8]) -> bool {
    matches!(data, [0x8D | 0x0D, _, b'S', b'O', b'L', 0, ..])
}

/// A stricter test, for finding one among other data.
pub fn starts_header(data: &[u8]) -> bool {
    is_sol(data) && matches!(data, [_, length, ..] if HEADER_LENGTHS.contains(length))
}

/// True if the header gives no length, so that the map or the next file must.
pub fn is_unsized(data: &[u8]) -> bool {
    is_sol(data) && matches!(data, [_, UNSIZED, ..])
}

/// Also returns where the data lies.
pub fn header(start: &[u8], available: usize, era: Era) -> Result<(SampleInfo, Range<usize>)> {
    ensure!(is_sol(start), "it is neither a SOL nor a WAVE file");
    let Header { length, rate_hz, flags, .. } = start.record(0)?;
    ensure!(HEADER_LENGTHS.contains(&length), "a SOL header has 7, 11 or 12 bytes, not {length}");
    let begin = std::mem::offset_of!(Header, magic) + usize::from(length);
    ensure!(begin <= available, "it ends within its header");

    let mut size = available - begin;
    if length != UNSIZED {
        size = size.min(start.record::<U32>(size_of::<Header>())?.get() as usize);
    }
    let is_compressed = flags & COMPRESSED != 0;
    if is_compressed && era.is_late() {
        size -= size % 4;
    }

    let bits = if flags & SIXTEEN_BITS != 0 { 16 } else { 8 };
    let channels = if flags & STEREO != 0 { 2 } else { 1 };
    let unpacked_bytes = if is_compressed { 2 * size } else { size };
    let frames = unpacked_bytes / usize::from(bits / 8 * channels);
    let info = SampleInfo { rate_hz: rate_hz.into(), bits, channels, frames, repeats: 1 };
    Ok((info, begin..begin + size))
}

pub fn decode(file: &[u8], era: Era, decoding: &Decoding) -> Result<Sample> {
    let (info, range) = header(file, file.len(), era)?;
    let data = &file[range];
    if file.record::<Header>(0)?.flags & COMPRESSED == 0 {
        return Ok(info.with_pcm(data));
    }
    let channels = usize::from(info.channels);
    let wrap = decoding.wrap.unwrap_or(era.is_late());
    if info.bits == 16 {
        let steps = data
            .iter()
            .map(|&code| if code < 0x80 { byte_step(code) } else { -byte_step(code & 0x7F) });
        let limit =
            |level: i32| if wrap { (level as i16).into() } else { level.clamp(-32768, 32767) };
        return Ok(
            info.with(accumulate(steps, channels, 0, limit).map(|level| level as i16).collect())
        );
    }
    let table = decoding.table.unwrap_or_else(|| match era {
        _ if channels == 2 => DeltaTable::New,
        Era::Sci11 => DeltaTable::Old,
        Era::Sci21 => DeltaTable::New,
        Era::Unknown | Era::Sci2OrLater => steadier_table(data),
    });
    let limit = |level: i32| if wrap { level & 255 } else { level.clamp(0, 255) };
    let levels = accumulate(nibble_steps(data, table), channels, 128, limit);
    if !decoding.smooth.unwrap_or(era.is_late()) {
        return Ok(info.with(levels.map(|level| widen(level as u8)).collect()));
    }
    let mut previous = [128; 2];
    let mean = |(i, level)| {
        ((std::mem::replace(&mut previous[i % channels], level) + level) * 128 - 32768) as i16
    };
    Ok(SampleInfo { bits: 16, ..info }.with(levels.enumerate().map(mean).collect()))
}

fn accumulate(
    steps: impl Iterator<Item = i32>,
    channels: usize,
    start: i32,
    limit: impl Fn(i32) -> i32,
) -> impl Iterator<Item = i32> {
    let mut levels = [start; 2];
    steps.enumerate().map(move |(i, step)| {
        levels[i % channels] = limit(levels[i % channels] + step);
        levels[i % channels]
    })
}

fn nibble_steps(data: &[u8], table: DeltaTable) -> impl Iterator<Item = i32> {
    data.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(move |code| {
        match (usize::from(code), table) {
            (code @ ..8, _) => NIBBLE_STEPS[code],
            (code, DeltaTable::Old) => -NIBBLE_STEPS[15 - code],
            (code, DeltaTable::New) => -NIBBLE_STEPS[code - 8],
        }
    })
}

/// With the wrong table the wave drifts away from its centre.
fn steadier_table(data: &[u8]) -> DeltaTable {
    let drift = |table| {
        let levels =
            accumulate(nibble_steps(&data[..data.len().min(1 << 16)], table), 1, 0, |level| level);
        levels.map(|level| u64::from(level.unsigned_abs())).sum::<u64>()
    };
    if drift(DeltaTable::New) < drift(DeltaTable::Old) { DeltaTable::New } else { DeltaTable::Old }
}

/// The 128 steps of 16-bit DPCM, which rise in straight stretches.
fn byte_step(code: u8) -> i32 {
    match i32::from(code) {
        code @ ..2 => 8 * code,
        code @ ..34 => 0x10 * (code - 1),
        code @ ..98 => 0x200 + 8 * (code - 33),
        code @ ..114 => 0x400 + 0x40 * (code - 97),
        code @ ..122 => 0x800 + 0x100 * (code - 113),
        code @ ..126 => 0x1000 + 0x400 * (code - 121),
        code => 0x2000 + 0x1000 * (code - 125),
    }
}
