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
        self.cycles = cycles.fract();
    }

    /// `amount` is from 0 to 1.
    pub fn semitones(self, amount: f32, age_seconds: f64, expression: &Expression) -> f64 {
        let delay_seconds = f64::from(expression.vibrato_delay_seconds);
        let onset = match delay_seconds {
            0.0 => 1.0,
            _ => ((age_seconds - delay_seconds) / VIBRATO_ONSET_SECONDS).clamp(0.0, 1.0),
        };
        let depth = f64::from(amount * expression.vibrato_cents) / 100.0;
        onset * depth * libm::sin(TAU * self.cycles)
    }
}
