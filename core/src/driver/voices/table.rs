//! The state of every channel and voice, and ways to pick voices out of it.

use super::channel::Channel;
use super::layout::{Layout, Policy};
use crate::driver::voice::Voice;
use crate::dsp::MAX_VOICES;
use crate::model::{DRUM_CHANNEL, PARTS};
use crate::set::VoiceSet;

pub struct VoiceTable {
    pub layout: Layout,
    pub channels: [Channel; PARTS],
    pub voices: [Voice; MAX_VOICES],
    /// Channels with no voices of their own share the ownerless ones.
    pub sharing: bool,
    pub tick: u64,
}

impl VoiceTable {
    pub fn new(layout: Layout, sharing: bool) -> Self {
        let mut voices = [Voice::default(); MAX_VOICES];
        for voice in layout.playable() {
            voices[voice].in_use = true;
        }
        if layout.policy == Policy::ByChannel {
            for (voice, channel) in layout.playable().iter().zip([0, 1, 2, DRUM_CHANNEL]) {
                voices[voice].owner = Some(channel);
                voices[voice].channel = Some(channel);
            }
        }
        Self { layout, channels: std::array::from_fn(Channel::new), voices, sharing, tick: 0 }
    }

    pub fn channel(&mut self, number: u8) -> &mut Channel {
        &mut self.channels[usize::from(number)]
    }

    /// The playable voices that pass a test.
    pub fn select(&self, test: impl Fn(&Voice) -> bool) -> VoiceSet {
        self.layout.playable().select(|voice| test(&self.voices[voice]))
    }

    /// For each channel, whether it has no more keys down than it has voices of its own.
    pub fn within_quotas(&self) -> [bool; PARTS] {
        let mut spare = [0; PARTS];
        for index in self.layout.playable() {
            let voice = &self.voices[index];
            if self.layout.melodic.contains(index)
                && let Some(owner) = voice.owner
            {
                spare[usize::from(owner)] += 1;
            }
            if let Some(channel) = voice.channel {
                spare[usize::from(channel)] -= i32::from(voice.is_keyed());
            }
        }
        spare.map(|voices| voices >= 0)
    }

    /// The voices that a channel was the last to play on.
    pub fn played_by(&self, channel: u8) -> VoiceSet {
        self.select(|voice| voice.channel == Some(channel))
    }

    pub fn owned_by(&self, channel: u8) -> VoiceSet {
        self.select(|voice| voice.owner == Some(channel)) & self.layout.melodic
    }

    pub fn ownerless(&self) -> VoiceSet {
        self.select(|voice| voice.owner.is_none()) & self.layout.melodic
    }

    pub fn idle(&self) -> VoiceSet {
        self.select(Voice::is_idle)
    }

    pub fn busy(&self) -> VoiceSet {
        self.select(|voice| !voice.is_idle())
    }

    /// The longest idle, or else the longest releasing, or else the oldest.
    pub fn least_missed(&self, among: VoiceSet) -> Option<usize> {
        among.iter().min_by_key(|&voice| (self.voices[voice].state, self.voices[voice].touched))
    }
}
