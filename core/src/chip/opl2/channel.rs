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
    /// True if nothing but its phases will change until the next write.
    pub fn has_died_away(&self) -> bool {
        self.operators.iter().all(Operator::has_died_away)
    }

    /// Brings a channel that has died away up to sample `now`.
    pub fn catch_up(&mut self, tables: &Tables, now: u64) {
        let samples = (now - self.left_at) as usize;
        self.history =
            self.operators[0].silent_history(tables, self.feedback, self.history, samples);
        for operator in &mut self.operators {
            operator.end_run(samples);
        }
    }
    /// Turns the modulator's samples in `run` into the channel's.
    #[inline(always)]
    pub fn carry(&self, tables: &Tables, run: &mut Run, samples: usize, bass_drum: bool) {
        let [modulator, carrier] = &self.operators;
        if self.additive {
            silence(run, if bass_drum { 0 } else { modulator.heard }..samples);
            let mut own = [0; _];
            carrier.course().play(tables, &mut own, carrier.heard);
            silence(&mut own, carrier.heard..samples);
            for (sample, own) in run[..samples].iter_mut().zip(own) {
                *sample += own;
            }
        } else {
            carrier.course().play(tables, run, carrier.heard);
            silence(run, carrier.heard..samples);
        }
        if bass_drum {
            for sample in &mut run[..samples] {
                *sample *= 2;
            }
        }
    }
}
