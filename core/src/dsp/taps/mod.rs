//! Where a step falls in a block, and what it adds to the frames from there on.
//!
//! Steps are readied a vector at a time, which leaves each only its taps to do.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx512;

use std::hint::black_box;

use super::integrator::FULL_SCALE;
use super::kernel::{Kernel, PADDING, PHASES, ROW};
use super::vector::WIDEST_LANES;
use super::{BLOCK_FRAMES, Time};

/// The frames that one step is added to.
pub const SPAN: usize = ROW;

/// How much the output will rise at each frame of a block, and at those that its last step reaches.
pub type BlockRises = [i32; BLOCK_FRAMES + SPAN];

const MAX_STEP: f32 = 16.0;
const FRAME_BITS: u32 = BLOCK_FRAMES.ilog2();
const FRACTION_BITS: u32 = Place::BITS - FRAME_BITS;
const BETWEEN_BITS: u32 = FRACTION_BITS - PHASES.ilog2();

/// A time within the block: its frame, the kernel's phase, and the way to the next phase.
pub type Place = u32;

pub type Lanes<T> = [T; WIDEST_LANES];

#[rustfmt::skip]
static COUNTING: [u32; 2 * WIDEST_LANES] = [
     0,  1,  2,  3,  4,  5,  6,  7,  8,  9, 10, 11, 12, 13, 14, 15,
    16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
];

#[inline(always)]
pub fn place_of(time: Time) -> Place {
    (time >> FRAME_BITS) as Place
}

/// In the buffer's units. One that is out of all reason counts as 0.
#[inline(always)]
fn scaled(level: f32) -> f32 {
    if level.abs() <= MAX_STEP { level * FULL_SCALE } else { 0.0 }
}

/// The same as a whole number. A plain cast would not vectorise.
#[inline(always)]
pub fn whole(level: f32) -> i32 {
    // SAFETY: it is finite and at most 2³⁰.
    unsafe { scaled(level).to_int_unchecked() }
}

/// As [`place_of`], for times that are one `period` apart.
#[inline(always)]
pub fn places_from(start: Time, period: Time) -> Lanes<Place> {
    // A compiler that can see the factors multiplies by each in its own way, and not in one vector.
    let lanes: &Lanes<u32> = black_box(&COUNTING.as_chunks().0[0]);
    let [start_rest, period_rest] = [start, period].map(|time| time as u32 % (1 << FRAME_BITS));
    let mut places = [place_of(start); _];
    for (place, &lane) in places.iter_mut().zip(lanes) {
        let carried = (start_rest + period_rest * lane) >> FRAME_BITS;
        let travelled = place_of(period).wrapping_mul(lane);
        *place = place.wrapping_add(travelled).wrapping_add(carried);
    }
    places
}

/// The frame at which a step's span begins. Aligned stores can be forwarded to the next step's
/// loads, so that is a multiple of [`PADDING`] and the kernel shifts instead.
#[inline(always)]
pub fn span_of(place: Place) -> usize {
    (place >> FRACTION_BITS) as usize / PADDING * PADDING
}

pub struct Readied {
    frames: Lanes<u32>,
    phases: Lanes<u32>,
    /// The height, shared between the two nearest phases.
    early: Lanes<f32>,
    late: Lanes<f32>,
}

impl Readied {
    #[inline(always)]
    pub fn new(places: &Lanes<Place>, heights: &Lanes<f32>) -> Self {
        let mut ready = Self { frames: [0; _], phases: [0; _], early: [0.0; _], late: [0.0; _] };
        for lane in 0..WIDEST_LANES {
            let between = (places[lane] % (1 << BETWEEN_BITS)) as f32 / (1 << BETWEEN_BITS) as f32;
            let height = scaled(heights[lane]);

            ready.frames[lane] = places[lane] >> FRACTION_BITS;
            ready.phases[lane] = places[lane] >> BETWEEN_BITS;
            ready.late[lane] = height * between;
            ready.early[lane] = height - height * between;
        }
        ready
    }

    #[inline(always)]
    fn frame(&self, lane: usize) -> usize {
        self.frames[lane] as usize % BLOCK_FRAMES
    }

    /// The kernel's row for the earlier of its phases.
    #[inline(always)]
    fn row(&self, lane: usize) -> usize {
        1 + self.phases[lane] as usize % PHASES
    }

    /// As [`span_of`].
    #[inline(always)]
    pub fn span(&self, lane: usize) -> usize {
        self.frame(lane) / PADDING * PADDING
    }

    /// Adds the first so many of the steps to a block.
    #[inline(always)]
    pub fn spread(&self, steps: usize, kernel: &Kernel, rises: &mut BlockRises) {
        #[cfg(target_arch = "x86_64")]
        if super::has_avx512() {
            // SAFETY: the processor has AVX-512F.
            return unsafe { avx512::spread(self, steps, kernel, rises) };
        }
        for lane in 0..steps.min(WIDEST_LANES) {
            self.add(lane, kernel, &mut rises[self.span(lane)..].as_chunks_mut().0[0]);
        }
    }

    /// Adds one of the steps to the rises of the span that begins at its [`Self::span`].
    #[inline(always)]
    pub fn add(&self, lane: usize, kernel: &Kernel, span: &mut [i32; SPAN]) {
        let first_tap = self.row(lane) * ROW - self.frame(lane) % PADDING;
        let rows = &kernel.0.as_flattened()[first_tap..][..ROW + SPAN];
        let [early, late] = [self.early[lane], self.late[lane]];
        let mut sums = *span;
        for (tap, sum) in sums.iter_mut().enumerate() {
            let rise = early * rows[tap] + late * rows[ROW + tap];
            // SAFETY: the height is finite and at most 2³⁰, and no tap exceeds 1.
            *sum = sum.wrapping_add(unsafe { rise.to_int_unchecked() });
        }
        *span = sums;
    }
}

#[cfg(test)]
mod tests {
    use super::super::kernel::KERNEL;
    use super::*;

    #[test]
    fn no_tap_exceeds_one_and_each_phase_sums_to_one() {
        for row in &KERNEL.0[1..] {
            assert!(row.iter().all(|tap| tap.abs() <= 1.0));
            assert!((row.iter().sum::<f32>() - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn places_made_together_are_those_made_alone() {
        let [start, period] = [0x7_9ABC_DFFF, 0x1D_1234_57FF];
        assert_eq!(
            places_from(start, period),
            std::array::from_fn(|lane| place_of(start + period * lane as Time))
        );
    }
}
