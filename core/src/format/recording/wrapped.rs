//! Our own wrapping of decoded recordings, for saved state.
//!
//! Each is the length of its name, the name, a header, any keying, and data as in a WAVE file.

use zerocopy::little_endian::{F64, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::info::SampleInfo;
use crate::error::Result;
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::{Keying, Sample};

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    channels: u8,
    bits: u8,
    repeats: u8,
    rate_hz: U32,
    data_bytes: U32,
}

/// In a header's `bits`: a [`KeyingRecord`] follows it.
const IS_KEYED: u8 = 0x80;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct KeyingRecord {
    pub root_key: F64,
    pub start_frame: U32,
    /// Both are 0 for none.
    pub loop_frames: [U32; 2],
}

impl KeyingRecord {
    fn of(keying: &Keying) -> Self {
        let repeat = keying.repeat.clone().unwrap_or_default();
        let loop_frames = [repeat.start, repeat.end].map(|frame| U32::new(frame as u32));
        let start_frame = U32::new(keying.start_frame as u32);
        Self { root_key: keying.root_key.into(), start_frame, loop_frames }
    }

    fn keying(&self) -> Keying {
        let [start, end] = self.loop_frames.map(|frame| frame.get() as usize);
        let start_frame = self.start_frame.get() as usize;
        Keying { root_key: self.root_key.get(), start_frame, repeat: Some(start..end) }
    }
}

pub fn wrap(samples: &[Sample]) -> Vec<u8> {
    wrap_keying_where(samples, |keying| *keying != Keying::NONE)
}

/// Each has a keying, so that it can be changed in place.
pub fn wrap_with_keyings(samples: &[Sample]) -> Vec<u8> {
    wrap_keying_where(samples, |_| true)
}

/// In what [`wrap_with_keyings`] makes.
pub fn offset_of_keying(samples: &[Sample], index: usize) -> usize {
    let name_bytes = samples[index].name.len().min(255);
    wrap_with_keyings(&samples[..index]).len() + 1 + name_bytes + size_of::<Header>()
}

fn wrap_keying_where(samples: &[Sample], is_wanted: fn(&Keying) -> bool) -> Vec<u8> {
    let mut out = Vec::new();
    for sample in samples {
        let Sample { channels, bits, repeats, rate_hz, .. } = *sample;
        let name = &sample.name.as_bytes()[..sample.name.len().min(255)];
        let data_bytes = sample.data.len() as u32 * u32::from(bits / 8);
        let is_keyed = is_wanted(&sample.keying);
        let header = Header {
            channels,
            bits: if is_keyed { bits | IS_KEYED } else { bits },
            repeats,
            rate_hz: rate_hz.into(),
            data_bytes: data_bytes.into(),
        };

        out.push(name.len() as u8);
        out.extend(name);
        out.extend(header.as_bytes());
        if is_keyed {
            out.extend(KeyingRecord::of(&sample.keying).as_bytes());
        }
        match bits {
            8 => out.extend(sample.data.iter().map(|level| ((level >> 8) + 128) as u8)),
            _ => out.extend(sample.data.iter().flat_map(|level| level.to_le_bytes())),
        }
    }
    out
}

/// There is always at least one.
pub fn unwrap(mut data: &[u8]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    while !data.is_empty() || samples.is_empty() {
        let name = data.span(1, data.byte(0)?.into())?;
        let after_name = &data[1 + name.len()..];
        let Header { channels, bits, repeats, rate_hz, data_bytes } = after_name.record(0)?;
        let mut rest = &after_name[size_of::<Header>()..];
        let mut keying = Keying::NONE;
        if bits & IS_KEYED != 0 {
            keying = rest.record::<KeyingRecord>(0)?.keying();
            rest = &rest[size_of::<KeyingRecord>()..];
        }
        let bits = bits & !IS_KEYED;
        let info =
            SampleInfo { rate_hz: rate_hz.get(), bits, channels, frames: 0, repeats }.checked()?;
        let pcm = rest.span(0, data_bytes.get() as usize)?;

        let sample = info.with_pcm(pcm);
        samples.push(Sample { name: text(name), keying: keying.within(sample.frames()), ..sample });
        limits::check(samples.len(), 128, "recordings in one bank")?;
        data = &rest[pcm.len()..];
    }
    Ok(samples)
}
