//! The chip's two ROMs, unfolded so that an operator is two look-ups and an addition.

use std::sync::LazyLock;

use crate::chip::yamaha::{log_sine, power};

/// Added to a logarithm to mark the negative half of the wave.
const NEGATIVE: usize = 8192;

pub struct Tables {
    /// The sine, as attenuations in 256ths of an octave.
    sine: [u16; 1024],
    /// From attenuation back to a signed level.
    levels: [i16; 2 * NEGATIVE],
}

impl Tables {
    /// `phase` has 1,024 to a cycle, and `attenuation` 64 to an octave.
    #[inline(always)]
    pub fn output(&self, phase: i32, attenuation: u16) -> i32 {
        let log = self.sine[phase as usize % 1024] + 4 * attenuation;
        self.levels[usize::from(log) % (2 * NEGATIVE)].into()
    }
}

pub static TABLES: LazyLock<Box<Tables>> = LazyLock::new(|| {
    let sine = |x: usize| {
        let is_falling = x & 256 != 0;
        let log = log_sine(if is_falling { 255 - x % 256 } else { x % 256 });
        if x < 512 { log } else { log + NEGATIVE as u16 }
    };
    let level = |index: usize| {
        let magnitude = ((4 * power(index % 256)) >> (index % NEGATIVE / 256)) as i16;
        if index < NEGATIVE { magnitude } else { -magnitude }
    };
    Box::new(Tables { sine: std::array::from_fn(sine), levels: std::array::from_fn(level) })
});
