//! One of the nine channels: two operators, a pitch and a key.

use super::course::Run;
use super::operator::Operator;
use super::tables::Tables;
use std::ops::Range;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Channel {
    pub operators: [Operator; 2],
    pub f_number: u32,
    pub block: u32,
    pub key: bool,
    pub feedback: u32,
    pub additive: bool,
    /// The modulator's last two outputs, the newer first.
    pub history: [i32; 2],
    /// While it is left behind, the sample that it has reached.
    pub left_at: u64,
}

/// The span is nearly always empty, and then no call is made.
#[inline(always)]
fn silence(run: &mut Run, span: Range<usize>) {
    if !span.is_empty() {
        run[span].fill(0);
    }
}

impl Channel {
    /// Register B0.
    pub fn key_and_block(&self) -> u8 {
        (u32::from(self.key) << 5 | self.block << 2 | self.f_number >> 8) as u8
    }

    pub fn set_key_and_block(&mut self, value: u8) {
        self.f_number = self.f_number & 0xFF | u32::from(value & 3) << 8;
        self.block = u32::from(value >> 2 & 7);
        self.key = value & 0x20 != 0;
    }

    /// True if nothing but its phases will change until the next write.
    pub fn has_died_away(&self) -> bool {
        self.operators.iter().all(Operator::has_died_away)
    }

    /// Brings a channel that has died away up to sample `now`.
    pub fn catch_up(&mut self, tables: &Tables, now: u64) {
        let samples = (now - self.left_at) as usize;
        let course = self.operators[0].course(self.left_at);
        self.history = course.silent_history(tables, self.feedback, self.history, samples);
    }

    /// True if any of the planned run reaches the sum.
    pub fn is_sounding(&self) -> bool {
        let [modulator, carrier] = &self.operators;
        carrier.heard > 0 || self.additive && modulator.heard > 0
    }
    /// Turns the modulator's samples in `run` into the channel's.
    #[inline(always)]
    pub fn carry(&self, tables: &Tables, run: &mut Run, now: u64, samples: usize, bass_drum: bool) {
        let [modulator, carrier] = &self.operators;
        let heard = carrier.heard.min(samples);
        if self.additive {
            silence(run, if bass_drum { 0 } else { modulator.heard }..samples);
            let mut own = [0; _];
            carrier.course(now).play(tables, &mut own, heard);
            silence(&mut own, heard..samples);
            // What lies past the run's samples is not used.
            *run = std::array::from_fn(|i| run[i].wrapping_add(own[i]));
        } else {
            carrier.course(now).play(tables, run, heard);
            silence(run, heard..samples);
        }
        if bass_drum {
            for sample in &mut run[..samples] {
                *sample *= 2;
            }
        }
    }
}
