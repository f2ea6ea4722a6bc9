//! What Yamaha's FM chips have in common: two ROMs, and the DAC's format.

use std::f64::consts::PI;

/// A quarter of a sine in 256 steps, as an attenuation in 256ths of an octave.
pub fn log_sine(step: usize) -> u16 {
    (-256.0 * ((step as f64 + 0.5) * PI / 512.0).sin().log2()).round() as u16
}

/// The level of an attenuation of less than an octave, from 2,042 down to 1,024.
pub fn power(attenuation: usize) -> i32 {
    (1024.0 * ((255 - attenuation) as f64 / 256.0).exp2()).round() as i32
}

/// The YM3012 and YM3014 DACs: 16 bits sent as a 10-bit mantissa with a 3-bit exponent.
pub fn floating_point_dac(sum: i32) -> i32 {
    let sum = sum.clamp(-32768, 32767);
    let magnitude = (sum ^ sum >> 31) >> 9;
    let lost = magnitude | magnitude >> 1;
    sum & !(lost | lost >> 2 | lost >> 4)
}
