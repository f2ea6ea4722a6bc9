//! A converter that holds the sum of several voices for one sample period.

use std::ops::Range;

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

impl Batch {
    /// Adds one chip's run to a `span`: what is in the `middle`, and what is on the left and the
    /// right if anything is. `quantise` is what the chip's converter does to their sum.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        span: Range<usize>,
        middle: &Run,
        sides: Option<&[Run; 2]>,
        quantise: impl Fn(i32) -> i32,
    ) {
        if self.is_mono && sides.is_some() {
            self.is_mono = false;
            self.sides[1] = self.sides[0];
        }
        let sides = sides.unwrap_or(&[[0; _]; _]);
        let vectors = span.len().min(RUN_SAMPLES).div_ceil(WIDEST_LANES);
        for (out, side) in self.sides.iter_mut().zip(sides).take(if self.is_mono { 1 } else { 2 }) {
            let outs = out[span.start..].as_chunks_mut::<WIDEST_LANES>().0;
            for (out, first) in
                outs[..vectors].iter_mut().zip((0..RUN_SAMPLES).step_by(WIDEST_LANES))
            {
                // Whole vectors are quicker than a few odd samples. Those past the span add 0.
                let is_within = |i: usize| (i as u32) < span.len() as u32;
                let level = |i: usize| quantise(middle[i] + side[i]) * i32::from(is_within(i));
                *out = std::array::from_fn(|lane| out[lane] + level(first + lane));
            }
        }
    }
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
        self.next_batch_of(RUN_SAMPLES, frames)
    }

    /// The same with at most so many samples, which must be from 1 to a run.
    #[inline]
    pub fn next_batch_of(&mut self, most: usize, frames: usize) -> Option<Batch> {
        let samples = self.samples_due(frames).min(most);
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
