//! A sound resource: music, a recording, or both.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::score::Score;
use super::{Bank, Device, Family, Generation, Sample};

/// How a sound's bytes are read. The names are in saved state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SoundFormat {
    Sci,
    /// As `Sci`, with signed samples.
    SciAmiga,
    /// Four voices, or an IIgs sequence or sample; the first word tells which.
    Agi,
    AgiRows,
    Midi,
    /// A decoded recording, in our own wrapping.
    Recording,
}

/// A piece of music or an effect. It serialises as the bytes that it was read from.
#[derive(Clone, Debug)]
pub struct Sound {
    pub(crate) name: String,
    pub(crate) format: SoundFormat,
    pub(crate) source: Arc<[u8]>,
    pub(crate) generation: Generation,
    pub(crate) score: Option<Arc<Score>>,
    pub(crate) sample: Option<Sample>,
    /// An IIgs sample brings its own instrument and wave memory.
    pub(crate) iigs_bank: Option<Bank>,
    /// A MIDI file's messages for an MT-32, with their times in microseconds.
    pub(crate) mt32_sysex: Arc<[(u64, Vec<u8>)]>,
    pub(crate) warnings: Vec<String>,
}

impl Sound {
    /// Where it came from, such as `blackjack 801`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The driver that it was written for.
    pub fn generation(&self) -> Generation {
        self.generation
    }

    /// The recording in it, if there is one.
    pub fn sample(&self) -> Option<&Sample> {
        self.sample.as_ref()
    }

    /// True if it holds notes for some device.
    pub fn has_music(&self) -> bool {
        Device::ALL.iter().any(|&device| self.has_music_for(device))
    }

    pub(crate) fn has_music_for(&self, device: Device) -> bool {
        self.score.as_ref().is_some_and(|score| score.has_part_for(device, self.generation))
    }

    /// The devices that it has a part for.
    pub fn devices(&self) -> Vec<Device> {
        let plays = |device: &Device| match device.info().family {
            Family::Dac => self.sample.is_some(),
            Family::Iigs if self.iigs_bank.is_some() => true,
            _ => self.has_music_for(*device),
        };
        Device::ALL.iter().copied().filter(plays).collect()
    }

    /// One pass of the longest part on any device.
    pub fn seconds(&self) -> f64 {
        let music = self.score.as_ref().map_or(0.0, |score| score.seconds());
        self.sample.as_ref().map_or(music, |sample| sample.seconds().max(music))
    }
}
