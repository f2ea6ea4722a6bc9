//! The form of a recording's samples.

use crate::error::{Result, ensure, error};
use crate::model::{Keying, Sample};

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

    pub(super) fn checked(self) -> Result<Self> {
        ensure!((1..=2_000_000).contains(&self.rate_hz), "its sample rate is {} Hz", self.rate_hz);
        if !matches!((self.bits, self.channels), (8 | 16, 1 | 2)) {
            return Err(error!(
                Unsupported,
                "it has {} channels of {} bits, not 1 or 2 of 8 or 16", self.channels, self.bits
            ));
        }
        Ok(self)
    }

    pub(super) fn with(self, mut data: Vec<i16>) -> Sample {
        let Self { rate_hz, bits, channels, repeats, .. } = self;
        data.truncate(data.len() - data.len() % usize::from(channels));
        Sample {
            name: String::new(),
            rate_hz,
            channels,
            bits,
            repeats,
            data: data.into(),
            keying: Keying::NONE,
        }
    }

    /// Unsigned bytes or signed little-endian words.
    pub(super) fn with_pcm(self, data: &[u8]) -> Sample {
        self.with(match self.bits {
            8 => data.iter().map(|&byte| widen(byte)).collect(),
            _ => data.as_chunks().0.iter().map(|&word| i16::from_le_bytes(word)).collect(),
        })
    }
}

pub fn widen(unsigned: u8) -> i16 {
    (i16::from(unsigned) - 128) << 8
}
