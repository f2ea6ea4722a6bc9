//! [`Readied::add`] in AVX-512, shifted in registers so that no load or store straddles a cache line.

use std::arch::x86_64::{
    _mm512_add_epi32 as add_whole, _mm512_add_ps as add, _mm512_cvttps_epi32 as to_whole,
    _mm512_mul_ps as multiply, _mm512_permutex2var_epi32 as choose, _mm512_set1_ps as splat,
    _mm512_setzero_si512 as zeros,
};

use bytemuck::cast;

use super::{BlockRises, COUNTING, Lanes, Readied};
use crate::dsp::kernel::{Kernel, ROW};
use crate::dsp::vector::WIDEST_LANES;

const VECTORS: usize = ROW / WIDEST_LANES;

#[target_feature(enable = "avx512f")]
#[inline]
pub fn spread(ready: &Readied, steps: usize, kernel: &Kernel, rises: &mut BlockRises) {
    for lane in 0..steps.min(WIDEST_LANES) {
        let share = |row: usize, height: f32, vector: usize| {
            multiply(splat(height), cast(kernel.0[row].as_chunks::<WIDEST_LANES>().0[vector]))
        };
        let mut own = [zeros(); 1 + VECTORS + 1];
        for vector in 0..VECTORS {
            let early = share(ready.row(lane), ready.early[lane], vector);
            let late = share(ready.row(lane) + 1, ready.late[lane], vector);
            own[1 + vector] = to_whole(add(early, late));
        }

        let delay = ready.frame(lane) % WIDEST_LANES;
        let delayed: Lanes<u32> = COUNTING[WIDEST_LANES - delay..].as_chunks().0[0];
        let vectors = rises.as_chunks_mut::<WIDEST_LANES>().0;
        let span = &mut vectors[ready.frame(lane) / WIDEST_LANES..][..VECTORS + 1];
        for (sums, pair) in span.iter_mut().zip(own.windows(2)) {
            *sums = cast(add_whole(cast(*sums), choose(pair[0], cast(delayed), pair[1])));
        }
    }
}
