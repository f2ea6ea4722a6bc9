//! A user's WAV or FLAC file, as a waveform for an instrument.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::wave::{FormatChunk, is_wave};
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::format::riff::{ChunkHeader, FormHeader};
use crate::model::bank::ROOT_KEY;
use crate::model::bank::zone::Waveform;

/// No machine has room for more, so the rest is not read.
const MOST_FRAMES: usize = 1 << 22;
const INTEGER: usize = 1;
const FLOAT: usize = 3;
/// The true encoding then comes after so many bytes of the chunk.
const EXTENSIBLE: usize = 0xFFFE;
const SUB_FORMAT_OFFSET: usize = 24;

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

/// The last may be cut short.
fn chunk<'a>(file: &'a [u8], tag: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = file.get(size_of::<FormHeader>()..)?;
    loop {
        let (header, body) = ChunkHeader::read_from_prefix(rest).ok()?;
        if header.tag == *tag {
            return Some(&body[..header.bytes().min(body.len())]);
        }
        rest = body.get(header.padded_bytes()..)?;
    }
}

fn level(bytes: &[u8], encoding: usize) -> Option<f32> {
    let signed = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / 2f32.powi(31);
    let level = match (encoding, bytes) {
        (INTEGER, &[only]) => signed([0, 0, 0, only ^ 0x80]),
        (INTEGER, &[low, high]) => signed([0, 0, low, high]),
        (INTEGER, &[.., low, middle, high]) => signed([0, low, middle, high]),
        (FLOAT, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]),
        (FLOAT, _) => f64::from_le_bytes(bytes.try_into().ok()?) as f32,
        _ => return None,
    };
    Some(if level.is_finite() { level.clamp(-64.0, 64.0) } else { 0.0 })
}

/// Only the first two channels are kept.
fn waveform(levels: &[f32], channels: usize, rate_hz: u32) -> Result<Waveform> {
    ensure!((1000..=768_000).contains(&rate_hz), "its rate of {rate_hz} Hz is not that of a sound");
    let frames: Vec<_> =
        levels.chunks_exact(channels).map(|frame| [frame[0], frame[1 % channels]]).collect();
    ensure!(frames.len() >= 2, "it holds no sound");
    Ok(Waveform { frames, rate_hz: rate_hz.into(), root_key: ROOT_KEY.into(), repeat: None })
}

fn parse_wave(file: &[u8]) -> Result<Waveform> {
    let missing = |name: &str| error!(Malformed, "this WAV file has no {name} chunk");
    let format_bytes = chunk(file, b"fmt ").ok_or_else(|| missing("format"))?;
    let data = chunk(file, b"data").ok_or_else(|| missing("data"))?;
    let format: FormatChunk = format_bytes.record(0)?;
    let encoding = match format.encoding.into() {
        EXTENSIBLE => format_bytes.le16(SUB_FORMAT_OFFSET)?,
        plain => plain,
    };
    let channels = usize::from(format.channels);
    let sample_bytes = usize::from(format.bits).div_ceil(8);
    ensure!(channels > 0 && sample_bytes > 0, "its format chunk is damaged");
    let samples = data.chunks_exact(sample_bytes).take(MOST_FRAMES * channels);
    let levels: Option<Vec<f32>> = samples.map(|bytes| level(bytes, encoding)).collect();
    let levels = levels
        .ok_or_else(|| error!(Unsupported, "this WAV file is compressed; save it as plain PCM"))?;
    let mut waveform = waveform(&levels, channels, format.rate_hz.get())?;

    let sampler = chunk(file, b"smpl").and_then(|bytes| SamplerChunk::read_from_prefix(bytes).ok());
    let Some((sampler, loops)) = sampler else { return Ok(waveform) };
    if let key @ 1..128 = sampler.root_key.get() {
        let semitones = f64::from(sampler.root_fraction.get()) / 2f64.powi(32);
        waveform.root_key = key as i32;
        waveform.rate_hz /= (semitones / 12.0).exp2();
    }
    if let Some(first) = loops.record::<SamplerLoop>(0).ok().filter(|_| sampler.loop_count != 0) {
        let end = (first.last_frame.get() as usize).saturating_add(1).min(waveform.frames.len());
        waveform.repeat =
            Some(first.first_frame.get() as usize..end).filter(|repeat| repeat.len() >= 2);
    }
    Ok(waveform)
}

fn parse_flac(file: &[u8]) -> Result<Waveform> {
    let damaged = |cause| error!(Malformed, "this FLAC file is damaged ({cause})");
    let mut reader = claxon::FlacReader::new(file).map_err(damaged)?;
    let info = reader.streaminfo();
    let number =
        |name| reader.get_tag(name).next()?.parse::<u32>().ok().map(|frames| frames as usize);
    let repeat =
        number("LOOPSTART").zip(number("LOOPLENGTH")).map(|(start, length)| start..start + length);
    let scale = 0.5f32.powi(info.bits_per_sample as i32 - 1);
    let channels = info.channels as usize;
    let samples = reader.samples().take(MOST_FRAMES * channels);
    let levels: Result<Vec<f32>, _> =
        samples.map(|sample| sample.map(|sample| sample as f32 * scale)).collect();
    let mut waveform = waveform(&levels.map_err(damaged)?, channels, info.sample_rate)?;
    waveform.repeat =
        repeat.filter(|repeat| repeat.len() >= 2 && repeat.end <= waveform.frames.len());
    Ok(waveform)
}

impl Waveform {
    /// Reads a WAV or a FLAC file, with its root key and its loop.
    pub fn parse(file: &[u8]) -> Result<Self> {
        match file {
            _ if is_wave(file) => parse_wave(file),
            [b'f', b'L', b'a', b'C', ..] => parse_flac(file),
            _ => Err(error!(Unsupported, "it is neither a WAV nor a FLAC file")),
        }
    }
}
