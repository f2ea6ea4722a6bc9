//! Turns rises back into a wave. It leaks, which makes it the high-pass that removes DC.
//!
//! The recurrence `y[n] = r y[n-1] + x[n]` makes each frame wait for the one before. Unrolled to
//! `y[n] = r⁸ y[n-8] + Σ rⁱ x[n-i]`, eight frames go at once. Every frame is still worked by the
//! same sum, so it does not matter where the blocks are cut.

use std::f64::consts::TAU;

use super::BLOCK_FRAMES;
use super::steps::FULL_SCALE;

/// The frames that go at once, and that must be remembered.
pub const HISTORY: usize = 8;

const WIDEST_VECTOR: usize = 16;

type Group = [f32; HISTORY];

/// Where a block is worked, after the frames that came before it.
#[repr(align(32))]
pub struct Room([Group; 1 + BLOCK_FRAMES / HISTORY]);

impl Room {
    pub fn new() -> Self {
        Self([Group::default(); _])
    }
}

#[derive(Clone, Default)]
pub struct Integrator {
    /// The powers of `r` for the rises, oldest first, and `r⁸`.
    weights: Group,
    retention: f32,
    levels: Group,
}

impl Integrator {
    pub fn set_leak(&mut self, corner_hz: f64, rate_hz: u32) {
        let after = |frames: usize| (-TAU * corner_hz * frames as f64 / f64::from(rate_hz)).exp();
        self.weights = std::array::from_fn(|i| after(HISTORY - 1 - i) as f32 / FULL_SCALE);
        self.retention = after(HISTORY) as f32;
    }

    pub fn clear(&mut self) {
        self.levels = Group::default();
    }

    /// The latest output.
    pub fn level(&self) -> f32 {
        self.levels[HISTORY - 1]
    }

    /// `rises` begins [`HISTORY`] frames before the block, and runs a vector past its end.
    #[inline(always)]
    pub fn run<'a>(&mut self, rises: &[i32], frames: usize, room: &'a mut Room) -> &'a mut [f32] {
        let Self { weights, retention, mut levels } = *self;
        room.0[0] = levels;
        // It runs past the block to a whole vector, which costs less than a loop for the odd frames.
        let groups = &mut room.0[1..=frames.next_multiple_of(WIDEST_VECTOR) / HISTORY];
        let rises = &rises[1..(groups.len() + 1) * HISTORY];
        for (frame, sum) in groups.as_flattened_mut().iter_mut().enumerate() {
            let term = |i: usize| weights[i] * rises[frame + i] as f32;
            let pair = |i: usize| term(i) + term(i + 1);
            *sum = (pair(0) + pair(2)) + (pair(4) + pair(6));
        }
        for group in groups {
            levels = std::array::from_fn(|i| group[i] + retention * levels[i]);
            *group = levels;
        }
        let samples = room.0.as_flattened_mut();
        self.levels.copy_from_slice(&samples[frames..frames + HISTORY]);
        &mut samples[HISTORY..HISTORY + frames]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::vector::widest;

    #[test]
    fn it_is_the_plain_recurrence_however_it_is_cut_and_on_any_processor() {
        let noise = (0..1016).map(|i: i32| i.wrapping_mul(i).wrapping_mul(0x2545_F491) >> 10);
        let rises: Vec<i32> = [0; HISTORY].into_iter().chain(noise).collect();
        let run = |block_frames: usize, wide: bool| {
            let (mut integrator, mut out) = (Integrator::default(), vec![0.0; 1000]);
            integrator.set_leak(20.0, 48_000);
            for (index, block) in out.chunks_mut(block_frames).enumerate() {
                let (rises, room) = (&rises[index * block_frames..], &mut Room::new());
                let frames = block.len();
                block.copy_from_slice(if wide {
                    widest(
                        #[inline(always)]
                        || integrator.run(rises, frames, room),
                    )
                } else {
                    integrator.run(rises, frames, room)
                });
            }
            out
        };
        let whole = run(500, false);
        assert!([1, 7, 64, 333].into_iter().all(|frames| run(frames, true) == whole));
        let mut level = 0.0;
        for (&rise, &sample) in rises[HISTORY..].iter().zip(&whole) {
            level = level * (-TAU * 20.0 / 48e3).exp() + f64::from(rise) / f64::from(FULL_SCALE);
            assert!((level - f64::from(sample)).abs() < 1e-6);
        }
    }
}
