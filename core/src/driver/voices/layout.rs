//! Which voices a synth has, and by what rule they are given out.

use super::synth::Damping;
use crate::live::{Reach, Stereo};
use crate::set::VoiceSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// SCI0: the channel's lowest voice that is not keyed, or else the next in turn.
    Dealt,
    /// SCI01 and SCI1: the channel's voices in turn, with a waiting list for more.
    Pool,
    /// As `Pool`, where a voice stays busy through its release.
    Lingering,
    /// SCI1.1 AdLib: any voice, with the number owned only a quota.
    Quota,
    /// The SCI1.1 PS/1: as `Quota`, where a voice stays busy through its release.
    LingeringQuota,
    /// The IIgs: any generator, by falling priorities.
    Priority,
    /// AGI: channels 1 to 3 and the drum channel are the four voices.
    ByChannel,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub policy: Policy,
    /// How many of the mixer's voices the chips fill.
    pub voices: usize,
    pub melodic: VoiceSet,
    /// Those that are kept for channel 10.
    pub drums: VoiceSet,
    pub reach: Reach,
    pub damping: Damping,
    /// Sierra's driver obeyed the pedal.
    pub has_pedal: bool,
    /// Under a quota, `SBPRO.DRV` looks first for an idle voice that holds the note's program.
    pub prefers_loaded: bool,
}

impl Layout {
    /// `pattern` has a bit for each melodic voice of a chip that has `per_chip` in all.
    pub fn new(policy: Policy, chips: usize, per_chip: usize, pattern: u64) -> Self {
        Self {
            policy,
            voices: per_chip * chips,
            melodic: Self::on_every_chip(chips, per_chip, pattern),
            drums: VoiceSet::EMPTY,
            reach: Reach::new(Stereo::Mono),
            damping: Damping::Needless,
            has_pedal: true,
            prefers_loaded: false,
        }
    }

    pub fn on_every_chip(chips: usize, per_chip: usize, pattern: u64) -> VoiceSet {
        VoiceSet::from_bits((0..chips).map(|chip| pattern << (chip * per_chip)).sum())
    }

    pub fn without_pedal(self) -> Self {
        Self { has_pedal: false, ..self }
    }

    pub fn reaching(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    pub fn damped(self, damping: Damping) -> Self {
        Self { damping, ..self }
    }

    pub fn playable(&self) -> VoiceSet {
        self.melodic | self.drums
    }
}
