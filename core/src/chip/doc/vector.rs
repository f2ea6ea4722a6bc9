//! An oscillator on a table of one page, sixteen scans at a time, with the page held in AVX-512
//! registers. Most single cycles are that size.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use crate::dsp::{Run, has_avx512};

const LANES: usize = 16;

/// A way through a page.
pub struct Sweep {
    /// Its top byte is the offset in the page.
    pub position: u32,
    pub step: u32,
    pub scans: usize,
}

/// False, with nothing added, if the processor cannot or if the page has a byte that halts.
#[inline(always)]
pub fn try_add(page: &[u8; 256], sweep: &Sweep, volume: i32, out: &mut Run) -> bool {
    // SAFETY: the processor has VBMI2, and so AVX-512F, BW and VBMI.
    has_avx512() && unsafe { add(page, sweep, volume, out) }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn add(page: &[u8; 256], sweep: &Sweep, volume: i32, out: &mut Run) -> bool {
    let [first, second, third, fourth]: [__m512i; 4] = pod_read_unaligned(page);
    let least = _mm512_min_epu8(_mm512_min_epu8(first, second), _mm512_min_epu8(third, fourth));
    if _mm512_testn_epi8_mask(least, least) != 0 {
        return false;
    }

    let splat = |value: u32| _mm512_set1_epi32(value.cast_signed());
    let mut scans: __m512i = cast::<[u32; LANES], _>(std::array::from_fn(|lane| lane as u32));
    for sums in out.as_chunks_mut::<LANES>().0.iter_mut().take(sweep.scans.div_ceil(LANES)) {
        let travelled = _mm512_mullo_epi32(scans, splat(sweep.step));
        let positions = _mm512_add_epi32(splat(sweep.position), travelled);
        // Every byte of a position is looked up, and the top one's is kept.
        let early = _mm512_permutex2var_epi8(first, positions, second);
        let late = _mm512_permutex2var_epi8(third, positions, fourth);
        let bytes = _mm512_mask_blend_epi8(_mm512_movepi8_mask(positions), early, late);
        let samples = _mm512_sub_epi32(_mm512_srli_epi32::<24>(bytes), splat(128));
        let levels = _mm512_mullo_epi32(samples, _mm512_set1_epi32(volume));
        let is_due = _mm512_cmplt_epi32_mask(scans, splat(sweep.scans as u32));
        *sums = cast(_mm512_mask_add_epi32(cast(*sums), is_due, cast(*sums), levels));
        scans = _mm512_add_epi32(scans, splat(LANES as u32));
    }
    true
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn it_agrees_with_one_scan_at_a_time(
        position: u32,
        step: u32,
        scans in 0..=crate::dsp::RUN_SAMPLES,
        volume in 0..256,
        zero_at in 0..512usize,
    ) {
        let page: [u8; 256] = std::array::from_fn(|i| if i == zero_at { 0 } else { (7 * i % 255 + 1) as u8 });
        let mut out = [5; _];
        let has_added = try_add(&page, &Sweep { position, step, scans }, volume, &mut out);
        assert_eq!(has_added, has_avx512() && zero_at >= page.len());
        for (scan, sum) in out.into_iter().enumerate() {
            let byte = page[(position.wrapping_add(step.wrapping_mul(scan as u32)) >> 24) as usize];
            let level = if has_added && scan < scans { (i32::from(byte) - 128) * volume } else { 0 };
            assert_eq!(sum, 5 + level);
        }
    }
}
