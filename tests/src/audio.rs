//! Stereo audio, and measurements of it.

use std::f64::consts::TAU;
use std::path::Path;

use rustfft::{FftPlanner, num_complex::Complex64};

pub fn key_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

#[derive(Clone, Default, PartialEq)]
pub struct Audio {
    pub rate_hz: u32,
    pub frames: Vec<[f32; 2]>,
}

impl Audio {
    /// A mono file is read into both sides.
    pub fn read(path: impl AsRef<Path>) -> Self {
        let reader = hound::WavReader::open(path).unwrap();
        let spec = reader.spec();
        let scale = 0.5f32.powi(i32::from(reader.spec().bits_per_sample) - 1);
        let samples: Vec<f32> =
            reader.into_samples::<i32>().map(|sample| sample.unwrap() as f32 * scale).collect();
        Self {
            rate_hz: spec.sample_rate,
            frames: samples
                .chunks(spec.channels.into())
                .map(|frame| [frame[0], frame[frame.len() - 1]])
                .collect(),
        }
    }

    pub fn write(&self, path: impl AsRef<Path>) {
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: self.rate_hz,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(path, spec).unwrap();
        for &sample in self.frames.iter().flatten() {
            writer.write_sample(sample).unwrap();
        }
    }

    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / f64::from(self.rate_hz)
    }

    pub fn between(&self, from_seconds: f64, to_seconds: f64) -> Self {
        let frame =
            |seconds: f64| ((seconds * f64::from(self.rate_hz)) as usize).min(self.frames.len());
        Self {
            rate_hz: self.rate_hz,
            frames: self.frames[frame(from_seconds)..frame(to_seconds)].into(),
        }
    }

    pub fn peak(&self) -> f32 {
        assert!(
            !self.frames.is_empty()
                && self.frames.iter().flatten().all(|sample| sample.is_finite())
        );
        self.frames.iter().flatten().fold(0.0, |peak, sample| peak.max(sample.abs()))
    }

    /// The largest difference between two samples, over the length of the shorter.
    pub fn difference(&self, other: &Self) -> f32 {
        // `f32::max` would pass over what is not a number.
        assert!(self.peak().is_finite() && other.peak().is_finite());
        self.frames
            .iter()
            .flatten()
            .zip(other.frames.iter().flatten())
            .fold(0.0, |most, (a, b)| most.max((a - b).abs()))
    }

    pub fn add(&mut self, other: &Self) {
        self.frames.resize(self.frames.len().max(other.frames.len()), [0.0; 2]);
        for (sum, sample) in self.frames.iter_mut().flatten().zip(other.frames.iter().flatten()) {
            *sum += sample;
        }
    }

    /// In decibels of full scale, without any constant offset.
    pub fn level_db(&self) -> f64 {
        let count = self.frames.len().max(1) as f64;
        let variance = |side: usize| {
            let levels = self.frames.iter().map(|frame| f64::from(frame[side]));
            let mean = levels.clone().sum::<f64>() / count;
            levels.map(|level| (level - mean).powi(2)).sum::<f64>() / count
        };
        10.0 * ((variance(0) + variance(1)) / 2.0).max(1e-14).log10()
    }

    /// The left is 0. It comes back in both sides.
    pub fn side(&self, side: usize) -> Self {
        Self {
            rate_hz: self.rate_hz,
            frames: self.frames.iter().map(|frame| [frame[side]; 2]).collect(),
        }
    }

    /// The frequency and the power of each bin, of both sides together.
    pub fn spectrum(&self) -> Vec<(f64, f64)> {
        let count = self.frames.len();
        let windowed = |(i, [left, right]): (usize, &[f32; 2])| {
            Complex64::from(f64::from(left + right) * (1.0 - (TAU * i as f64 / count as f64).cos()))
        };
        let mut data: Vec<Complex64> = self.frames.iter().enumerate().map(windowed).collect();
        FftPlanner::new().plan_fft_forward(count).process(&mut data);
        let bin = |index: usize| {
            (
                index as f64 * f64::from(self.rate_hz) / count as f64,
                data[index].norm_sqr() / (3 * count * count) as f64,
            )
        };
        (0..count / 2).map(bin).collect()
    }

    pub fn band_db(&self, hz: std::ops::Range<f64>) -> f64 {
        let power: f64 =
            self.spectrum().iter().filter(|bin| hz.contains(&bin.0)).map(|bin| bin.1).sum();
        10.0 * power.max(1e-14).log10()
    }

    /// The level of a key's fundamental.
    pub fn key_db(&self, key: f64) -> f64 {
        let hz = key_hz(key);
        let width_hz = (0.03 * hz).max(2.0 / self.seconds());
        self.band_db(hz - width_hz..hz + width_hz)
    }

    /// The strongest partial, as a key.
    pub fn key(&self) -> f64 {
        69.0 + 12.0 * (self.pitch_hz() / 440.0).log2()
    }

    /// The strongest partial above 30 Hz.
    pub fn pitch_hz(&self) -> f64 {
        assert!(self.peak() > 0.002, "there is no sound to measure");
        let count = self.frames.len() as f64;
        let size = (8 * self.frames.len()).next_power_of_two();
        let windowed = |(i, [left, right]): (usize, &[f32; 2])| {
            Complex64::from(f64::from(left + right) * (1.0 - (TAU * i as f64 / count).cos()))
        };
        let mut data: Vec<Complex64> = self.frames.iter().enumerate().map(windowed).collect();
        data.resize(size, 0.0.into());
        FftPlanner::new().plan_fft_forward(size).process(&mut data);
        let bin_hz = f64::from(self.rate_hz) / size as f64;
        ((30.0 / bin_hz) as usize..size / 2)
            .max_by(|&a, &b| data[a].norm_sqr().total_cmp(&data[b].norm_sqr()))
            .unwrap() as f64
            * bin_hz
    }

    #[track_caller]
    pub fn assert_pitch(&self, hz: f64, within_cents: f64) {
        let measured = self.pitch_hz();
        assert!(
            (1200.0 * (measured / hz).log2()).abs() <= within_cents,
            "{measured} Hz instead of {hz}"
        );
    }
}
