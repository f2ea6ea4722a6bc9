//! Doors for this repository's benchmarks, fuzzers and property tests. None of this is stable.

mod exercise;

pub use crate::format::rom::made_up::made_up_roms;
pub use exercise::{Target, exercise};

/// A control image and a PCM image, if they can be used.
pub fn roms_of(control: Vec<u8>, pcm: Vec<u8>) -> Option<crate::Roms> {
    use crate::format::rom::pairing::{Image, find};
    find(&[control, pcm].map(|data| Image::new(String::new(), data)), None).ok()
}

use crate::chip::opl2::Opl2;
use crate::chip::opp::Opp;
use crate::chip::yamaha::floating_point_dac;
use crate::dsp::RUN_SAMPLES;

/// The OPL2 and its DAC alone, at the chip's own rate.
#[derive(Default)]
pub struct BareOpl2(Opl2);

impl BareOpl2 {
    pub fn write(&mut self, register: u8, value: u8) {
        self.0.write(register, value);
    }

    pub fn generate(&mut self, mut out: &mut [i16]) {
        while !out.is_empty() {
            let samples = self.0.run(out.len());
            let mut sums = [0; RUN_SAMPLES];
            for (_, run) in self.0.outputs() {
                for (sum, sample) in sums.iter_mut().zip(run) {
                    *sum += i32::from(*sample);
                }
            }
            for (out, sum) in out[..samples].iter_mut().zip(sums) {
                *out = floating_point_dac(sum) as i16;
            }
            out = &mut out[samples..];
        }
    }
}

/// The YM2164 and its DAC alone, at the chip's own rate.
#[derive(Default)]
pub struct BareOpp(Opp);

impl BareOpp {
    pub fn write(&mut self, register: u8, value: u8) {
        self.0.write(register, value);
    }

    pub fn generate(&mut self, out: &mut [[i16; 2]]) {
        for frames in out.chunks_mut(RUN_SAMPLES) {
            let mut sums = [[0; RUN_SAMPLES]; 2];
            for channel in self.0.run(frames.len()) {
                for (sums, run) in sums.iter_mut().zip(self.0.sides(channel)) {
                    for (sum, &sample) in sums.iter_mut().zip(run) {
                        *sum += i32::from(sample);
                    }
                }
            }
            for (at, frame) in frames.iter_mut().enumerate() {
                *frame = [0, 1].map(|side| floating_point_dac(sums[side][at]) as i16);
            }
        }
    }
}

/// The same cases on every run.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1989);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
