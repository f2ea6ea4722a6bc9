//! The state of every channel and voice, and ways to pick voices out of it.
//!
//! A set of voices is a mask with one bit for each.

use super::channel::Channel;
use super::layout::{Layout, Policy};
use crate::bits::bits;
use crate::driver::voice::Voice;
use crate::dsp::MAX_VOICES;
use crate::model::{DRUM_CHANNEL, PARTS};

pub struct VoiceTable {
    pub layout: Layout,
    pub channels: [Channel; PARTS],
    pub voices: [Voice; MAX_VOICES],
    /// Channels with no voices of their own share the ownerless ones.
    pub sharing: bool,
    pub tick: u64,
}

impl VoiceTable {
    pub fn new(layout: Layout) -> Self {
        let mut table = Self {
            layout,
            channels: std::array::from_fn(Channel::new),
            voices: [Voice::default(); MAX_VOICES],
            sharing: false,
            tick: 0,
        };
        table.reset(layout);
        table
    }

    /// Touches only the voices that were in use.
    pub fn reset(&mut self, layout: Layout) {
        self.voices[..self.layout.voices].fill(Voice::default());
        self.layout = layout;
        self.channels = std::array::from_fn(Channel::new);
        self.sharing = false;
        self.tick = 0;

        for voice in bits(layout.playable()) {
            self.voices[voice].in_use = true;
        }
        if layout.policy == Policy::ByChannel {
            for (voice, channel) in bits(layout.playable()).zip([0, 1, 2, DRUM_CHANNEL]) {
                self.voices[voice].owner = Some(channel);
                self.voices[voice].channel = Some(channel);
            }
        }
    }

    pub fn channel(&mut self, number: u8) -> &mut Channel {
        &mut self.channels[usize::from(number)]
    }

    /// The playable voices that pass a test.
    pub fn select(&self, test: impl Fn(&Voice) -> bool) -> u64 {
        let playable = bits(self.layout.playable());
        playable.fold(0, |set, voice| set | u64::from(test(&self.voices[voice])) << voice)
    }

    /// For each channel, whether it has no more keys down than it has voices of its own.
    pub fn within_quotas(&self) -> [bool; PARTS] {
        let mut spare = [0; PARTS];
        for index in bits(self.layout.playable()) {
            let voice = &self.voices[index];
            if let Some(owner) = voice.owner.filter(|_| self.layout.melodic >> index & 1 != 0) {
                spare[usize::from(owner)] += 1;
            }
            if let Some(channel) = voice.channel {
                spare[usize::from(channel)] -= i32::from(voice.is_keyed());
            }
        }
        spare.map(|voices| voices >= 0)
    }

    /// The voices that a channel was the last to play on.
    pub fn played_by(&self, channel: u8) -> u64 {
        self.select(|voice| voice.channel == Some(channel))
    }

    pub fn owned_by(&self, channel: u8) -> u64 {
        self.select(|voice| voice.owner == Some(channel)) & self.layout.melodic
    }

    pub fn ownerless(&self) -> u64 {
        self.select(|voice| voice.owner.is_none()) & self.layout.melodic
    }

    pub fn idle(&self) -> u64 {
        self.select(Voice::is_idle)
    }

    pub fn busy(&self) -> u64 {
        self.select(|voice| !voice.is_idle())
    }

    /// The longest idle, or else the longest releasing, or else the oldest.
    pub fn least_missed(&self, among: u64) -> Option<usize> {
        bits(among).min_by_key(|&voice| (self.voices[voice].state, self.voices[voice].touched))
    }
}
