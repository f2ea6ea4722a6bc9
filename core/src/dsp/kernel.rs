//! The band-limited step: a Kaiser-windowed sinc made minimum-phase, so that it neither rings
//! before an edge nor delays it.

use std::f64::consts::PI;
use std::sync::LazyLock;

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

use super::vector::Aligned;

/// Frames that one step is spread over.
pub const TAPS: usize = 56;
/// Positions within a frame that are tabled; the rest are interpolated.
pub const PHASES: usize = 64;
/// Zeros between the phases let a step be added to an aligned stretch of the buffer.
pub const PADDING: usize = 8;
/// One phase and its zeros, which is a whole number of vectors.
pub const ROW: usize = TAPS + PADDING;

/// The stop band starts at half the rate and lies 86 dB down.
const CUTOFF_PER_FRAME: f64 = 0.449;
const KAISER_BETA: f64 = 8.7;

/// After a row of zeros, for each phase, how much a unit step rises from each frame to the next.
pub type Kernel = Aligned<[[f32; ROW]; PHASES + 2]>;

pub static KERNEL: LazyLock<Box<Kernel>> = LazyLock::new(build);

fn build() -> Box<Kernel> {
    let length = (TAPS - 1) * PHASES;
    let half = length as f64 / 2.0;
    let linear = (0..length).map(|i| {
        let x = i as f64 + 0.5 - half;
        sinc(2.0 * CUTOFF_PER_FRAME * x / PHASES as f64) * kaiser(x / half, KAISER_BETA)
    });
    let mut step = vec![0.0];
    for value in minimum_phase(linear.collect()) {
        step.push(step[step.len() - 1] + value);
    }
    let level = |i: isize| step[i.clamp(0, length as isize) as usize] / step[length];

    let mut kernel = Box::new(Aligned([[0.0; ROW]; PHASES + 2]));
    for (phase, row) in kernel.0[1..].iter_mut().enumerate() {
        for (tap, rise) in row[..TAPS].iter_mut().enumerate() {
            let end = ((tap + 1) * PHASES - phase) as isize;
            *rise = (level(end) - level(end - PHASES as isize)) as f32;
        }
    }
    kernel
}

pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The Kaiser window, for `x` from −1 to 1.
pub fn kaiser(x: f64, beta: f64) -> f64 {
    let bessel = |x: f64| {
        let terms = (1..24).scan(1.0, |term, k| {
            *term *= (x / f64::from(2 * k)).powi(2);
            Some(*term)
        });
        1.0 + terms.sum::<f64>()
    };
    bessel(beta * (1.0 - x * x).max(0.0).sqrt()) / bessel(beta)
}

/// Keeps the magnitude response, and folds the cepstrum to move the energy to the front.
fn minimum_phase(impulse: Vec<f64>) -> Vec<f64> {
    const SIZE: usize = 1 << 15;
    let forward = Radix4::new(SIZE, FftDirection::Forward);
    let inverse = Radix4::new(SIZE, FftDirection::Inverse);
    let mut data: Vec<Complex64> = impulse.iter().map(|&x| x.into()).collect();
    data.resize(SIZE, 0.0.into());

    forward.process(&mut data);
    // A floor under the stop band's nulls keeps the cepstrum short.
    let floor = data[0].norm_sqr() * 1e-12;
    for x in data.iter_mut() {
        *x = (0.5 * (x.norm_sqr() + floor).ln()).into();
    }
    inverse.process(&mut data);
    for (i, x) in data.iter_mut().enumerate() {
        let weight = if i % (SIZE / 2) == 0 { 1.0 } else { f64::from(i < SIZE / 2) * 2.0 };
        *x *= weight / SIZE as f64;
    }
    forward.process(&mut data);
    for x in data.iter_mut() {
        *x = x.exp();
    }
    inverse.process(&mut data);
    data[..impulse.len()].iter().map(|x| x.re).collect()
}
