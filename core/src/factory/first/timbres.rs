//! The instruments of the built-in sample banks, as harmonics and envelopes.

use crate::factory::wave::normalised;
use std::f64::consts::TAU;

use crate::model::bank::Program;

pub struct Timbre {
    pub name: &'static str,
    /// The amplitude of harmonic *n*, from 1.
    harmonic: fn(f64) -> f64,
    /// How far the attack tilts the spectrum up (a pluck) or down (a lip or a bow).
    pub bite: f64,
    pub envelope: Envelope,
    /// Several players at once: vibrato and detuning, where the machine has them.
    pub ensemble: bool,
}

#[derive(Clone, Copy)]
pub struct Envelope {
    pub name: &'static str,
    pub attack_s: f64,
    /// The time to fall to `sustain`, which is a linear gain.
    pub decay_s: f64,
    pub sustain: f64,
    pub release_s: f64,
}

const fn envelope(
    name: &'static str,
    attack_s: f64,
    decay_s: f64,
    sustain: f64,
    release_s: f64,
) -> Envelope {
    Envelope { name, attack_s, decay_s, sustain, release_s }
}

const PIANO: Envelope = envelope("Piano", 0.0, 4.0, 0.06, 0.15);
const PLUCK: Envelope = envelope("Pluck", 0.0, 2.0, 0.0, 0.12);
const TAP: Envelope = envelope("Tap", 0.0, 0.4, 0.0, 0.3);
const RING: Envelope = envelope("Bell", 0.0, 3.0, 0.0, 1.0);
const GATE: Envelope = envelope("Organ", 0.0, 0.1, 0.85, 0.03);
const BASS: Envelope = envelope("Bass", 0.0, 0.6, 0.55, 0.05);
const BLOWN: Envelope = envelope("Wind", 0.04, 0.2, 0.8, 0.08);
const STAB: Envelope = envelope("Brass", 0.03, 0.2, 0.7, 0.1);
const BOWED: Envelope = envelope("Bow", 0.1, 0.3, 0.85, 0.3);
const SWELL: Envelope = envelope("Swell", 0.5, 0.5, 0.8, 0.9);

/// A resonance around one harmonic.
fn formant(n: f64, centre: f64, width: f64) -> f64 {
    (-((n - centre) / width).powi(2)).exp()
}

/// A string has no harmonics with a node where it is struck, `place` along its length.
fn string(n: f64, place: f64, slope: f64) -> f64 {
    (n * place * TAU / 2.0).sin() / n.powf(slope)
}

/// Only the listed partials.
fn partials(n: f64, list: &[(u8, f64)]) -> f64 {
    list.iter().find(|partial| f64::from(partial.0) == n).map_or(0.0, |partial| partial.1)
}

const fn solo(
    name: &'static str,
    envelope: Envelope,
    bite: f64,
    harmonic: fn(f64) -> f64,
) -> Timbre {
    Timbre { name, harmonic, bite, envelope, ensemble: false }
}

const fn section(
    name: &'static str,
    envelope: Envelope,
    bite: f64,
    harmonic: fn(f64) -> f64,
) -> Timbre {
    Timbre { ensemble: true, ..solo(name, envelope, bite, harmonic) }
}

pub const TIMBRES: [Timbre; 22] = [
    solo("Piano", PIANO, 0.6, |n| string(n, 0.14, 2.2)),
    solo("Electric Piano", PIANO, 1.0, |n| {
        partials(n, &[(1, 1.0), (2, 0.25), (3, 0.08), (7, 0.03)])
    }),
    solo("Harpsichord", PLUCK, 0.3, |n| string(n, 0.09, 1.3)),
    solo("Bells", RING, 0.7, |n| {
        partials(n, &[(1, 1.0), (3, 0.4), (4, 0.3), (7, 0.15), (10, 0.08)])
    }),
    solo("Marimba", TAP, 1.3, |n| partials(n, &[(1, 1.0), (4, 0.1), (10, 0.01)])),
    solo("Organ", GATE, 0.3, |n| {
        partials(n, &[(1, 1.0), (2, 0.7), (3, 0.5), (4, 0.35), (6, 0.15), (8, 0.2)])
    }),
    section("Accordion", BLOWN, -0.3, |n| string(n, 0.3, 0.9)),
    solo("Guitar", PLUCK, 0.8, |n| string(n, 0.2, 2.0)),
    section("Fuzz Guitar", BASS, 0.2, |n| (0.4 + 0.6 * (n % 2.0)) / n.powf(0.8)),
    solo("Bass", BASS, 0.9, |n| string(n, 0.25, 2.1)),
    solo("Synth Bass", BASS, 0.8, |n| 1.0 / n.powf(1.6) + 0.12 * formant(n, 5.0, 1.5)),
    solo("Violin", BOWED, -0.4, |n| 1.0 / n + 0.15 * formant(n, 6.0, 2.0)),
    solo("Pizzicato", TAP, 0.7, |n| string(n, 0.3, 2.0)),
    section("Strings", BOWED, -0.3, |n| 1.0 / n.powf(1.1)),
    section("Choir", BOWED, -0.5, |n| {
        0.8 / (n * n) + 0.45 * formant(n, 2.5, 1.0) + 0.07 * formant(n, 8.0, 1.5)
    }),
    solo("Trumpet", STAB, -1.2, |n| formant(n, 1.0, 5.5)),
    solo("Horn", BLOWN, -1.0, |n| 0.5f64.powf(n)),
    solo("Oboe", BLOWN, -0.4, |n| 0.7 / n + 0.45 * formant(n, 3.0, 1.2)),
    solo("Clarinet", BLOWN, -0.5, |n| (0.04 + n % 2.0) / n * formant(n, 1.0, 9.0)),
    solo("Flute", BLOWN, 0.8, |n| partials(n, &[(1, 1.0), (2, 0.22), (3, 0.1), (4, 0.03)])),
    solo("Square Lead", GATE, 0.0, |n| n % 2.0 / n),
    section("Warm Pad", SWELL, -0.8, |n| 1.0 / n.powf(1.8)),
];

/// The timbre for each General MIDI program, in the standard's families of eight.
#[rustfmt::skip]
pub const PROGRAMS: [u8; 128] = [
     0,  0,  0,  0,  1,  1,  2,  2,     3,  3,  3,  1,  4,  4,  3,  2,
     5,  5,  5,  5,  6,  6,  6,  6,     7,  7,  7,  7, 12,  8,  8,  1,
     9,  9,  9,  9, 10, 10, 10, 10,    11, 11, 11, 11, 13, 12,  7, 12,
    13, 13, 13, 13, 14, 14, 14, 15,    15, 15, 16, 17, 16, 15, 15, 15,
    17, 17, 17, 17, 17, 17, 17, 18,    19, 19, 19, 19, 19, 19, 19, 19,
    20, 11, 19, 19,  8, 14,  8, 10,     3, 21, 13, 14, 21, 21, 14, 21,
     3, 21,  3,  7,  3, 21, 14, 21,     2,  2,  2,  7,  4,  6, 11, 17,
     3,  4,  3,  4, 12, 12, 12, 21,    12, 19, 21, 19, 20, 21, 21, 12,
];

pub fn program_names(name: impl Fn(&Timbre) -> &str) -> Vec<Program> {
    (0..).zip(PROGRAMS.map(|index| name(&TIMBRES[usize::from(index)]).to_owned())).collect()
}

impl Timbre {
    /// One cycle with a peak of 1, with the spectrum tilted up by `tilt`.
    pub fn cycle(&self, length: usize, harmonics: usize, tilt: f64) -> Vec<f64> {
        let cosine: Vec<f64> =
            (0..length).map(|i| (TAU * i as f64 / length as f64).cos()).collect();
        let mut cycle = vec![0.0; length];
        for n in 1..=harmonics.clamp(1, length / 2) {
            let amplitude = (self.harmonic)(n as f64) * (n as f64).powf(tilt);
            // Scattered phases lower the crest, which leaves more of the 8 bits for the sound.
            let phase = n * (n - 1) * length / 23;
            for (i, level) in cycle.iter_mut().enumerate() {
                *level += amplitude * cosine[(n * i + phase) % length];
            }
        }
        normalised(cycle)
    }
}
