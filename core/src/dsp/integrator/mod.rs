//! Turns rises back into a wave. It leaks, which makes it the high-pass that removes DC.
//!
//! The recurrence `y[n] = r y[n-1] + x[n]` makes each frame wait for the one before. Unrolled to
//! `y[n] = r¹⁶ y[n-16] + Σ rⁱ x[n-i]`, sixteen frames go at once. The sum is made in four
//! doublings, `s[n] + r s[n-1]`, then `s[n] + r² s[n-2]` and so on. Every frame is worked the same
//! way, so it does not matter where the blocks are cut.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx512;

use std::f64::consts::TAU;

use super::BLOCK_FRAMES;
use super::vector::Aligned;

/// Full scale in the buffer. Sums of whole numbers do not depend on the order of the voices.
pub const FULL_SCALE: f32 = (1 << 26) as f32;

/// The frames that go at once, and that must be remembered.
pub const HISTORY: usize = 16;

pub type Group = [f32; HISTORY];

/// The frames that came before a block, and then the block.
type Groups = Aligned<[Group; 1 + BLOCK_FRAMES / HISTORY]>;

/// Where a block is worked.
pub struct Room {
    samples: Groups,
    sums_of_four: Groups,
}

impl Room {
    pub fn new() -> Self {
        let groups = Aligned([Group::default(); _]);
        Self { samples: groups, sums_of_four: groups }
    }
}

#[derive(Clone, Default)]
pub struct Integrator {
    /// What is left after 1, 2, 4, 8 and 16 frames.
    retentions: [f32; 5],
    levels: Group,
}

impl Integrator {
    pub fn set_leak(&mut self, corner_hz: f64, rate_hz: u32) {
        let after = |frames: f64| (-TAU * corner_hz * frames / f64::from(rate_hz)).exp() as f32;
        self.retentions = [1.0, 2.0, 4.0, 8.0, 16.0].map(after);
    }

    pub fn clear(&mut self) {
        self.levels = Group::default();
    }

    /// The latest output.
    pub fn level(&self) -> f32 {
        self.levels[HISTORY - 1]
    }

    /// `rises` begins [`HISTORY`] frames before the block, and runs as far past its end.
    #[inline(always)]
    pub fn run<'a>(&mut self, rises: &[i32], frames: usize, room: &'a mut Room) -> &'a mut [f32] {
        room.samples.0[0] = self.levels;
        // The last group may run past the block, which costs less than a loop for the odd frames.
        self.integrate(&rises[..HISTORY + frames.next_multiple_of(HISTORY)], room);
        let samples = room.samples.0.as_flattened_mut();
        self.levels.copy_from_slice(&samples[frames..frames + HISTORY]);
        &mut samples[HISTORY..HISTORY + frames]
    }

    #[inline(always)]
    fn integrate(&self, rises: &[i32], room: &mut Room) {
        #[cfg(target_arch = "x86_64")]
        if super::has_avx512() {
            // SAFETY: the processor has AVX-512F.
            return unsafe { avx512::integrate(self, rises, &mut room.samples.0[1..]) };
        }
        self.integrate_portably(rises, room);
    }

    /// Two doublings to a pass, in loops that the compiler can put in vectors.
    #[inline(always)]
    fn integrate_portably(&self, rises: &[i32], room: &mut Room) {
        let [after_1, after_2, after_4, after_8, after_16] = self.retentions;
        let fours = &mut room.sums_of_four.0.as_flattened_mut()[..rises.len()];
        for (sum, rises) in fours[4..].iter_mut().zip(rises[1..].windows(4)) {
            let two = |i: usize| rises[i] as f32 + after_1 * rises[i - 1] as f32;
            *sum = two(3) + after_2 * two(1);
        }
        let sums = &mut room.samples.0.as_flattened_mut()[HISTORY..];
        for (sum, fours) in sums.iter_mut().zip(fours[4..].windows(13)) {
            let eight = |i: usize| fours[i] + after_4 * fours[i - 4];
            *sum = (eight(12) + after_8 * eight(4)) / FULL_SCALE;
        }
        let mut levels = self.levels;
        for group in &mut room.samples.0[1..rises.len() / HISTORY] {
            levels = std::array::from_fn(|i| group[i] + after_16 * levels[i]);
            *group = levels;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_plain_recurrence_however_it_is_cut_and_on_any_processor() {
        let noise = (0..1024).map(|i: i32| i.wrapping_mul(i).wrapping_mul(0x2545_F491) >> 10);
        let rises: Vec<i32> = [0; HISTORY].into_iter().chain(noise).collect();
        let mut fresh = Integrator::default();
        fresh.set_leak(20.0, 48_000);
        let mut portable = Room::new();
        fresh.integrate_portably(&rises[..HISTORY + BLOCK_FRAMES], &mut portable);
        let whole = portable.samples.0[1..].as_flattened();
        for frames in [1, 7, 64, 333] {
            let mut integrator = fresh.clone();
            let mut room = Room::new();
            for (index, block) in whole.chunks(frames).enumerate() {
                assert_eq!(integrator.run(&rises[index * frames..], block.len(), &mut room), block);
            }
        }
        let mut level = 0.0;
        for (&rise, &sample) in rises[HISTORY..].iter().zip(whole) {
            level = level * (-TAU * 20.0 / 48e3).exp() + f64::from(rise) / f64::from(FULL_SCALE);
            assert!((level - f64::from(sample)).abs() < 1e-6);
        }
    }
}
