//! The chip's two ROMs, unfolded so that an operator is two look-ups and an addition.

use std::sync::LazyLock;

use crate::chip::yamaha::{log_sine, power};

/// An attenuation, in 256ths of an octave, that leaves a magnitude of 0.
pub const INAUDIBLE: u16 = 12 * 256;
/// Added to a logarithm to mark the negative half of a wave.
const NEGATIVE: usize = 8192;

#[repr(C, align(64))]
pub struct Tables {
    /// Each waveform as attenuations.
    pub waves: [[u16; 1024]; 4],
    /// From attenuation back to a signed level.
    pub levels: [i16; 2 * NEGATIVE],
}

pub static TABLES: LazyLock<Box<Tables>> = LazyLock::new(|| {
    let wave = |form: usize, x: usize| {
        let falling = x & 256 != 0;
        let second_half = x & 512 != 0;
        let log = log_sine(if falling { 255 - x % 256 } else { x % 256 });
        match form {
            0 if second_half => log + NEGATIVE as u16,
            1 if second_half => INAUDIBLE,
            3 if falling => INAUDIBLE,
            _ => log,
        }
    };
    Box::new(Tables {
        waves: std::array::from_fn(|form| std::array::from_fn(|x| wave(form, x))),
        levels: std::array::from_fn(|index| {
            let magnitude = ((2 * power(index % 256)) >> (index % NEGATIVE / 256)) as i16;
            if index < NEGATIVE { magnitude } else { -magnitude - 1 }
        }),
    })
});
