//! The drums of the built-in sample banks.

use std::f64::consts::TAU;

use std::sync::OnceLock;

use super::wave::{eight_bit, noise, normalised};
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
    samples: OnceLock<Vec<i8>>,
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
    Drum { name, length, gain, voice, samples: OnceLock::new() }
}

pub static DRUMS: [Drum; 10] = [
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

/// The drum for a General MIDI key, and how many semitones it is transposed.
pub fn for_key(key: u8) -> Option<(usize, i32)> {
    const KICK: usize = 0;
    const SNARE: usize = 1;
    const CLOSED_HAT: usize = 2;
    const OPEN_HAT: usize = 3;
    const TOM: usize = 4;
    const CRASH: usize = 5;
    const RIDE: usize = 6;
    const CLAP: usize = 7;
    const WOOD: usize = 8;
    const BELL: usize = 9;
    #[rustfmt::skip]
    const FROM_KEY_35: [(usize, i32); 47] = [
        (KICK, -2), (KICK, 0), (WOOD, 3), (SNARE, 0), (CLAP, 0), (SNARE, 2),
        // Six toms from the lowest, among the hi-hats and the first crash.
        (TOM, -6), (CLOSED_HAT, 0), (TOM, -3), (CLOSED_HAT, -2), (TOM, 0), (OPEN_HAT, 0),
        (TOM, 3), (TOM, 5), (CRASH, -1), (TOM, 7),
        // Ride, china, bell, tambourine, splash, cowbell, crash, vibraslap, ride.
        (RIDE, 0), (CRASH, -5), (RIDE, 4), (OPEN_HAT, 5), (CRASH, 5), (BELL, 0),
        (CRASH, 1), (OPEN_HAT, -9), (RIDE, 2),
        // Bongos, congas, timbales and agogos: the high one of each pair comes first.
        (TOM, 12), (TOM, 10), (WOOD, -12), (TOM, 9), (TOM, 6), (SNARE, 7), (SNARE, 4),
        (BELL, 9), (BELL, 4),
        // Cabasa, maracas, whistles, guiros, claves, wood blocks, cuicas and triangles.
        (CLOSED_HAT, -4), (CLOSED_HAT, 3), (BELL, 12), (BELL, 11), (CLAP, 5), (CLAP, -5),
        (WOOD, 9), (WOOD, 0), (WOOD, -4), (TOM, 11), (TOM, 2), (WOOD, 12), (RIDE, 9),
    ];
    FROM_KEY_35.get(usize::from(key.checked_sub(35)?)).copied()
}

impl Drum {
    pub fn samples(&self) -> &[i8] {
        self.samples.get_or_init(|| self.make())
    }

    fn make(&self) -> Vec<i8> {
        let mut last = 0.0;
        let wave = (0..self.length).zip(noise()).map(|(i, white)| {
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
        let bytes: Vec<u8> = drum.samples().iter().map(|&level| level as u8).collect();
        Sample {
            name: drum.name.into(),
            ..Sample::from_bytes(&bytes, Coding::Signed, RATE_HZ as u32)
        }
    };
    let names = (0..).zip(DRUMS.iter().map(|drum| drum.name.to_owned())).collect();
    (Instruments::Recordings(DRUMS.iter().map(recording).collect()), names)
}
