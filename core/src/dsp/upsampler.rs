//! Raises a stereo stream to the host's rate, for a source whose images are no part of its sound.

use std::sync::LazyLock;

use super::kernel::{kaiser, sinc};
use super::vector::widest;
use super::{BLOCK_FRAMES, Stereo, Time, time_of};

const TAPS: usize = 32;
/// Positions between two samples that are tabled; the rest are interpolated.
const PHASES: usize = 64;
/// Flat to 0.43 of the source's rate, and 70 dB down from 0.57.
const KAISER_BETA: f64 = 7.0;
const LANES: usize = 8;

type Table = [[f32; TAPS]; PHASES + 1];

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let half = TAPS as f64 / 2.0;
    std::array::from_fn(|phase| {
        std::array::from_fn(|tap| {
            let x = tap as f64 + 1.0 - half - phase as f64 / PHASES as f64;
            (sinc(x) * kaiser(x / half, KAISER_BETA)) as f32
        })
    })
});

pub struct Upsampler {
    table: &'static Table,
    /// How far each frame goes, in the source's samples; and how far past one the last frame was.
    step: Time,
    position: Time,
    /// For each side, the last samples of the block before and then this block's.
    samples: [[f32; TAPS + BLOCK_FRAMES]; 2],
}

impl Upsampler {
    /// `None` if the host's rate is the lower.
    pub fn new(source_hz: u32, rate_hz: u32) -> Option<Self> {
        let step = (time_of(source_hz as usize) + Time::from(rate_hz / 2)) / Time::from(rate_hz);
        (source_hz <= rate_hz).then(|| Self {
            table: &TABLE,
            step,
            position: 0,
            samples: [[0.0; _]; 2],
        })
    }

    pub fn clear(&mut self) {
        self.position = 0;
        for side in &mut self.samples {
            side[..TAPS].fill(0.0);
        }
    }

    /// How many of the source's samples so many frames take.
    pub fn samples_due(&self, frames: usize) -> usize {
        ((self.position + self.step * frames as Time) >> 32) as usize
    }

    /// `source` has the samples that are due.
    pub fn run(&mut self, source: impl Iterator<Item = [f32; 2]>, frames: usize, out: &mut Stereo) {
        let due = self.samples_due(frames);
        for (index, [left, right]) in (TAPS..).zip(source) {
            self.samples[0][index] = left;
            self.samples[1][index] = right;
        }
        widest(
            #[inline(always)]
            || {
                let [left, right] = out;
                for (left, right) in left[..frames].iter_mut().zip(right) {
                    self.position += self.step;
                    [*left, *right] = self.frame();
                }
            },
        );
        self.position -= time_of(due);
        for side in &mut self.samples {
            side.copy_within(due..due + TAPS, 0);
        }
    }

    #[inline(always)]
    fn frame(&self) -> [f32; 2] {
        const BETWEEN_BITS: u32 = 32 - PHASES.ilog2();
        let first = (self.position >> 32) as usize;
        let phase = (self.position as u32 >> BETWEEN_BITS) as usize;
        let between =
            (self.position as u32 % (1 << BETWEEN_BITS)) as f32 / (1 << BETWEEN_BITS) as f32;
        let [before, after] = [&self.table[phase], &self.table[phase + 1]];

        let mut levels = [0.0; 2];
        for (level, side) in levels.iter_mut().zip(&self.samples) {
            let samples = &side[first..][..TAPS];
            let mut sums = [0.0; LANES];
            for tap in 0..TAPS {
                sums[tap % LANES] +=
                    samples[tap] * (before[tap] + between * (after[tap] - before[tap]));
            }
            *level = sums.iter().sum();
        }
        levels
    }
}
