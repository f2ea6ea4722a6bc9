//! RIFF WAVE files. The header must be readable without the data behind it.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::imported::sample_of_levels;
use super::info::SampleInfo;
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::format::riff::{self, ChunkHeader, FormHeader};
use crate::model::{Keying, Sample};

const INTEGER: usize = 1;
const FLOAT: usize = 3;
/// The true encoding then comes after so many bytes of the chunk.
const EXTENSIBLE: usize = 0xFFFE;
const SUB_FORMAT_OFFSET: usize = 24;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct FormatChunk {
    encoding: U16,
    channels: U16,
    rate_hz: U32,
    bytes_per_second: U32,
    frame_bytes: U16,
    bits: U16,
}

/// The `smpl` chunk. Its loops follow.
#[derive(Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct SamplerChunk {
    pub maker_and_product: [U32; 2],
    pub frame_ns: U32,
    /// 0 stands for none.
    pub root_key: U32,
    /// How far above that key it is, in 2^-32 of a semitone.
    pub root_fraction: U32,
    pub smpte: [U32; 2],
    pub loop_count: U32,
    pub extra_bytes: U32,
}

#[derive(Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct SamplerLoop {
    pub id: U32,
    /// 0 is forward.
    pub kind: U32,
    pub first_frame: U32,
    /// It is played. Some files put it one past their end.
    pub last_frame: U32,
    pub fraction: U32,
    /// 0 is for ever.
    pub passes: U32,
}

/// How a file's samples lie.
struct Layout {
    is_float: bool,
    sample_bytes: usize,
    channels: usize,
    rate_hz: u32,
    data: Range<usize>,
}

impl Layout {
    fn read(start: &[u8], available: usize) -> Result<Self> {
        let missing = |name: &str| error!(Malformed, "this WAV file has no {name} chunk");
        let format_at = chunk(start, b"fmt ").ok_or_else(|| missing("format"))?.start;
        let data = chunk(start, b"data").ok_or_else(|| missing("data"))?;
        let format: FormatChunk = start.record(format_at)?;
        let encoding = match format.encoding.into() {
            EXTENSIBLE => start.le16(format_at + SUB_FORMAT_OFFSET)?,
            plain => plain,
        };
        let sample_bytes = usize::from(format.bits).div_ceil(8);
        if !matches!((encoding, sample_bytes), (INTEGER, 1..=4) | (FLOAT, 4 | 8)) {
            return Err(error!(Unsupported, "this WAV file is compressed; save it as plain PCM"));
        }
        ensure!(format.channels != 0, "its format chunk is damaged");
        Ok(Self {
            is_float: encoding == FLOAT,
            sample_bytes,
            channels: format.channels.into(),
            rate_hz: format.rate_hz.get(),
            data: data.start..data.end.min(available.max(data.start)),
        })
    }

    /// Of what it is decoded to.
    fn info(&self) -> SampleInfo {
        SampleInfo {
            rate_hz: self.rate_hz,
            bits: if self.sample_bytes == 1 { 8 } else { 16 },
            channels: self.channels.min(2) as u8,
            frames: self.data.len() / (self.channels * self.sample_bytes),
            repeats: 1,
        }
    }

    /// With full scale at 1.
    fn level(&self, bytes: &[u8]) -> f32 {
        let signed = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / 2f32.powi(31);
        match *bytes {
            [a, b, c, d] if self.is_float => f32::from_le_bytes([a, b, c, d]),
            [a, b, c, d, e, f, g, h] => f64::from_le_bytes([a, b, c, d, e, f, g, h]) as f32,
            [only] => signed([0, 0, 0, only ^ 0x80]),
            [low, high] => signed([0, 0, low, high]),
            [.., low, middle, high] => signed([0, low, middle, high]),
            [] => 0.0,
        }
    }
}

pub fn is_wave(data: &[u8]) -> bool {
    riff::has_form(data, b"WAVE")
}

/// Where a chunk's body is said to lie, which may be past the end.
fn chunk(file: &[u8], tag: &[u8; 4]) -> Option<Range<usize>> {
    let mut at = size_of::<FormHeader>();
    loop {
        let header: ChunkHeader = file.record(at).ok()?;
        at += size_of::<ChunkHeader>();
        if header.tag == *tag {
            return Some(at..at + header.bytes());
        }
        at += header.padded_bytes();
    }
}

fn keying(file: &[u8]) -> Option<Keying> {
    let at = chunk(file, b"smpl")?.start;
    let sampler: SamplerChunk = file.record(at).ok()?;
    let first_loop = file.record::<SamplerLoop>(at + size_of::<SamplerChunk>()).ok();
    let frames = |of: SamplerLoop| of.first_frame.get() as usize..of.last_frame.get() as usize + 1;
    let fraction = f64::from(sampler.root_fraction.get()) / 2f64.powi(32);
    Some(Keying {
        root_key: f64::from(sampler.root_key.get()) + fraction,
        start_frame: 0,
        repeat: first_loop.filter(|_| sampler.loop_count != 0).map(frames),
    })
}

/// Also returns where the data lies.
pub fn header(start: &[u8], available: usize) -> Result<(SampleInfo, Range<usize>)> {
    let layout = Layout::read(start, available)?;
    Ok((layout.info(), layout.data))
}

pub fn decode(file: &[u8]) -> Result<Sample> {
    let layout = Layout::read(file, file.len())?;
    let samples = file[layout.data.clone()].chunks_exact(layout.sample_bytes);
    let levels: Vec<f32> = samples.map(|bytes| layout.level(bytes)).collect();
    sample_of_levels(&levels, layout.channels, layout.info(), keying(file).unwrap_or(Keying::NONE))
}
