//! Where a step falls in a block, and what it adds to the frames from there on.
//!
//! Steps are readied a vector at a time, which leaves each only its taps to do.
#![allow(unsafe_code)]

use std::array::from_fn;

use super::integrator::FULL_SCALE;
use super::kernel::{Kernel, PADDING, PHASES, TAPS};
use super::vector::WIDEST_LANES;
use super::{BLOCK_FRAMES, Time};

/// The frames that one step is added to.
pub const SPAN: usize = TAPS + PADDING;

const MAX_STEP: f32 = 16.0;
const FRAME_BITS: u32 = BLOCK_FRAMES.ilog2();
const FRACTION_BITS: u32 = Place::BITS - FRAME_BITS;
const BETWEEN_BITS: u32 = FRACTION_BITS - PHASES.ilog2();
const ROW: usize = TAPS + 2 * PADDING;

/// A time within the block: its frame, the kernel's phase, and the way to the next phase.
pub type Place = u32;

pub type Lanes<T> = [T; WIDEST_LANES];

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
    let [start_rest, period_rest] = [start, period].map(|time| time as u32 % (1 << FRAME_BITS));
    from_fn(|lane| {
        let carried = (start_rest + period_rest * lane as u32) >> FRAME_BITS;
        let travelled = place_of(period).wrapping_mul(lane as u32);
        place_of(start).wrapping_add(travelled).wrapping_add(carried)
    })
}

/// The frame at which a step's span begins. Aligned stores can be forwarded to the next step's
/// loads, so that is a multiple of [`PADDING`] and the kernel shifts instead.
#[inline(always)]
pub fn span_of(place: Place) -> usize {
    (place >> FRACTION_BITS) as usize / PADDING * PADDING
}

pub struct Readied {
    /// Where each one's span begins.
    frames: Lanes<u32>,
    /// Where in the kernel the first tap is.
    taps: Lanes<u32>,
    /// The height, shared between the two nearest phases.
    early: Lanes<f32>,
    late: Lanes<f32>,
}

impl Readied {
    #[inline(always)]
    pub fn new(places: &Lanes<Place>, heights: &Lanes<f32>) -> Self {
        let mut ready = Self { frames: [0; _], taps: [0; _], early: [0.0; _], late: [0.0; _] };
        for lane in 0..WIDEST_LANES {
            let shift = (places[lane] >> FRACTION_BITS) % PADDING as u32;
            let phase = (places[lane] >> BETWEEN_BITS) % PHASES as u32;
            let between = (places[lane] % (1 << BETWEEN_BITS)) as f32 / (1 << BETWEEN_BITS) as f32;
            let height = scaled(heights[lane]);

            ready.frames[lane] = span_of(places[lane]) as u32;
            ready.taps[lane] = phase * ROW as u32 + PADDING as u32 - shift;
            ready.late[lane] = height * between;
            ready.early[lane] = height - height * between;
        }
        ready
    }

    #[inline(always)]
    pub fn frame(&self, lane: usize) -> usize {
        self.frames[lane] as usize % BLOCK_FRAMES
    }

    /// Adds one of the steps to the rises of the span that begins at its [`Self::frame`].
    #[inline(always)]
    pub fn add(&self, lane: usize, kernel: &Kernel, span: &mut [i32; SPAN]) {
        let rows = &kernel.as_flattened()[self.taps[lane] as usize..][..ROW + SPAN];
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
        for row in KERNEL.iter() {
            assert!(row.iter().all(|tap| tap.abs() <= 1.0));
            assert!((row.iter().sum::<f32>() - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn places_made_together_are_those_made_alone() {
        let [start, period] = [0x7_9ABC_DFFF, 0x1D_1234_57FF];
        assert_eq!(
            places_from(start, period),
            from_fn(|lane| place_of(start + period * lane as Time))
        );
    }
}
