//! One hardware voice's place in the mix.

use super::converter::Run;
use super::vector::WIDEST_LANES;

/// A chip's sample, in as few bits as it needs.
pub trait Sample: Copy + Into<i32> + 'static {}

impl Sample for i16 {}
impl Sample for i32 {}

#[derive(Clone, Copy, Default)]
pub struct Line {
    pub part: usize,
    /// The part's gain to the left and right, times the device's.
    pub gain: [f32; 2],
    pub width: f32,
    /// The chip's output, and what the buses were last given for it.
    pub input: [f32; 2],
    pub level: [f32; 2],
    /// False for voices that reach the mix through a [`Converter`].
    pub in_mix: bool,
    pub scope_frames: usize,
}

impl Line {
    #[inline(always)]
    pub fn placed(&self, [left, right]: [f32; 2]) -> [f32; 2] {
        let bleed = (right - left) * (1.0 - self.width) / 2.0;
        [(left + bleed) * self.gain[0], (right - bleed) * self.gain[1]]
    }

    /// Fills each side of `levels` with where it stands, and then with its inputs as placed.
    #[inline(always)]
    pub fn place_all(
        &self,
        [lefts, rights]: [&[f32]; 2],
        [left_levels, right_levels]: [&mut [f32]; 2],
    ) {
        [left_levels[0], right_levels[0]] = self.level;
        let levels = left_levels[1..].iter_mut().zip(&mut right_levels[1..]);
        for ((left_level, right_level), (&left, &right)) in levels.zip(lefts.iter().zip(rights)) {
            [*left_level, *right_level] = self.placed([left, right]);
        }
    }

    /// Adds a run to the sums, in the chip's own units. `gain` is the device's.
    #[inline(always)]
    pub fn add_placed<S: Sample>(
        &self,
        runs: [&[S]; 2],
        gain: f32,
        [left_sums, right_sums]: [&mut [i32]; 2],
    ) {
        let in_chips_units = Self { gain: self.gain.map(|side| side / gain), ..*self };
        let [lefts, rights] = runs.map(|run| run.as_chunks::<WIDEST_LANES>().0);
        let [left_sums, right_sums] =
            [left_sums, right_sums].map(|sums| sums.as_chunks_mut::<WIDEST_LANES>().0);
        let sums = left_sums.iter_mut().zip(right_sums);
        for ((left_sums, right_sums), (lefts, rights)) in sums.zip(lefts.iter().zip(rights)) {
            for lane in 0..WIDEST_LANES {
                let [left, right] =
                    in_chips_units.placed([lefts[lane].into() as f32, rights[lane].into() as f32]);
                left_sums[lane] += nearest(left);
                right_sums[lane] += nearest(right);
            }
        }
    }
}

#[inline(always)]
pub fn add_run(sums: &mut [i32], run: &Run<impl Sample>) {
    let vectors = sums.as_chunks_mut::<WIDEST_LANES>().0.iter_mut();
    for (sums, samples) in vectors.zip(run.as_chunks::<WIDEST_LANES>().0) {
        *sums = std::array::from_fn(|lane| sums[lane] + samples[lane].into());
    }
}

/// For a level within ±2²². Adding the constant leaves the nearest whole number in the low bits,
/// which vectorises where a cast does not.
#[inline(always)]
fn nearest(level: f32) -> i32 {
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    (level + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i32
}
