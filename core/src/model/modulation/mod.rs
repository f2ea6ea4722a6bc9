//! What moves a layer's notes, and how it doubles them. The names are those of a preset's file.
//! All this is for Halfdome's own front ends, and is not stable.
#![allow(missing_docs, reason = "a target's name, range and unit are in its description")]

mod check;
mod fb01_fields;
mod macros;
mod source;
mod steps;
mod target;

pub(crate) use check::check;
pub use fb01_fields::{Fb01Field, OperatorField, VoiceField};
pub use macros::Macro;
use serde::{Deserialize, Serialize};
pub use source::Source;
pub use steps::{Step, Steps};
pub use target::{About, FmField, Operator, Scale, Target};

/// On each part.
pub const MACROS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modulation {
    pub sequences: Vec<Sequence>,
    pub routes: Vec<Route>,
    pub lfos: [Lfo; 2],
    pub envelope: Envelope,
    pub unison: Unison,
    pub echo: Echo,
    /// With any, the layer is a kit.
    pub drums: Vec<Drum>,
}

impl Modulation {
    pub const MOST_SEQUENCES: usize = 8;
    pub const MOST_ROUTES: usize = 16;

    /// True if a note takes more than one voice.
    pub fn has_copies(&self) -> bool {
        self.unison.voices > 1 || self.echo.repeats > 0
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let sequences =
            self.sequences.iter().chain(self.drums.iter().flat_map(|drum| &drum.sequences));
        sequences
            .map(|sequence| sequence.target)
            .chain(self.routes.iter().map(|route| route.target))
    }
}

/// It sets its target to each step's value in turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sequence {
    pub target: Target,
    pub steps: Steps,
    /// The length of a step in sixtieths of a second, unless it is given in the host's beats.
    #[serde(default = "one")]
    pub ticks: u8,
    #[serde(default)]
    pub beats: Option<f32>,
}

fn one<T: From<u8>>() -> T {
    1.into()
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    pub source: Source,
    pub target: Target,
    /// In the target's units, for the source at 0 and at 1.
    pub range: [f32; 2],
    /// From 0 to 1: how much of that range is used.
    #[serde(default = "one")]
    pub amount: f32,
    /// A second source, which scales the amount.
    #[serde(default)]
    pub via: Option<Source>,
    /// It gives the target its value, and does not add to it.
    #[serde(default)]
    pub sets: bool,
}

impl Route {
    /// For its source at a share of its travel, and with so much of its amount.
    pub fn value(&self, share: f32, depth: f32) -> f32 {
        let [from, to] = self.range;
        let amount = self.amount * depth;
        if self.sets {
            from + (to - from) * share * amount
        } else {
            (from + (to - from) * share) * amount
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LfoShape {
    Sine,
    Triangle,
    Saw,
    Square,
    /// A new value for each cycle.
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lfo {
    pub shape: LfoShape,
    pub hz: f32,
    /// The length of a cycle in the host's beats, in place of that.
    pub beats: Option<f32>,
    /// One runs for all the notes. Otherwise each starts its own.
    pub shared: bool,
}

impl Default for Lfo {
    fn default() -> Self {
        Self { shape: LfoShape::Sine, hz: 2.0, beats: None, shared: false }
    }
}

/// In straight lines.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Envelope {
    pub attack_seconds: f32,
    pub decay_seconds: f32,
    /// From 0 to 1.
    pub sustain: f32,
    pub release_seconds: f32,
}

impl Default for Envelope {
    fn default() -> Self {
        Self { attack_seconds: 0.0, decay_seconds: 0.3, sustain: 0.0, release_seconds: 0.3 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Unison {
    pub voices: u8,
    /// How far the outermost are from the note.
    pub detune_cents: f32,
    /// From 0 to 1: how far they are to the sides.
    pub spread: f32,
}

impl Unison {
    pub const MOST_VOICES: u8 = 4;
}

impl Default for Unison {
    fn default() -> Self {
        Self { voices: 1, detune_cents: 8.0, spread: 0.7 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Echo {
    pub repeats: u8,
    pub seconds: f32,
    /// The time in the host's beats, in place of that.
    pub beats: Option<f32>,
    /// From 0 to 1: the share of its volume that each repeat loses.
    pub fall: f32,
    /// From 0 to 1: how far the repeats go to the left and the right in turn.
    pub sides: f32,
}

impl Echo {
    pub const MOST_REPEATS: u8 = 7;
}

impl Default for Echo {
    fn default() -> Self {
        Self { repeats: 0, seconds: 0.25, beats: None, fall: 0.35, sides: 0.0 }
    }
}

/// One key of a kit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Drum {
    pub key: u8,
    /// One of the layer's, from 0.
    pub instrument: u8,
    /// The key at which that is played.
    pub pitch: u8,
    /// How long it is held, whatever its key does. With 0 it follows its key.
    pub ticks: u8,
    /// Drums of one group stop each other. 0 is none.
    pub choke: u8,
    /// In place of the layer's, if there are any.
    #[serde(rename = "sequence", skip_serializing_if = "Vec::is_empty")]
    pub sequences: Vec<Sequence>,
}

impl Default for Drum {
    fn default() -> Self {
        Self { key: 36, instrument: 0, pitch: 60, ticks: 8, choke: 0, sequences: Vec::new() }
    }
}
