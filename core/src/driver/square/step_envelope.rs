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

    /// As the last step left it.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// Takes the level of its present step again, after an edit.
    pub fn reload(&mut self, envelopes: &Envelopes) {
        if let Some([.., (level, _)]) = envelopes.steps[self.program].get(..self.next) {
            self.level = (*level).into();
        }
    }

    pub fn is_rising(&self, envelopes: &Envelopes) -> bool {
        envelopes.steps[self.program]
            .get(self.next)
            .is_some_and(|&(next, _)| u32::from(next) > self.level)
    }

    /// The level for this tick, from 0 to 15, or `None` past the envelope's end.
    pub fn step(&mut self, envelopes: &Envelopes, state: VoiceState) -> Option<u32> {
        if state != VoiceState::Keyed && envelopes.damped >> self.program & 1 != 0 {
            self.hold_ticks = 0;
        }
        match self.hold_ticks {
            UNTIL_RELEASE if state == VoiceState::Keyed => {}
            0 | UNTIL_RELEASE => {
                let &(level, hold_ticks) = envelopes.steps[self.program].get(self.next)?;
                self.level = level.into();
                self.hold_ticks = hold_ticks;
                self.next += 1;
            }
            _ => self.hold_ticks -= 1,
        }
        Some(self.level)
    }
}
