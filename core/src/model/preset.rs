//! Presets: what a part plays in place of the shared machine.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::expression::within;
use super::modulation::{MACROS, Macro, Modulation};
use super::{Bank, Device, Expression, Generation, Hardware, MAX_CHIPS, Rules, Settings};

/// One to four layers under a name. Each is an instrument on a machine of its own.
///
/// It serialises whole, instruments and all.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub category: String,
    #[doc(hidden)]
    pub layers: Vec<Layer>,
    #[doc(hidden)]
    pub macros: [Macro; MACROS],
    /// It is no longer what was opened or saved under its name.
    #[doc(hidden)]
    pub is_changed: bool,
}

pub(crate) fn each_once(all: impl Iterator<Item = Device>) -> Vec<Device> {
    let mut devices = Vec::new();
    for device in all {
        if !devices.contains(&device) {
            devices.push(device);
        }
    }
    devices
}

impl Preset {
    /// The extension of a preset's file.
    pub const EXTENSION: &str = "hdpreset";
    #[doc(hidden)]
    pub const CATEGORIES: [&str; 8] =
        ["bass", "lead", "keys", "pluck", "pad", "arpeggio", "effect", "kit"];
    #[doc(hidden)]
    pub const MOST_LAYERS: usize = 4;

    #[doc(hidden)]
    pub fn new(name: String, category: String, layers: Vec<Layer>) -> Self {
        Self { name, category, layers, macros: Default::default(), is_changed: false }
    }

    /// The machines of its layers, each once.
    #[doc(hidden)]
    pub fn devices(&self) -> Vec<Device> {
        each_once(self.layers.iter().map(|layer| layer.device))
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Such as `bass` or `pad`. It may be empty.
    pub fn category(&self) -> &str {
        &self.category
    }
}

/// One instrument, or one kit, apart from the bank that it came from. This is for Halfdome's own
/// front ends, and is not stable.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Instrument {
    pub name: String,
    /// It has the instrument as program 0, and the kit. The speaker has none.
    pub bank: Option<Bank>,
    pub is_kit: bool,
    /// The names of further instruments, which follow it as programs 1 and up.
    pub others: Vec<String>,
}

impl Instrument {
    /// With the further ones.
    pub fn count(&self) -> u8 {
        1 + self.others.len() as u8
    }

    /// True if a driver that has one would have the very data of the other.
    pub(crate) fn shares_data_with(&self, other: &Self) -> bool {
        let data = |of: &Self| of.bank.as_ref().map(|bank| Arc::as_ptr(&bank.source));
        self.is_kit == other.is_kit && data(self) == data(other)
    }
}

impl PartialEq for Instrument {
    fn eq(&self, other: &Self) -> bool {
        let is_same_bank = match (&self.bank, &other.bank) {
            (Some(one), Some(other)) => one.is_same_as(other),
            (one, other) => one.is_none() && other.is_none(),
        };
        is_same_bank
            && (self.is_kit, &self.name, &self.others) == (other.is_kit, &other.name, &other.others)
    }
}

/// An instrument on a machine of its own. This is for Halfdome's own front ends, and is not stable.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Layer {
    pub device: Device,
    /// Whose curves and envelopes it has. The rules are always Live.
    pub driver: Generation,
    pub instrument: Instrument,
    pub voicing: Voicing,
    pub modulation: Modulation,
}

/// How a layer is played. The names are those of a preset's file. This is for Halfdome's own front
/// ends, and is not stable.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[doc(hidden)]
pub struct Voicing {
    /// Copies of the machine.
    pub chips: u8,
    /// The lowest and the highest that it answers, before any transposition.
    pub keys: [u8; 2],
    pub velocities: [u8; 2],
    pub transpose_semitones: i8,
    pub detune_cents: f32,
    pub level_db: f32,
    /// From −1 (left) to 1 (right).
    pub pan: f32,
    /// It hears everything this much later.
    pub delay_seconds: f32,
    pub bend_range_semitones: u8,
    pub expression: Expression,
    pub hardware: Hardware,
}

impl Default for Voicing {
    fn default() -> Self {
        Self {
            chips: 1,
            keys: [0, 127],
            velocities: [1, 127],
            transpose_semitones: 0,
            detune_cents: 0.0,
            level_db: 0.0,
            pan: 0.0,
            delay_seconds: 0.0,
            bend_range_semitones: 2,
            expression: Expression::default(),
            hardware: Hardware::default(),
        }
    }
}

impl Voicing {
    /// With every number in its range.
    pub fn within_reason(self) -> Self {
        let span = |[low, high]: [u8; 2], least: u8| {
            let low = low.clamp(least, 127);
            [low, high.clamp(low, 127)]
        };
        let stereo_width = within(self.hardware.stereo_width, 0.0, 1.0);
        Self {
            chips: self.chips.clamp(1, MAX_CHIPS as u8),
            keys: span(self.keys, 0),
            velocities: span(self.velocities, 1),
            transpose_semitones: self.transpose_semitones.clamp(-48, 48),
            detune_cents: within(self.detune_cents, -100.0, 100.0),
            level_db: within(self.level_db, -48.0, 18.0),
            pan: within(self.pan, -1.0, 1.0),
            delay_seconds: within(self.delay_seconds, 0.0, 2.0),
            bend_range_semitones: self.bend_range_semitones.min(48),
            expression: self.expression.within_reason(),
            hardware: Hardware { stereo_width, ..self.hardware },
        }
    }

    /// The key that it plays for one that is struck, if it answers that.
    pub(crate) fn played_key(&self, key: u8, velocity: u8) -> Option<u8> {
        let is_in = |[low, high]: [u8; 2], value: u8| (low..=high).contains(&value);
        let is_answered = is_in(self.keys, key) && is_in(self.velocities, velocity);
        if is_answered { self.transposed(key) } else { None }
    }

    pub(crate) fn transposed(&self, key: u8) -> Option<u8> {
        key.checked_add_signed(self.transpose_semitones).filter(|&key| key < 128)
    }
}

impl Layer {
    /// Its modulation, less whatever its machine cannot do.
    pub(crate) fn live_modulation(&self) -> Modulation {
        let mut live = self.modulation.clone();
        live.routes.retain(|route| route.target.suits(self));
        live.drums.retain(|_| !self.instrument.is_kit);
        let of_drums = live.drums.iter_mut().map(|drum| &mut drum.sequences);
        for sequences in of_drums.chain([&mut live.sequences]) {
            sequences.retain(|sequence| sequence.target.suits(self));
        }
        live
    }

    /// What a shared machine would need in order to sound the same, but for the level.
    pub fn settings(&self) -> Settings {
        let voicing = self.voicing.within_reason();
        Settings {
            rules: Some(Rules::Live),
            generation: Some(self.driver),
            chips: voicing.chips,
            bend_range_semitones: voicing.bend_range_semitones,
            drums: self.instrument.is_kit,
            expression: voicing.expression,
            hardware: voicing.hardware,
            detune_semitones: voicing.detune_cents / 100.0,
            ..Settings::new(self.device)
        }
    }
}
