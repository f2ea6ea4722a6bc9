//! The envelopes of patch 101, which the multi-track Tandy and Game Blaster drivers share.

use super::curves::{PSG_VELOCITY, at, divided};
use super::{Note, VoiceState};
use crate::model::bank::psg::{Envelopes, UNTIL_RELEASE};

/// The notes that these drivers play.
pub const KEYS: std::ops::RangeInclusive<u8> = 21..=116;

#[derive(Clone, Copy, Default)]
pub struct StepEnvelope {
    program: usize,
    next: usize,
    hold_ticks: u8,
    pub level: u32,
}

impl StepEnvelope {
    pub fn new(program: u8) -> Self {
        Self { program: program.into(), ..Self::default() }
    }

    /// False at the envelope's end.
    pub fn step(&mut self, envelopes: &Envelopes, state: VoiceState) -> bool {
        match self.hold_ticks {
            UNTIL_RELEASE if state == VoiceState::Keyed => {}
            0 | UNTIL_RELEASE => {
                let Some(&(level, hold_ticks)) = envelopes.0[self.program].get(self.next) else {
                    return false;
                };
                self.level = level.into();
                self.hold_ticks = hold_ticks;
                self.next += 1;
            }
            _ => self.hold_ticks -= 1,
        }
        true
    }
}

/// From 0 to 15. Only the master volume's division cannot bring it down to 0.
pub fn amplitude(note: Note, level: u32) -> u32 {
    let played = divided(note.channel.volume(), 8) * at(&PSG_VELOCITY, note.velocity / 8) / 15;
    divided(played * level / 15 * note.setup.master(), 15)
}
