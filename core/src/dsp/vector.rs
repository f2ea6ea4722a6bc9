//! Chooses vector instructions at run time.
#![allow(unsafe_code)]

/// The most 32-bit numbers that one instruction takes.
pub const WIDEST_LANES: usize = 16;

/// Starts on a cache line, so that no vector of it straddles two.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Processors from before VBMI2 slow their clock for AVX-512, and the whole DAW with it.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512vbmi2")
}

/// Runs `work` as compiled for the widest vectors that the processor has. It, and what it calls,
/// must be `#[inline(always)]`. Rust never fuses or reorders arithmetic, so the samples are the same.
#[inline(always)]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,popcnt")]
        fn avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        if has_avx512() {
            // SAFETY: every processor with VBMI2 has those others.
            return unsafe { avx512(work) };
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
            // SAFETY: the processor has AVX2 and BMI2, which came after those others.
            return unsafe { avx2(work) };
        }
    }
    work()
}

/// The largest magnitude.
pub fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are in the same order as their bits, and whole numbers can be compared in any order.
    f32::from_bits(widest(
        #[inline(always)]
        || samples.iter().fold(0, |peak: u32, sample| peak.max(sample.abs().to_bits())),
    ))
}
