//! One instrument of the built-in Amiga, Macintosh, IIgs and Tandy banks: a spectrum and an envelope.
//!
//! Saved state holds these records, so the way that each machine's bank is made from them is part
//! of its format. A new way needs a new kind of record.

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

pub const HARMONICS: usize = 32;
/// An attenuation that means nothing at all.
const NONE: u8 = 255;

/// What moves in a held note, besides its envelope.
pub mod life {
    pub const VIBRATO: u8 = 1;
    /// Several players, or several strings, a little out of tune.
    pub const SECTION: u8 = 2;
    pub const TREMOLO: u8 = 4;
    /// It has no pitch.
    pub const NOISE: u8 = 8;
}

/// A resonance of the body, which stays where it is whatever the note.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Formant {
    centre_fifties_hz: u8,
    gain_db: u8,
}

/// Any bytes make a playable one.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Timbre {
    attenuations_half_db: [u8; HARMONICS],
    formants: [Formant; 2],
    /// The note starts this much brighter, as a pluck does, or darker, as a lip does.
    pub onset_db_per_octave: i8,
    onset_centiseconds: u8,
    /// Of breath, bow or hammer at the start.
    onset_noise_percent: u8,
    attack_centiseconds: u8,
    /// To the sustain, or by 40 dB where there is none.
    decay_twentieths: u8,
    sustain_db: u8,
    release_centiseconds: u8,
    life: u8,
}

fn steps(value: f32, per_unit: f32) -> u8 {
    (value * per_unit).round() as u8
}

fn gain_of(decibels: f32) -> f32 {
    (decibels / 6.0206).exp2()
}

/// The notation that the programs are written in.
impl Timbre {
    /// Every harmonic, each octave so much weaker than the last. A sawtooth has 6 dB.
    pub fn slope(db_per_octave: f32) -> Self {
        Self::new_zeroed().weakened(|n| db_per_octave * n.log2())
    }

    /// Only these harmonics, each with its attenuation in decibels.
    pub fn partials(list: &[(usize, u8)]) -> Self {
        let mut timbre = Self { attenuations_half_db: [NONE; HARMONICS], ..Self::new_zeroed() };
        for &(n, decibels) in list {
            timbre.attenuations_half_db[n - 1] = 2 * decibels;
        }
        timbre
    }

    /// A string has no harmonic with a node where it is struck, `place` along its length.
    pub fn string(place: f32, db_per_octave: f32) -> Self {
        let comb_db =
            |n: f32| -20.0 * (std::f32::consts::PI * n * place).sin().abs().max(0.03).log10();
        Self::slope(db_per_octave).weakened(comb_db)
    }

    /// The slope says how dull it is.
    pub fn noise(db_per_octave: f32) -> Self {
        Self::slope(db_per_octave).with(life::NOISE)
    }

    fn weakened(mut self, decibels: impl Fn(f32) -> f32) -> Self {
        for (n, attenuation) in (1u8..).zip(&mut self.attenuations_half_db) {
            *attenuation = attenuation.saturating_add(steps(decibels(n.into()), 2.0));
        }
        self
    }

    /// The even harmonics are so much weaker, as in a closed pipe.
    pub fn hollow(self, decibels: f32) -> Self {
        self.weakened(|n| if n % 2.0 == 0.0 { decibels } else { 0.0 })
    }

    /// Above this harmonic it falls by 15 dB an octave more.
    pub fn cut(self, harmonic: f32) -> Self {
        self.weakened(|n| 15.0 * (n / harmonic).log2().max(0.0))
    }

    pub fn formant(mut self, hz: f32, gain_db: u8) -> Self {
        self.formants = [self.formants[1], Formant { centre_fifties_hz: steps(hz, 0.02), gain_db }];
        self
    }

    pub fn onset(self, db_per_octave: i8, seconds: f32, noise_percent: u8) -> Self {
        Self {
            onset_db_per_octave: db_per_octave,
            onset_centiseconds: steps(seconds, 100.0),
            onset_noise_percent: noise_percent,
            ..self
        }
    }

    /// It dies away under the key.
    pub fn fades(self, decay_seconds: f32, release_seconds: f32) -> Self {
        self.holds(0.0, NONE, decay_seconds, release_seconds)
    }

    /// It rises, falls so many decibels, and stays there.
    pub fn holds(
        self,
        attack_seconds: f32,
        sustain_db: u8,
        decay_seconds: f32,
        release_seconds: f32,
    ) -> Self {
        Self {
            attack_centiseconds: steps(attack_seconds, 100.0),
            decay_twentieths: steps(decay_seconds, 20.0),
            sustain_db,
            release_centiseconds: steps(release_seconds, 100.0),
            ..self
        }
    }

    /// It rises, and then dies away.
    pub fn swells(self, attack_seconds: f32, decay_seconds: f32, release_seconds: f32) -> Self {
        self.holds(attack_seconds, NONE, decay_seconds, release_seconds)
    }

    pub fn with(self, life: u8) -> Self {
        Self { life: self.life | life, ..self }
    }
}

impl Timbre {
    pub fn has(&self, life: u8) -> bool {
        self.life & life != 0
    }

    pub fn onset_seconds(&self) -> f32 {
        f32::from(self.onset_centiseconds) / 100.0
    }

    pub fn onset_noise(&self) -> f32 {
        f32::from(self.onset_noise_percent) / 100.0
    }

    pub fn attack_seconds(&self) -> f32 {
        f32::from(self.attack_centiseconds) / 100.0
    }

    pub fn decay_seconds(&self) -> f32 {
        f32::from(self.decay_twentieths) / 20.0
    }

    /// How far below the peak it is held, if it is.
    pub fn sustain_db(&self) -> Option<f32> {
        (self.sustain_db != NONE).then_some(self.sustain_db.into())
    }

    pub fn sustain_gain(&self) -> f32 {
        self.sustain_db().map_or(0.0, |decibels| gain_of(-decibels))
    }

    pub fn release_seconds(&self) -> f32 {
        f32::from(self.release_centiseconds) / 100.0
    }

    /// For noise: true if it is more rumble than hiss.
    pub fn is_dull(&self) -> bool {
        self.attenuations_half_db[1] > 6
    }

    /// The amplitude of each harmonic of a note, up to `top_hz`. The first is never left out.
    pub fn spectrum(&self, note_hz: f32, top_hz: f32, tilt_db_per_octave: f32) -> [f32; HARMONICS] {
        let mut amplitudes = [0.0; HARMONICS];
        let count = ((top_hz / note_hz) as usize).clamp(1, HARMONICS);
        for (index, amplitude) in amplitudes[..count].iter_mut().enumerate() {
            let n = (index + 1) as f32;
            let resonance_db = |formant: Formant| {
                let centre_hz = 50.0 * f32::from(formant.centre_fifties_hz.max(1));
                let detuning = 2.2 * (n * note_hz / centre_hz - centre_hz / (n * note_hz));
                f32::from(formant.gain_db) / (1.0 + detuning * detuning)
            };
            let own_db = f32::from(self.attenuations_half_db[index]) / -2.0;
            let body_db: f32 = self.formants.map(resonance_db).iter().sum();
            *amplitude = gain_of((own_db + body_db + tilt_db_per_octave * n.log2()).min(100.0));
        }
        amplitudes
    }
}
