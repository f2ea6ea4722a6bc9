//! Turns rises back into a wave. It leaks, which makes it the high-pass that removes DC.
//!
//! The recurrence `y[n] = r y[n-1] + x[n]` makes each frame wait for the one before. Unrolled to
//! `y[n] = r⁸ y[n-8] + Σ rⁱ x[n-i]`, eight frames go at once. Every frame is still worked by the
//! same sum, so it does not matter where the blocks are cut.
#![allow(unsafe_code)]

use std::f64::consts::TAU;

use super::BLOCK_FRAMES;

/// Full scale in the buffer. Sums of whole numbers do not depend on the order of the voices.
pub const FULL_SCALE: f32 = (1 << 26) as f32;

/// The frames that go at once, and that must be remembered.
pub const HISTORY: usize = 8;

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

    /// `rises` begins [`HISTORY`] frames before the block, and runs as far past its end.
    #[inline]
    pub fn run<'a>(&mut self, rises: &[i32], frames: usize, room: &'a mut Room) -> &'a mut [f32] {
        room.0[0] = self.levels;
        // The last group may run past the block, which costs less than a loop for the odd frames.
        self.integrate(rises, &mut room.0[1..=frames.div_ceil(HISTORY)]);
        let samples = room.0.as_flattened_mut();
        self.levels.copy_from_slice(&samples[frames..frames + HISTORY]);
        &mut samples[HISTORY..HISTORY + frames]
    }

    fn integrate(&self, rises: &[i32], groups: &mut [Group]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.integrate_avx2(rises, groups) };
        }
        self.integrate_portably(rises, groups);
    }

    fn integrate_portably(&self, rises: &[i32], groups: &mut [Group]) {
        let Self { weights, retention, mut levels } = *self;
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
    }

    /// The same arithmetic in one loop, which the compiler does not vectorise by itself.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn integrate_avx2(&self, rises: &[i32], groups: &mut [Group]) {
        use std::arch::x86_64::{
            __m256, _mm256_add_ps as add, _mm256_cvtepi32_ps as to_floats,
            _mm256_mul_ps as multiply, _mm256_set1_ps as splat,
        };

        use bytemuck::{cast, cast_slice, pod_read_unaligned};

        let mut levels: __m256 = cast(self.levels);
        for (index, group) in groups.iter_mut().enumerate() {
            let rises = &rises[index * HISTORY + 1..][..2 * HISTORY - 1];
            let read = |i: usize| to_floats(pod_read_unaligned(cast_slice(&rises[i..i + HISTORY])));
            let term = |i: usize| multiply(splat(self.weights[i]), read(i));
            let pair = |i: usize| add(term(i), term(i + 1));
            let sum = add(add(pair(0), pair(2)), add(pair(4), pair(6)));
            levels = add(sum, multiply(splat(self.retention), levels));
            *group = cast(levels);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_plain_recurrence_however_it_is_cut_and_on_any_processor() {
        let noise = (0..1008).map(|i: i32| i.wrapping_mul(i).wrapping_mul(0x2545_F491) >> 10);
        let rises: Vec<i32> = [0; HISTORY].into_iter().chain(noise).collect();
        let mut fresh = Integrator::default();
        let mut groups = [Group::default(); 125];
        fresh.set_leak(20.0, 48_000);
        fresh.integrate_portably(&rises, &mut groups);
        let whole = groups.as_flattened();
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
