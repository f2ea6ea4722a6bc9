//! Our own wrapping of decoded recordings, for saved state.
//!
//! Each is the length of its name, the name, a header, and data as in a WAVE file.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::info::SampleInfo;
use crate::error::Result;
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::Sample;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    channels: u8,
    bits: u8,
    repeats: u8,
    rate_hz: U32,
    data_bytes: U32,
}

pub fn wrap(samples: &[Sample]) -> Vec<u8> {
    let mut out = Vec::new();
    for sample in samples {
        let Sample { channels, bits, repeats, rate_hz, .. } = *sample;
        let name = &sample.name.as_bytes()[..sample.name.len().min(255)];
        let data_bytes = sample.data.len() as u32 * u32::from(bits / 8);
        let header = Header {
            channels,
            bits,
            repeats,
            rate_hz: rate_hz.into(),
            data_bytes: data_bytes.into(),
        };

        out.push(name.len() as u8);
        out.extend(name);
        out.extend(header.as_bytes());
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
        let info =
            SampleInfo { rate_hz: rate_hz.get(), bits, channels, frames: 0, repeats }.checked()?;
        let pcm = after_name.span(size_of::<Header>(), data_bytes.get() as usize)?;

        samples.push(Sample { name: text(name), ..info.with_pcm(pcm) });
        limits::check(samples.len(), 128, "recordings in one bank")?;
        data = &after_name[size_of::<Header>() + pcm.len()..];
    }
    Ok(samples)
}
