//! The envelopes of patch 101, which the multi-track Tandy and Game Blaster drivers share.

use crate::driver::voice::VoiceState;
use crate::model::bank::psg::{Envelopes, UNTIL_RELEASE};

/// The notes that these drivers play.
pub const KEYS: std::ops::RangeInclusive<u8> = 21..=116;

#[derive(Clone, Copy, Default)]
pub struct StepEnvelope {
    program: usize,
    next: usize,
    hold_ticks: u8,
    level: u32,
}

impl StepEnvelope {
    pub fn new(program: u8) -> Self {
        Self { program: program.into(), ..Self::default() }
    }

    /// The level for this tick, from 0 to 15, or `None` past the envelope's end.
    pub fn step(&mut self, envelopes: &Envelopes, state: VoiceState) -> Option<u32> {
        match self.hold_ticks {
            UNTIL_RELEASE if state == VoiceState::Keyed => {}
            0 | UNTIL_RELEASE => {
                let &(level, hold_ticks) = envelopes.0[self.program].get(self.next)?;
                self.level = level.into();
                self.hold_ticks = hold_ticks;
                self.next += 1;
            }
            _ => self.hold_ticks -= 1,
        }
        Some(self.level)
    }
}
