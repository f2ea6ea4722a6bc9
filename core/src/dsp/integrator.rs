//! Turns rises back into a wave. It leaks, which makes it the high-pass that removes DC.
//!
//! The recurrence `y[n] = r y[n-1] + x[n]` makes each frame wait for the one before. Unrolled to
//! `y[n] = r¹⁶ y[n-16] + Σ rⁱ x[n-i]`, sixteen frames go at once. The sum is made in four
//! doublings, `s[n] + r s[n-1]`, then `s[n] + r² s[n-2]` and so on. Every frame is worked the same
//! way, so it does not matter where the blocks are cut.
#![allow(unsafe_code)]

use std::f64::consts::TAU;

use super::BLOCK_FRAMES;
use super::vector::{Aligned, peak};

/// Full scale in the buffer. Sums of whole numbers do not depend on the order of the voices.
pub const FULL_SCALE: f32 = (1 << 26) as f32;

/// The frames that go at once, and that must be remembered.
pub const HISTORY: usize = 16;

pub type Group = [f32; HISTORY];

/// A left and a right, which are to have the first groups of a block as well. They may be empty.
pub type Copies<'a> = [&'a mut [Group]; 2];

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

    /// `rises` begins [`HISTORY`] frames before the block, and runs as far past its end. Gives the
    /// block, and the peak of the copies.
    #[inline(always)]
    pub fn run<'a>(
        &mut self,
        rises: &[i32],
        frames: usize,
        room: &'a mut Room,
        copies: Copies,
    ) -> (&'a mut [f32], f32) {
        room.samples.0[0] = self.levels;
        // The last group may run past the block, which costs less than a loop for the odd frames.
        let peak =
            self.integrate(&rises[..HISTORY + frames.next_multiple_of(HISTORY)], room, copies);
        let samples = room.samples.0.as_flattened_mut();
        self.levels.copy_from_slice(&samples[frames..frames + HISTORY]);
        (&mut samples[HISTORY..HISTORY + frames], peak)
    }

    #[inline(always)]
    fn integrate(&self, rises: &[i32], room: &mut Room, [lefts, rights]: Copies) -> f32 {
        #[cfg(target_arch = "x86_64")]
        if super::has_avx512() {
            // SAFETY: the processor has AVX-512F and DQ.
            return unsafe { self.integrate_avx512(rises, &mut room.samples, lefts, rights) };
        }
        self.integrate_portably(rises, room);
        let copied = &room.samples.0[1..=lefts.len()];
        lefts.copy_from_slice(copied);
        rights.copy_from_slice(copied);
        peak(copied.as_flattened())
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

    /// The same arithmetic in one loop, which shifts in registers.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512dq")]
    #[inline]
    fn integrate_avx512(
        &self,
        rises: &[i32],
        samples: &mut Groups,
        lefts: &mut [Group],
        rights: &mut [Group],
    ) -> f32 {
        use std::arch::x86_64::{
            __m512, _mm512_add_ps as add, _mm512_alignr_epi32 as window,
            _mm512_cvtepi32_ps as to_floats, _mm512_mul_ps as multiply, _mm512_range_ps as pick,
            _mm512_reduce_max_epu32 as largest, _mm512_set1_ps as splat,
        };

        use bytemuck::cast;

        const LARGER_MAGNITUDE: i32 = 0b1011;

        /// `START` is 16 less the delay, and `before` holds the group that came before.
        #[target_feature(enable = "avx512f")]
        #[inline]
        fn double<const START: i32>(sums: __m512, before: &mut __m512, retention: f32) -> __m512 {
            let delayed = window::<START>(cast(sums), cast(std::mem::replace(before, sums)));
            add(sums, multiply(splat(retention), cast(delayed)))
        }

        let [after_1, after_2, after_4, after_8, after_16] = self.retentions;
        let mut before = [splat(0.0); 4];
        let mut sum = |rises: [i32; HISTORY]| {
            let twos = double::<15>(to_floats(cast(rises)), &mut before[0], after_1);
            let fours = double::<14>(twos, &mut before[1], after_2);
            let eights = double::<12>(fours, &mut before[2], after_4);
            multiply(double::<8>(eights, &mut before[3], after_8), splat(1.0 / FULL_SCALE))
        };
        let [history, groups @ ..] = rises.as_chunks().0 else { return 0.0 };
        sum(*history);
        let mut levels = cast(self.levels);
        let mut next = |rises: &[i32; HISTORY]| {
            levels = add(sum(*rises), multiply(splat(after_16), levels));
            levels
        };

        let (copied, others) = groups.split_at(lefts.len());
        let (copied_outs, other_outs) = samples.0[1..].split_at_mut(lefts.len());
        let mut peaks = splat(0.0);
        for ((rises, out), (left, right)) in
            copied.iter().zip(copied_outs).zip(lefts.iter_mut().zip(rights))
        {
            let levels = next(rises);
            [*out, *left, *right] = [cast(levels); 3];
            peaks = pick::<LARGER_MAGNITUDE>(peaks, levels);
        }
        for (rises, out) in others.iter().zip(other_outs) {
            *out = cast(next(rises));
        }
        f32::from_bits(largest(cast(peaks)))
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
                let mut sides = [(); 2].map(|()| vec![Group::default(); block.len() / HISTORY]);
                let copies = sides.each_mut().map(Vec::as_mut_slice);
                let (samples, top) =
                    integrator.run(&rises[index * frames..], block.len(), &mut room, copies);
                assert_eq!(samples, block);
                assert_eq!(sides, [block.as_chunks::<HISTORY>().0; 2]);
                assert_eq!(top, peak(sides[0].as_flattened()));
            }
        }
        let mut level = 0.0;
        for (&rise, &sample) in rises[HISTORY..].iter().zip(whole) {
            level = level * (-TAU * 20.0 / 48e3).exp() + f64::from(rise) / f64::from(FULL_SCALE);
            assert!((level - f64::from(sample)).abs() < 1e-6);
        }
    }
}
