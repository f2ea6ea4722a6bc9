//! The integrator's arithmetic in one loop of AVX-512, which shifts in registers.

use std::arch::x86_64::{
    __m512, _mm512_add_ps as add, _mm512_alignr_epi32 as window, _mm512_cvtepi32_ps as to_floats,
    _mm512_mul_ps as multiply, _mm512_set1_ps as splat,
};

use bytemuck::cast;

use super::{FULL_SCALE, Group, HISTORY, Integrator};

/// `START` is 16 less the delay, and `before` holds the group that came before.
#[target_feature(enable = "avx512f")]
#[inline]
fn double<const START: i32>(sums: __m512, before: &mut __m512, retention: f32) -> __m512 {
    let delayed = window::<START>(cast(sums), cast(std::mem::replace(before, sums)));
    add(sums, multiply(splat(retention), cast(delayed)))
}

#[target_feature(enable = "avx512f")]
#[inline]
pub fn integrate(integrator: &Integrator, rises: &[i32], block: &mut [Group]) {
    let [after_1, after_2, after_4, after_8, after_16] = integrator.retentions;
    let mut before = [splat(0.0); 4];
    let mut sum = |rises: [i32; HISTORY]| {
        let twos = double::<15>(to_floats(cast(rises)), &mut before[0], after_1);
        let fours = double::<14>(twos, &mut before[1], after_2);
        let eights = double::<12>(fours, &mut before[2], after_4);
        multiply(double::<8>(eights, &mut before[3], after_8), splat(1.0 / FULL_SCALE))
    };
    let [history, groups @ ..] = rises.as_chunks().0 else { return };
    sum(*history);
    let mut levels = cast(integrator.levels);
    for (rises, out) in groups.iter().zip(block) {
        levels = add(sum(*rises), multiply(splat(after_16), levels));
        *out = cast(levels);
    }
}
