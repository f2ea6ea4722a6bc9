//! A recording.

use std::ops::Range;
use std::sync::Arc;

use super::bank::ROOT_KEY;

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
    pub(crate) keying: Keying,
}

/// What a sampler's file says of how it is played from a keyboard.
#[derive(Clone, Debug, PartialEq)]
pub struct Keying {
    /// The key that plays it at its own rate, with any fraction.
    pub root_key: f64,
    /// Where a note begins.
    pub start_frame: usize,
    /// The frames that go round while its key is down. It is never empty, nor past the end.
    pub repeat: Option<Range<usize>>,
}

impl Keying {
    pub const NONE: Self = Self { root_key: ROOT_KEY as f64, start_frame: 0, repeat: None };

    /// With a loop that is cut to fit so many frames, and a root that is a key.
    pub fn within(self, frames: usize) -> Self {
        let repeat = self.repeat.map(|repeat| repeat.start..repeat.end.min(frames));
        let is_key = (1.0..128.0).contains(&self.root_key);
        Self {
            root_key: if is_key { self.root_key } else { Self::NONE.root_key },
            start_frame: self.start_frame.min(frames.saturating_sub(1)),
            repeat: repeat.filter(|repeat| repeat.len() >= 2),
        }
    }
}

impl Sample {
    /// Eight-bit mono that plays once.
    pub(crate) fn from_bytes(bytes: &[u8], coding: Coding, rate_hz: u32) -> Self {
        let data = bytes.iter().map(|&byte| i16::from(coding.level(byte)) << 8).collect();
        Self {
            name: String::new(),
            rate_hz,
            channels: 1,
            bits: 8,
            repeats: 1,
            data,
            keying: Keying::NONE,
        }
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

    /// As a clip plays it: once through, at its own rate.
    pub(crate) fn unkeyed(&self) -> Self {
        Self { keying: Keying::NONE, ..self.clone() }
    }

    /// The frames that go round for as long as a key is down.
    pub(crate) fn held_loop(&self) -> Option<Range<usize>> {
        let whole = Some(0..self.frames()).filter(|whole| self.repeats == 0 && !whole.is_empty());
        self.keying.repeat.clone().or(whole)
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
