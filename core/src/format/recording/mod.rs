//! Recorded sound in all the forms that these games keep it.

pub mod infocom;
pub mod mac;
pub mod sol;
mod wave;

use super::{Bytes, text};
use crate::error::{Result, ensure, error};
use crate::limits;
use crate::model::Sample;
pub use sol::{Decoding, DeltaTable, Era};

/// Enough of a recording's start to hold its header.
pub const HEADER_BYTES: usize = 256;

/// What a header tells without the data being read.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SampleInfo {
    /// Frames a second.
    pub rate_hz: u32,
    /// 8 or 16.
    pub bits: u8,
    /// 1 or 2.
    pub channels: u8,
    /// The length of one pass.
    pub frames: usize,
    /// How many times the game plays it; 0 is without end.
    pub repeats: u8,
}

impl SampleInfo {
    pub(crate) fn of(sample: &Sample) -> Self {
        let &Sample { rate_hz, bits, channels, repeats, .. } = sample;
        Self { rate_hz, bits, channels, frames: sample.frames(), repeats }
    }

    fn checked(self) -> Result<Self> {
        ensure!((1..=2_000_000).contains(&self.rate_hz), "its sample rate is {} Hz", self.rate_hz);
        if !matches!((self.bits, self.channels), (8 | 16, 1 | 2)) {
            return Err(error!(
                Unsupported,
                "it has {} channels of {} bits, not 1 or 2 of 8 or 16", self.channels, self.bits
            ));
        }
        Ok(self)
    }

    fn with(self, mut data: Vec<i16>) -> Sample {
        let Self { rate_hz, bits, channels, repeats, .. } = self;
        data.truncate(data.len() - data.len() % usize::from(channels));
        Sample { name: String::new(), rate_hz, channels, bits, repeats, data: data.into() }
    }

    /// Unsigned bytes or signed little-endian words.
    fn with_pcm(self, data: &[u8]) -> Sample {
        self.with(match self.bits {
            8 => data.iter().map(|&byte| widen(byte)).collect(),
            _ => data.as_chunks().0.iter().map(|&word| i16::from_le_bytes(word)).collect(),
        })
    }
}

fn widen(unsigned: u8) -> i16 {
    (i16::from(unsigned) - 128) << 8
}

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
        let (info, data) = wave::header(file, file.len())?;
        return Ok(info.with_pcm(&file[data]));
    }
    sol::decode(file, era, decoding)
}

/// Our own wrapping of decoded recordings, for saved state. For each: the length of the name, the
/// name, channels, bits, repeats, a 32-bit rate, a 32-bit length in bytes, and data as in WAVE.
pub fn wrap(samples: &[Sample]) -> Vec<u8> {
    let mut out = Vec::new();
    for sample in samples {
        let name = &sample.name.as_bytes()[..sample.name.len().min(255)];
        out.push(name.len() as u8);
        out.extend(name.iter().chain(&[sample.channels, sample.bits, sample.repeats]));
        out.extend(sample.rate_hz.to_le_bytes());
        out.extend((sample.data.len() as u32 * u32::from(sample.bits / 8)).to_le_bytes());
        match sample.bits {
            8 => out.extend(sample.data.iter().map(|level| ((level >> 8) + 128) as u8)),
            _ => out.extend(sample.data.iter().flat_map(|level| level.to_le_bytes())),
        }
    }
    out
}

pub fn unwrap(mut data: &[u8]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    while !data.is_empty() || samples.is_empty() {
        let name = data.span(1, data.byte(0)?.into())?;
        let fields = data.rest(1 + name.len())?;
        let [channels, bits, repeats] = fields.array(0)?;
        let info =
            SampleInfo { rate_hz: fields.le32(3)? as u32, bits, channels, frames: 0, repeats }
                .checked()?;
        let pcm = fields.span(11, fields.le32(7)?)?;
        samples.push(Sample { name: text(name), ..info.with_pcm(pcm) });
        limits::check(samples.len(), 128, "recordings in one bank")?;
        data = &fields[11 + pcm.len()..];
    }
    Ok(samples)
}
