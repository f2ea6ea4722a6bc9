//! One cycle of a wave, from the amplitudes of its harmonics.

use std::f32::consts::TAU;

use super::timbre::HARMONICS;

/// The harmonics of a cycle of one length.
pub struct Basis(Vec<Vec<f32>>);

impl Basis {
    pub fn new(length: usize) -> Self {
        let cosine: Vec<f32> =
            (0..length).map(|i| (TAU * i as f32 / length as f32).cos()).collect();
        let harmonic = |n: usize| {
            // Scattered phases lower the crest, which leaves more of the 8 bits for the sound.
            let phase = n * (n - 1) * length / 23;
            (0..length).map(|i| cosine[(n * i + phase) % length]).collect()
        };
        Self((1..=HARMONICS.min(length / 2)).map(harmonic).collect())
    }

    /// As near to an RMS level of `loudness` as a peak of 1 allows.
    pub fn cycle(&self, amplitudes: &[f32; HARMONICS], loudness: f32) -> Vec<f32> {
        let mut cycle = vec![0.0f32; self.0[0].len()];
        let mut power = 0.0;
        for (harmonic, &amplitude) in
            self.0.iter().zip(amplitudes).filter(|(_, amplitude)| **amplitude > 0.0)
        {
            power += amplitude * amplitude / 2.0;
            for (level, part) in cycle.iter_mut().zip(harmonic) {
                *level += amplitude * part;
            }
        }
        let gain = (loudness / power.sqrt()).min(1.0 / crate::dsp::peak(&cycle));
        for level in &mut cycle {
            *level *= gain;
        }
        cycle
    }
}
