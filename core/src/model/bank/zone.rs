//! A sampled instrument in terms that belong to no machine, for going from one to another.

use std::ops::{Range, RangeInclusive};

use super::ROOT_KEY;
use super::sampled::Wave;
use crate::model::sample::Sample;

/// A sound with a pitch. This is for Halfdome's own front ends, and is not stable.
#[derive(Clone, Debug, PartialEq)]
pub struct Waveform {
    /// Left and right, with full scale at 1.
    pub(crate) frames: Vec<[f32; 2]>,
    /// How fast it is read on its root key.
    pub(crate) rate_hz: f64,
    pub(crate) root_key: i32,
    pub(crate) repeat: Option<Range<usize>>,
}

/// Times are in seconds, and the sustain is a share of the peak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adsr {
    pub attack: f64,
    pub decay: f64,
    pub sustain: f64,
    pub release: f64,
}

impl Adsr {
    /// Full while the key is down.
    pub const GATE: Self = Self { attack: 0.0, decay: 0.0, sustain: 1.0, release: 0.1 };
}

#[derive(Clone, Debug)]
pub struct Zone {
    pub keys: RangeInclusive<u8>,
    pub waveform: Waveform,
    /// If not, every key reads it at its own rate.
    pub follows_key: bool,
    /// `None` plays to its end, whatever the key does.
    pub envelope: Option<Adsr>,
    pub gain: f64,
}

impl Waveform {
    /// Eight-bit mono, with its root on middle C. `repeat` is cut to fit.
    pub(crate) fn of_levels(
        levels: impl Iterator<Item = i8>,
        rate_hz: f64,
        repeat: Option<Range<usize>>,
    ) -> Self {
        let frames: Vec<_> = levels.map(|level| [f32::from(level) / 128.0; 2]).collect();
        let repeat = repeat.map(|repeat| repeat.start..repeat.end.min(frames.len()));
        Self {
            frames,
            rate_hz,
            root_key: ROOT_KEY.into(),
            repeat: repeat.filter(|repeat| !repeat.is_empty()),
        }
    }

    /// As a machine plays a wave of its memory: the first part, and then the loop.
    pub(crate) fn of_wave(memory: &[i8], wave: &Wave, rate_hz: f64) -> Self {
        let levels =
            |part: &Range<u32>| memory[part.start as usize..part.end as usize].iter().copied();
        let first = &wave.first;
        let Some(repeat) = &wave.repeat else {
            return Self::of_levels(levels(first), rate_hz, None);
        };
        let holds_loop = first.end == repeat.end && first.start <= repeat.start;
        let lead = if holds_loop { first.start..repeat.start } else { first.clone() };
        Self::of_levels(levels(&lead).chain(levels(repeat)), rate_hz, Some(lead.len()..usize::MAX))
    }

    pub(crate) fn with_root(self, root_key: i32) -> Self {
        Self { root_key, ..self }
    }

    /// In mono, with its peak near full scale, so that eight bits lose the least.
    pub(crate) fn normalised(&self) -> Self {
        let mono = || self.frames.iter().map(|[left, right]| left + right);
        let peak = mono().fold(1e-6, |peak: f32, level| peak.max(level.abs()));
        Self {
            frames: mono().map(|level| [0.95 * level / peak; 2]).collect(),
            repeat: self.repeat.clone(),
            ..*self
        }
    }
}

impl Zone {
    pub fn of_recording(sample: &Sample) -> Self {
        let frames: Vec<_> = (0..sample.frames() as i64).map(|index| sample.frame(index)).collect();
        let root_key = sample.keying.root_key.floor();
        let rate_hz =
            f64::from(sample.rate_hz) / ((sample.keying.root_key - root_key) / 12.0).exp2();
        let waveform =
            Waveform { frames, rate_hz, root_key: root_key as i32, repeat: sample.held_loop() };
        Self::everywhere(waveform)
    }

    /// On every key, and at full level while that is down.
    pub fn everywhere(waveform: Waveform) -> Self {
        Self { keys: 0..=127, waveform, follows_key: true, envelope: Some(Adsr::GATE), gain: 1.0 }
    }

    /// The one that is nearest to middle C, for a machine with one wave to an instrument.
    pub fn middle(zones: &[Self]) -> Option<&Self> {
        zones.iter().min_by_key(|zone| {
            zone.keys.clone().map(|key| key.abs_diff(ROOT_KEY)).min().unwrap_or(u8::MAX)
        })
    }
}
