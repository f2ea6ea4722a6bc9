//! Measurements for the tests of chips and drivers.

use std::f64::consts::TAU;

use rustfft::{FftPlanner, num_complex::Complex64};

use super::kernel::kaiser;

/// Amplitudes through a window whose side lobes are far below anything measured.
pub fn spectrum(samples: &[f32]) -> Vec<f64> {
    let half = samples.len() as f64 / 2.0;
    let window: Vec<f64> =
        (0..samples.len()).map(|i| kaiser(i as f64 / half - 1.0, 14.0)).collect();
    let scale = 2.0 / window.iter().sum::<f64>();
    let mut data: Vec<Complex64> =
        samples.iter().zip(&window).map(|(&x, w)| (f64::from(x) * w * scale).into()).collect();
    FftPlanner::new().plan_fft_forward(data.len()).process(&mut data);
    data[..data.len() / 2].iter().map(|x| x.norm()).collect()
}

/// The frequency of the strongest partial.
pub fn peak_hz(samples: &[f32], rate_hz: u32) -> f64 {
    let bins = spectrum(samples);
    let top = (8..bins.len() - 1).max_by(|&a, &b| bins[a].total_cmp(&bins[b])).unwrap();
    let [a, b, c] = [top - 1, top, top + 1].map(|i| bins[i].ln());
    (top as f64 + 0.5 * (a - c) / (a - 2.0 * b + c)) * f64::from(rate_hz) / samples.len() as f64
}

/// The amplitude of the partial at `hz`.
pub fn amplitude_at(samples: &[f32], hz: f64, rate_hz: u32) -> f64 {
    let count = samples.len() as f64;
    let terms = samples.iter().enumerate().map(|(i, &x)| {
        let hann = 1.0 - (TAU * i as f64 / count).cos();
        Complex64::from_polar(f64::from(x) * hann, TAU * hz * i as f64 / f64::from(rate_hz))
    });
    terms.sum::<Complex64>().norm() * 2.0 / count
}

pub fn cents(hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (hz / reference_hz).log2()
}

pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// `f32::max` passes over what is not a number, which would count as silence.
#[track_caller]
pub fn peak(samples: &[f32]) -> f32 {
    assert!(samples.iter().all(|sample| sample.is_finite()), "a sample is not a number");
    samples.iter().fold(0.0, |peak, x| peak.max(x.abs()))
}

pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}
