//! Measurements that stand in for a listener: how loud a sound is, and how unlike another.

use std::f32::consts::TAU;

use ebur128::{EbuR128, Mode};
use rustfft::{FftPlanner, num_complex::Complex32};

use crate::audio::Audio;

const WINDOW_FRAMES: usize = 4096;
/// What is this far below a sound's strongest partial is taken to be masked.
const MASKED_DB: f32 = 40.0;

/// The power of each semitone on each side, at each moment.
pub struct Spectrogram(Vec<[[f32; 136]; 2]>);

impl Audio {
    /// By EBU R 128.
    pub fn loudness_lufs(&self) -> f64 {
        let mut meter = EbuR128::new(2, self.rate_hz, Mode::I).unwrap();
        meter.add_frames_f32(self.frames.as_flattened()).unwrap();
        meter.loudness_global().unwrap()
    }

    /// How much louder the left is than the right.
    pub fn lean_db(&self) -> f64 {
        self.side(0).level_db() - self.side(1).level_db()
    }

    /// The level of the sides' difference against that of their sum.
    pub fn width_db(&self) -> f64 {
        let mixed = |sign: f32| {
            let frames = self.frames.iter().map(|[left, right]| [left + sign * right; 2]).collect();
            Self { rate_hz: self.rate_hz, frames }.level_db()
        };
        mixed(-1.0) - mixed(1.0)
    }

    pub fn spectrogram(&self) -> Spectrogram {
        let fft = FftPlanner::new().plan_fft_forward(WINDOW_FRAMES);
        let hann = |i: usize| 1.0 - (TAU * i as f32 / WINDOW_FRAMES as f32).cos();
        let window: Vec<f32> = (0..WINDOW_FRAMES).map(hann).collect();
        let key_of = |bin: usize| {
            let hz = bin as f32 * self.rate_hz as f32 / WINDOW_FRAMES as f32;
            (69.0 + 12.0 * (hz / 440.0).log2()).round().min(135.0) as usize
        };
        let keys: Vec<usize> = (0..WINDOW_FRAMES / 2).map(key_of).collect();

        let moment = |frames: &[[f32; 2]]| {
            // One transform does both sides: the left as its real part, and the right as its imaginary.
            let windowed =
                |([left, right], weight): (&[f32; 2], &f32)| Complex32::new(*left, *right) * weight;
            let mut data: Vec<Complex32> = frames.iter().zip(&window).map(windowed).collect();
            fft.process(&mut data);
            let mut sides = [[0.0; 136]; 2];
            for (bin, &key) in keys.iter().enumerate().skip(2) {
                let mirrored = data[WINDOW_FRAMES - bin].conj();
                sides[0][key] += (data[bin] + mirrored).norm_sqr();
                sides[1][key] += (data[bin] - mirrored).norm_sqr();
            }
            sides
        };
        Spectrogram(
            self.frames.windows(WINDOW_FRAMES).step_by(WINDOW_FRAMES / 2).map(moment).collect(),
        )
    }
}

impl Spectrogram {
    fn cells(&self) -> &[f32] {
        self.0.as_flattened().as_flattened()
    }

    /// The mean difference in level, over all that can be heard in either.
    pub fn distance_db(&self, other: &Self) -> f32 {
        let strongest =
            self.cells().iter().chain(other.cells()).fold(0.0, |most: f32, &cell| most.max(cell));
        let floor = strongest * 10f32.powf(-MASKED_DB / 10.0);
        let heard = self.cells().iter().zip(other.cells()).filter(|(a, b)| a.max(**b) > floor);
        let gaps: Vec<f32> =
            heard.map(|(a, b)| 10.0 * (a.max(floor) / b.max(floor)).log10().abs()).collect();
        gaps.iter().sum::<f32>() / gaps.len().max(1) as f32
    }
}
