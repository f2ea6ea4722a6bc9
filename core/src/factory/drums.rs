//! The drums of the built-in sample banks.

use std::f64::consts::TAU;

use super::timbres::{eight_bit, normalised};
use crate::model::bank::{Instruments, Program};
use crate::model::{Coding, Sample};

/// An A's harmonic that suits both Paula and the DOC.
pub const RATE_HZ: f64 = 14_080.0;

pub struct Drum {
    name: &'static str,
    /// A power of two, so that it is also a DOC table.
    pub length: usize,
    gain: f64,
    /// The level at a time in seconds, given dull and bright noise.
    voice: fn(f64, f64, f64) -> f64,
}

fn fade(t: f64, seconds: f64) -> f64 {
    (-t / seconds).exp()
}

/// A skin, whose pitch falls as it slackens.
fn skin(t: f64, from_hz: f64, to_hz: f64, seconds: f64) -> f64 {
    (TAU * (to_hz * t + (from_hz - to_hz) * seconds * (1.0 - fade(t, seconds)))).sin()
}

fn metal(t: f64, partials_hz: &[f64]) -> f64 {
    partials_hz.iter().map(|hz| (TAU * hz * t).sin()).sum::<f64>() / partials_hz.len() as f64
}

const fn drum(
    name: &'static str,
    length: usize,
    gain: f64,
    voice: fn(f64, f64, f64) -> f64,
) -> Drum {
    Drum { name, length, gain, voice }
}

pub const DRUMS: [Drum; 10] = [
    drum("Kick", 4096, 1.0, |t, dull, _| {
        skin(t, 170.0, 52.0, 0.025) * fade(t, 0.09) + 0.3 * dull * fade(t, 0.004)
    }),
    drum("Snare", 4096, 1.0, |t, dull, _| {
        0.7 * skin(t, 260.0, 185.0, 0.02) * fade(t, 0.04) + dull * fade(t, 0.06)
    }),
    drum("Closed Hat", 1024, 0.5, |t, _, bright| bright * fade(t, 0.015)),
    drum("Open Hat", 4096, 0.5, |t, _, bright| {
        (bright + 0.4 * metal(t, &[5310.0, 6270.0])) * fade(t, 0.1)
    }),
    drum("Tom", 4096, 1.0, |t, dull, _| {
        skin(t, 190.0, 120.0, 0.06) * fade(t, 0.1) + 0.2 * dull * fade(t, 0.01)
    }),
    drum("Crash", 16_384, 0.7, |t, dull, bright| {
        (bright + 0.4 * dull + metal(t, &[2130.0, 3370.0, 4710.0])) * fade(t, 0.33)
    }),
    drum("Ride", 8192, 0.45, |t, _, bright| {
        (0.4 * bright + metal(t, &[3050.0, 4190.0, 5530.0, 6410.0])) * fade(t, 0.2)
    }),
    drum("Clap", 2048, 0.9, |t, dull, _| {
        dull * if t < 0.03 { fade(t % 0.01, 0.003) } else { fade(t - 0.03, 0.035) }
    }),
    drum("Wood", 1024, 0.8, |t, _, _| metal(t, &[830.0, 1710.0]) * fade(t, 0.012)),
    drum("Cowbell", 2048, 0.7, |t, _, _| metal(t, &[545.0, 815.0, 1635.0]) * fade(t, 0.05)),
];

/// The drum for a General MIDI key, and how far it is transposed.
pub fn for_key(key: u8) -> Option<(usize, i32)> {
    let above = |first: u8| i32::from(key - first);
    Some(match key {
        35 | 36 => (0, 2 * above(35) - 2),
        38 | 40 => (1, above(38)),
        42 | 44 | 69 | 70 => (2, -above(42) % 4),
        46 | 54 | 58 => (3, above(46) / 3),
        41 | 43 | 45 | 47 | 48 | 50 => (4, above(41) * 3 / 2 - 6),
        60..=66 => (4, 11 - above(60)),
        49 | 52 | 55 | 57 => (5, above(49) % 5 - 1),
        51 | 53 | 59 | 80 | 81 => (6, above(51) / 4),
        39 | 73 | 74 => (7, 0),
        37 | 75..=79 => (8, [3, 9, 0, -4][usize::from(key.saturating_sub(74)) % 4]),
        56 | 67 | 68 | 71 | 72 => (9, above(56) % 8 * 3 / 2),
        _ => return None,
    })
}

impl Drum {
    pub fn samples(&self) -> Vec<i8> {
        let mut seed = 0x2545_F491u32;
        let mut last = 0.0;
        let wave = (0..self.length).map(|i| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let white = f64::from(seed as i32) / f64::from(i32::MAX);
            let before = std::mem::replace(&mut last, white);
            let closing = (4.0 * (1.0 - i as f64 / self.length as f64)).min(1.0);
            (self.voice)(i as f64 / RATE_HZ, 0.7 * white + 0.4 * before, (white - before) / 2.0)
                * closing
        });
        normalised(wave.collect()).into_iter().map(|level| eight_bit(level * self.gain)).collect()
    }
}

/// The drums as recordings, so that the sampler has something to play without a game.
pub fn bank() -> (Instruments, Vec<Program>) {
    let recording = |drum: &Drum| {
        let bytes: Vec<u8> = drum.samples().into_iter().map(|level| level as u8).collect();
        Sample {
            name: drum.name.into(),
            ..Sample::from_bytes(&bytes, Coding::Signed, RATE_HZ as u32)
        }
    };
    let names = (0..).zip(DRUMS.iter().map(|drum| drum.name.to_owned())).collect();
    (Instruments::Recordings(DRUMS.iter().map(recording).collect()), names)
}
