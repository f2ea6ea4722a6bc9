//! A note's pitch, and the glide and vibrato that move it.

use std::f64::consts::TAU;

use super::clock::Clock;
use crate::model::Expression;

const VIBRATO_ONSET_SECONDS: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Glide {
    /// How far from the key it starts.
    pub semitones: f64,
    pub start_frame: u64,
    pub seconds: f64,
}

impl Glide {
    /// How far from the key it is now.
    pub fn semitones_left(self, clock: &Clock) -> f64 {
        let done = clock.seconds_since(self.start_frame) / self.seconds;
        self.semitones * (1.0 - done).max(0.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Vibrato {
    /// From 0 to 1.
    cycles: f64,
}

impl Vibrato {
    pub fn advance(&mut self, seconds: f64, expression: &Expression) {
        let cycles = self.cycles + seconds * f64::from(expression.vibrato_hz);
        self.cycles = cycles - f64::from(cycles as u32);
    }

    /// `amount` is from 0 to 1.
    pub fn semitones(self, amount: f32, age_seconds: f64, expression: &Expression) -> f64 {
        let delay_seconds = f64::from(expression.vibrato_delay_seconds);
        let onset = match delay_seconds {
            0.0 => 1.0,
            _ => ((age_seconds - delay_seconds) / VIBRATO_ONSET_SECONDS).clamp(0.0, 1.0),
        };
        let depth = f64::from(amount * expression.vibrato_cents) / 100.0;
        onset * depth * sine(self.cycles)
    }
}

/// For 0 to 1 cycles, to nine places. The C library's costs as much as the rest of a note's step.
fn sine(cycles: f64) -> f64 {
    /// Of 1, 3, 5 and so on, with the signs of their terms in Taylor's series.
    const FACTORIALS: [f64; 7] =
        [1.0, -6.0, 120.0, -5040.0, 362_880.0, -39_916_800.0, 6_227_020_800.0];
    let from_middle = 0.5 - cycles;
    let from_crossing = 0.25 - (from_middle.abs() - 0.25).abs();
    let x = TAU * from_crossing.copysign(from_middle);
    x * FACTORIALS.iter().rfold(0.0, |rest, factorial| 1.0 / factorial + x * x * rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sine_is_the_librarys() {
        for cycles in (0..=10_000).map(|step| f64::from(step) / 10_000.0) {
            assert!((sine(cycles) - (TAU * cycles).sin()).abs() < 1e-9, "{cycles}");
        }
    }
}
