//! Low-pass filters that match an analogue circuit's magnitude at any rate.
//!
//! The poles are mapped exactly and the zero is fitted. The bilinear transform would instead
//! take several decibels too much from the top octave at 44.1 kHz.

use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct Biquad {
    feed: [f32; 2],
    back: [f32; 2],
    input: f32,
    outputs: [f32; 2],
}

impl Biquad {
    /// A resistor and a capacitor.
    pub fn first_order(corner_hz: f64, rate_hz: u32) -> Self {
        let pole = (-TAU * corner_hz / f64::from(rate_hz)).exp();
        Self::fitted([pole, 0.0], rate_hz, |hz| 1.0 / (1.0 + (hz / corner_hz).powi(2)))
    }

    /// 1 / (1 + s/(Qω) + s²/ω²), for a `q` above one half.
    pub fn second_order(corner_hz: f64, q: f64, rate_hz: u32) -> Self {
        let omega = TAU * corner_hz / f64::from(rate_hz);
        let damping = 0.5 / q;
        let radius = (-damping * omega).exp();
        let angle = omega * (1.0 - damping * damping).sqrt();
        Self::fitted([2.0 * radius * angle.cos(), -radius * radius], rate_hz, |hz| {
            let x = (hz / corner_hz).powi(2);
            1.0 / ((1.0 - x).powi(2) + x / (q * q))
        })
    }

    /// Places the zero so that the power gain is right at DC and at a third of the rate.
    fn fitted(back: [f64; 2], rate_hz: u32, power_gain: impl Fn(f64) -> f64) -> Self {
        let [a, b] = back;
        let cos = -0.5;
        let poles = 1.0 + a * a + b * b + 2.0 * a * (b - 1.0) * cos - 2.0 * b * cos;
        let wanted = power_gain(f64::from(rate_hz) / 3.0) * poles;
        let sum = 1.0 - a - b;
        let difference = ((4.0 * wanted - sum * sum) / 3.0).max(0.0).sqrt();
        let feed = [(sum + difference) / 2.0, (sum - difference) / 2.0];
        Self {
            feed: feed.map(|x| x as f32),
            back: back.map(|x| x as f32),
            input: 0.0,
            outputs: [0.0; 2],
        }
    }

    pub fn clear(&mut self) {
        self.input = 0.0;
        self.outputs = [0.0; 2];
    }

    #[inline(always)]
    fn next(&mut self, input: f32) -> f32 {
        let known =
            self.feed[0] * input + self.feed[1] * self.input + self.back[1] * self.outputs[1];
        self.input = input;
        self.outputs = [known + self.back[0] * self.outputs[0], self.outputs[0]];
        self.outputs[0]
    }

    pub fn run(&mut self, samples: &mut [f32]) {
        let mut filter = *self;
        for sample in samples {
            *sample = filter.next(*sample);
        }
        *self = filter;
    }

    /// Each sample waits for the last, so two filters side by side take no longer than one.
    pub fn run_both(filters: [&mut Self; 2], [firsts, seconds]: [&mut [f32]; 2]) {
        let [mut one, mut other] = [*filters[0], *filters[1]];
        for (first, second) in firsts.iter_mut().zip(seconds) {
            *first = one.next(*first);
            *second = other.next(*second);
        }
        *filters[0] = one;
        *filters[1] = other;
    }
}
