//! A converter that holds the sum of several voices for one sample period.

use super::vector::WIDEST_LANES;
use super::{Time, time_of};

/// The most samples that a sampled chip hands over at once.
pub const RUN_SAMPLES: usize = 64;

/// Consecutive samples of one voice.
pub type Run<S = i32> = [S; RUN_SAMPLES];

#[derive(Clone, Copy, Default)]
pub struct Converter {
    pub period: Time,
    next: Time,
    /// What the mix was last given.
    pub(super) level: [f32; 2],
}

/// Consecutive samples on their way to the mix. Chips that run side by side add to one batch, so
/// that their staircase is band-limited only once.
pub struct Batch {
    pub(super) start: Time,
    pub(super) period: Time,
    pub samples: usize,
    /// Each has room for a last vector that starts within the run.
    pub(super) sides: [[i32; RUN_SAMPLES + WIDEST_LANES]; 2],
    /// While this is true, the right side is left empty and the left stands for both.
    pub(super) is_mono: bool,
}

impl Converter {
    pub fn new(period: Time) -> Self {
        Self { period, ..Self::default() }
    }

    /// How many samples still start within a block of `frames`.
    pub fn samples_due(&self, frames: usize) -> usize {
        time_of(frames).saturating_sub(self.next).div_ceil(self.period) as usize
    }

    /// Passes so many samples, and says when the first of them starts.
    pub fn take(&mut self, samples: usize) -> Time {
        let start = self.next;
        self.next += self.period * samples as Time;
        start
    }

    /// The next samples of a block of `frames`, all silent; or `None` at the block's end.
    #[inline]
    pub fn next_batch(&mut self, frames: usize) -> Option<Batch> {
        let samples = self.samples_due(frames).min(RUN_SAMPLES);
        if samples == 0 {
            self.end_block(frames);
            return None;
        }
        Some(Batch {
            start: self.take(samples),
            period: self.period,
            samples,
            sides: [[0; _]; 2],
            is_mono: true,
        })
    }

    pub fn end_block(&mut self, frames: usize) {
        self.next -= time_of(frames);
    }
}
