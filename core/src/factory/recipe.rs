//! An instrument as a preset's file describes it: its waves, and the contour of a note.

use serde::{Deserialize, Serialize};

use super::timbre::{HARMONICS, Timbre, life};
use crate::error::{Result, ensure};
use crate::model::modulation::check;

/// By default a sawtooth.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WaveRecipe {
    /// How much weaker each octave of harmonics is than the last.
    slope_db: f32,
    /// The share of a cycle for which a pulse is high.
    width: Option<f32>,
    /// In place of those two: harmonics, each with its attenuation in decibels.
    partials: Vec<(usize, u8)>,
    /// The harmonic above which it falls steeply.
    cut: Option<f32>,
    /// Resonances, each with its hertz and its decibels.
    formants: Vec<(f32, u8)>,
    noise: bool,
}

impl Default for WaveRecipe {
    fn default() -> Self {
        Self {
            slope_db: 6.0,
            width: None,
            partials: Vec::new(),
            cut: None,
            formants: Vec::new(),
            noise: false,
        }
    }
}

/// By default a note is steady for as long as its key is down.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contour {
    attack_seconds: f32,
    decay_seconds: f32,
    /// How far below its peak it is held.
    sustain_db: u8,
    /// It dies away under the key instead.
    fades: bool,
    release_seconds: f32,
    /// How much brighter each octave of harmonics begins, and for how long.
    onset_db: i8,
    onset_seconds: f32,
    /// Three copies, a little out of tune.
    chorus: bool,
}

impl Default for Contour {
    fn default() -> Self {
        Self {
            attack_seconds: 0.0,
            decay_seconds: 0.05,
            sustain_db: 1,
            fades: false,
            release_seconds: 0.05,
            onset_db: 0,
            onset_seconds: 0.0,
            chorus: false,
        }
    }
}

impl WaveRecipe {
    pub(super) fn spectrum(&self) -> Result<Timbre> {
        check("slope_db", self.slope_db, 0.0..=48.0)?;
        check("width", self.width.unwrap_or(0.5), 0.01..=0.5)?;
        check("cut", self.cut.unwrap_or(1.0), 1.0..=HARMONICS as f32)?;
        for &(harmonic, decibels) in &self.partials {
            check("a partial's harmonic", harmonic as f32, 1.0..=HARMONICS as f32)?;
            check("a partial's attenuation", decibels, 0.0..=96.0)?;
        }
        ensure!(self.formants.len() <= 2, "formants has more than two");

        let mut timbre = match self.width {
            _ if self.noise => Timbre::noise(self.slope_db),
            _ if !self.partials.is_empty() => Timbre::partials(&self.partials),
            Some(width) => Timbre::string(width, self.slope_db),
            None => Timbre::slope(self.slope_db),
        };
        if let Some(harmonic) = self.cut {
            timbre = timbre.cut(harmonic);
        }
        for &(hz, decibels) in &self.formants {
            check("a formant's frequency", hz, 50.0..=12_000.0)?;
            check("a formant's gain", decibels, 0.0..=48.0)?;
            timbre = timbre.formant(hz, decibels);
        }
        Ok(timbre)
    }
}

impl Contour {
    pub(super) fn shape(&self, timbre: Timbre) -> Result<Timbre> {
        let Self { attack_seconds, decay_seconds, sustain_db, release_seconds, .. } = *self;
        check("attack_seconds", attack_seconds, 0.0..=2.5)?;
        check("decay_seconds", decay_seconds, 0.05..=12.0)?;
        check("sustain_db", sustain_db, 0.0..=40.0)?;
        check("release_seconds", release_seconds, 0.01..=2.5)?;
        check("onset_db", self.onset_db, -12.0..=12.0)?;
        check("onset_seconds", self.onset_seconds, 0.0..=0.22)?;

        let noise_percent = 0;
        let mut timbre = timbre.onset(self.onset_db, self.onset_seconds, noise_percent);
        if self.chorus {
            timbre = timbre.with(life::SECTION);
        }
        Ok(match self.fades {
            true => timbre.swells(attack_seconds, decay_seconds, release_seconds),
            false => timbre.holds(attack_seconds, sustain_db, decay_seconds, release_seconds),
        })
    }
}
