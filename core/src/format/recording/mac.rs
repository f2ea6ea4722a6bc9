//! The Macintosh `snd ` resource: a format, a list of commands, and the sound that one plays.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::info::SampleInfo;
use crate::error::{Result, ensure, error};
use crate::format::{Bytes, records};
use crate::model::Sample;

/// The commands that play a sound within the resource.
const PLAY_COMMANDS: [u16; 2] = [0x8050, 0x8051];
const SYNTHESIZER_BYTES: usize = 6;

/// Encodings.
const STANDARD: u8 = 0;
const EXTENDED: u8 = 0xFF;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ResourceHeader {
    format: U16,
    /// In format 1, so many synthesisers are listed before the count of commands.
    synthesizer_count: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Command {
    code: U16,
    unused: U16,
    sound_offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SoundHeader {
    pointer: U32,
    /// Frames in the standard encoding, and channels in the extended.
    count: U32,
    /// In 65,536ths of a hertz.
    rate: U32,
    loop_start: U32,
    loop_end: U32,
    encoding: u8,
    base_note: u8,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ExtendedHeader {
    standard: SoundHeader,
    frames: U32,
    aiff_fields: [u8; 22],
    bits: U16,
    reserved: [u8; 14],
}

fn played_sound(resource: &[u8]) -> Result<&[u8]> {
    let header: ResourceHeader = resource.record(0)?;
    let synthesizers = match header.format.get() {
        1 => usize::from(header.synthesizer_count),
        2 => 0,
        format => {
            return Err(error!(Malformed, "a Macintosh sound has format 1 or 2, not {format}"));
        }
    };
    let at = size_of::<ResourceHeader>() + synthesizers * SYNTHESIZER_BYTES;
    let commands =
        resource.span(at + size_of::<U16>(), resource.be16(at)? * size_of::<Command>())?;
    let play =
        records::<Command>(commands).find(|command| PLAY_COMMANDS.contains(&command.code.get()));
    let play = play.ok_or_else(|| error!(Malformed, "it has no command that plays a sample"))?;
    resource.rest(play.sound_offset.get() as usize)
}

pub fn decode(resource: &[u8]) -> Result<Sample> {
    let sound = played_sound(resource)?;
    let header: SoundHeader = sound.record(0)?;
    let rate_hz = ((u64::from(header.rate.get()) + 0x8000) >> 16) as u32;
    let mut info = SampleInfo {
        rate_hz,
        bits: 8,
        channels: 1,
        frames: header.count.get() as usize,
        repeats: 1,
    };
    let header_bytes = match header.encoding {
        STANDARD => size_of::<SoundHeader>(),
        EXTENDED => {
            let extended: ExtendedHeader = sound.record(0)?;
            info.channels = header.count.get() as u8;
            info.bits = extended.bits.get() as u8;
            info.frames = extended.frames.get() as usize;
            size_of::<ExtendedHeader>()
        }
        _ => return Err(error!(Unsupported, "it is a compressed Macintosh sound")),
    };
    let info = info.checked()?;

    let data = &sound[header_bytes..];
    let data = &data[..data.len().min(info.frames * usize::from(info.channels * info.bits / 8))];
    ensure!(!data.is_empty(), "its sample is empty");
    if info.bits == 8 {
        return Ok(info.with_pcm(data));
    }
    Ok(info.with(records(data).map(i16::from_be_bytes).collect()))
}
