//! Chooses vector instructions at run time.
//!
//! Rust never fuses or reorders arithmetic, so every choice gives the same samples. To measure or
//! test one, set `HALFDOME_VECTORS` to `plain`, `avx2` or `avx512`.

use std::sync::OnceLock;

/// The most 32-bit numbers that one instruction takes.
pub const WIDEST_LANES: usize = 16;

/// Starts on a cache line, so that no vector of it straddles two.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

// A value of either type can be had only where the processor has each feature that it lists.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, dead_code, clippy::undocumented_unsafe_blocks)]
mod tokens {
    pulp::simd_type!({
        pub struct Avx2 {
            pub avx: f!("avx"),
            pub avx2: f!("avx2"),
            pub bmi1: f!("bmi1"),
            pub bmi2: f!("bmi2"),
            pub popcnt: f!("popcnt"),
        }

        /// VBMI2 is not used. Processors from before it slow their clock for AVX-512, and the
        /// whole DAW with it.
        pub struct Avx512 {
            pub avx: f!("avx"),
            pub avx2: f!("avx2"),
            pub fma: f!("fma"),
            pub bmi1: f!("bmi1"),
            pub bmi2: f!("bmi2"),
            pub popcnt: f!("popcnt"),
            pub avx512f: f!("avx512f"),
            pub avx512bw: f!("avx512bw"),
            pub avx512dq: f!("avx512dq"),
            pub avx512vl: f!("avx512vl"),
            pub avx512vbmi: f!("avx512vbmi"),
            pub avx512vbmi2: f!("avx512vbmi2"),
        }
    });
}

#[derive(Clone, Copy, Debug)]
pub enum Vectors {
    /// What every processor of the family has.
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(tokens::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(tokens::Avx512),
}

#[cfg(test)]
thread_local!(static FORCED: std::cell::Cell<Option<Vectors>> = const { std::cell::Cell::new(None) });

impl Vectors {
    /// Those that this processor has, by name, from the narrowest.
    pub fn available() -> impl Iterator<Item = (&'static str, Self)> {
        let all = [
            ("plain", Some(Self::Plain)),
            #[cfg(target_arch = "x86_64")]
            ("avx2", tokens::Avx2::try_new().map(Self::Avx2)),
            #[cfg(target_arch = "x86_64")]
            ("avx512", tokens::Avx512::try_new().map(Self::Avx512)),
        ];
        all.into_iter().filter_map(|(name, vectors)| Some((name, vectors?)))
    }

    fn choose() -> Self {
        let wanted = std::env::var("HALFDOME_VECTORS").unwrap_or_default();
        let named = Self::available().find(|(name, _)| *name == wanted);
        named.or(Self::available().last()).map_or(Self::Plain, |(_, vectors)| vectors)
    }

    /// The first call allocates, so a mixer makes it.
    #[inline(always)]
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Vectors> = OnceLock::new();
        #[cfg(test)]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        *CHOSEN.get_or_init(Self::choose)
    }

    /// Does some work, on this thread, as if these were the widest.
    #[cfg(test)]
    pub fn force<T>(self, work: impl FnOnce() -> T) -> T {
        FORCED.set(Some(self));
        let result = work();
        FORCED.set(None);
        result
    }
}

/// True only if the processor has AVX-512 F, BW, DQ, VL and VBMI.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn has_avx512() -> bool {
    matches!(Vectors::chosen(), Vectors::Avx512(_))
}

/// Runs `work` as compiled for the chosen vectors. It, and what it calls, must be `#[inline(always)]`.
#[inline(always)]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    match Vectors::chosen() {
        Vectors::Plain => work(),
        #[cfg(target_arch = "x86_64")]
        Vectors::Avx2(avx2) => avx2.vectorize(work),
        #[cfg(target_arch = "x86_64")]
        Vectors::Avx512(avx512) => avx512.vectorize(work),
    }
}

/// The largest magnitude.
pub fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are in the same order as their bits, and whole numbers can be compared in any order.
    f32::from_bits(widest(
        #[inline(always)]
        || samples.iter().fold(0, |peak: u32, sample| peak.max(sample.abs().to_bits())),
    ))
}
