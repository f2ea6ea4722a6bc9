//! A recording.

use std::sync::Arc;

/// How a byte stands for a level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coding {
    Signed,
    /// Silence is 128.
    Unsigned,
}

impl Coding {
    pub fn level(self, byte: u8) -> i8 {
        match self {
            Self::Signed => byte as i8,
            Self::Unsigned => (byte ^ 0x80) as i8,
        }
    }
}

/// A decoded effect or line of speech.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub(crate) name: String,
    pub(crate) rate_hz: u32,
    /// 1 or 2.
    pub(crate) channels: u8,
    /// 8 or 16.
    pub(crate) bits: u8,
    /// How many times the game plays it; 0 is without end.
    pub(crate) repeats: u8,
    pub(crate) data: Arc<[i16]>,
}

impl Sample {
    /// Eight-bit mono that plays once.
    pub(crate) fn from_bytes(bytes: &[u8], coding: Coding, rate_hz: u32) -> Self {
        let data = bytes.iter().map(|&byte| i16::from(coding.level(byte)) << 8).collect();
        Self { name: String::new(), rate_hz, channels: 1, bits: 8, repeats: 1, data }
    }

    /// Frames a second.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// 1 for mono, 2 for stereo.
    pub fn channels(&self) -> u8 {
        self.channels
    }

    /// The depth of the original: 8 or 16.
    pub fn bits(&self) -> u8 {
        self.bits
    }

    /// Interleaved samples. Eight-bit ones are in the high byte.
    pub fn data(&self) -> &[i16] {
        &self.data
    }

    /// The length of one pass.
    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / f64::from(self.rate_hz)
    }

    pub(crate) fn frames(&self) -> usize {
        self.data.len() / usize::from(self.channels)
    }

    /// Left and right, with full scale at 1; silence outside the recording.
    pub(crate) fn frame(&self, index: i64) -> [f32; 2] {
        let channels = usize::from(self.channels);
        let frame = usize::try_from(index)
            .ok()
            .and_then(|index| self.data.get(index * channels..(index + 1) * channels));
        frame.map_or([0.0; 2], |frame| {
            [frame[0], frame[channels - 1]].map(|x| f32::from(x) / 32768.0)
        })
    }
}
