//! What can be moved in a note: one description for the window, the files and the drivers.

use std::ops::RangeInclusive;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Fb01Field;
use crate::model::{BankKind, Device, Family, Layer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Modulator,
    Carrier,
}

/// In the order that the editor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FmField {
    Attack,
    Decay,
    Sustain,
    Release,
    Attenuation,
    Multiplier,
    Wave,
    KeyLevel,
    Holds,
    KeyRate,
    Tremolo,
    Vibrato,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Pitch,
    Fine,
    /// In place of the key that is played.
    FixedKey,
    Level,
    Pan,
    Fm(Operator, FmField),
    Feedback,
    Connection,
    Waveform,
    Noise,
    NoiseRate,
    EnvelopeWave,
    PulseWidth,
    /// One of the layer's instruments.
    Instrument,
    Start,
    LoopStart,
    LoopLength,
    Filter,
    TableA,
    TableB,
    Detune,
    Balance,
    Mode,
    Fb01(Fb01Field),
}

/// How a target's values read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// With its unit, which may be empty.
    Number(&'static str),
    Switch,
    /// One for each value, from 0.
    Words(&'static [&'static str]),
}

pub struct About {
    /// In files. It never changes.
    pub id: &'static str,
    pub name: &'static str,
    pub range: RangeInclusive<i16>,
    /// Its value while nothing moves it, unless the instrument has one of its own.
    pub rest: i16,
    pub scale: Scale,
}

const MULTIPLIERS: [&str; 16] =
    ["½", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "10", "12", "12", "15", "15"];

pub(super) fn number(
    id: &'static str,
    name: &'static str,
    range: RangeInclusive<i16>,
    unit: &'static str,
) -> About {
    About { id, name, rest: 0.max(*range.start()), range, scale: Scale::Number(unit) }
}

pub(super) fn words(id: &'static str, name: &'static str, words: &'static [&'static str]) -> About {
    About { id, name, range: 0..=words.len() as i16 - 1, rest: 0, scale: Scale::Words(words) }
}

pub(super) fn switch(id: &'static str, name: &'static str) -> About {
    About { id, name, range: 0..=1, rest: 0, scale: Scale::Switch }
}

impl FmField {
    pub const ALL: [Self; 12] = {
        use FmField::*;
        [
            Attack,
            Decay,
            Sustain,
            Release,
            Attenuation,
            Multiplier,
            Wave,
            KeyLevel,
            Holds,
            KeyRate,
            Tremolo,
            Vibrato,
        ]
    };

    /// The values are those of the chip's registers.
    fn about(self) -> About {
        match self {
            Self::Attack => number("attack", "Attack", 0..=15, ""),
            Self::Decay => number("decay", "Decay", 0..=15, ""),
            Self::Sustain => number("sustain", "Sustain", 0..=15, ""),
            Self::Release => number("release", "Release", 0..=15, ""),
            Self::Attenuation => number("attenuation", "Attenuation", 0..=63, ""),
            Self::Multiplier => words("multiplier", "Multiplier", &MULTIPLIERS),
            Self::Wave => words("wave", "Wave", &["Sine", "Half", "Rectified", "Quarter"]),
            // For each octave.
            Self::KeyLevel => words("key_level", "Key level", &["None", "3 dB", "1.5 dB", "6 dB"]),
            Self::Holds => switch("holds", "Holds"),
            Self::KeyRate => switch("key_rate", "Key rate"),
            Self::Tremolo => switch("tremolo", "Tremolo"),
            Self::Vibrato => switch("vibrato", "Vibrato"),
        }
    }
}

impl Target {
    /// A layer has at most so many.
    pub const MOST_INSTRUMENTS: u8 = 16;

    pub fn all() -> impl Iterator<Item = Self> {
        use Target::*;
        let operators = [Operator::Modulator, Operator::Carrier].into_iter();
        let of_fm = operators.flat_map(|operator| FmField::ALL.map(|field| Fm(operator, field)));
        let of_squares = [Waveform, Noise, NoiseRate, EnvelopeWave, PulseWidth];
        let of_waves = [
            Instrument, Start, LoopStart, LoopLength, Filter, TableA, TableB, Detune, Balance, Mode,
        ];
        let of_all = [Pitch, Fine, FixedKey, Level, Pan, Feedback, Connection].into_iter();
        of_all
            .chain(of_fm)
            .chain(of_squares)
            .chain(of_waves)
            .chain(Fb01Field::targets().map(Self::Fb01))
    }

    pub fn about(self) -> About {
        let instruments = 0..=i16::from(Self::MOST_INSTRUMENTS) - 1;
        match self {
            Self::Pitch => number("pitch", "Pitch", -96..=96, " st"),
            Self::Fine => number("fine", "Fine pitch", -1200..=1200, " ct"),
            Self::FixedKey => About { rest: 60, ..number("fixed_key", "Fixed key", 0..=127, "") },
            Self::Level => About { rest: 100, ..number("level", "Level", 0..=100, "%") },
            Self::Pan => number("pan", "Pan", -100..=100, "%"),
            Self::Fm(_, field) => field.about(),
            Self::Fb01(field) => field.about(),
            Self::Feedback => number("feedback", "Feedback", 0..=7, ""),
            Self::Connection => words("connection", "Connection", &["Additive", "FM"]),
            Self::Waveform => {
                words("waveform", "Waveform", &["Tone", "White noise", "Periodic noise"])
            }
            Self::Noise => words("noise", "Noise", &["Tone", "Noise", "Both"]),
            Self::NoiseRate => About {
                rest: 3,
                ..words("noise_rate", "Noise rate", &["High", "Middle", "Low", "Pitched"])
            },
            Self::EnvelopeWave => {
                words("envelope_wave", "Envelope wave", &["Square", "Saw", "Triangle"])
            }
            Self::PulseWidth => {
                About { rest: 50, ..number("pulse_width", "Pulse width", 1..=99, "%") }
            }
            Self::Instrument => number("instrument", "Instrument", instruments, ""),
            Self::Start => number("start", "Start", 0..=99, "%"),
            Self::LoopStart => number("loop_start", "Loop start", 0..=99, "%"),
            Self::LoopLength => {
                About { rest: 100, ..number("loop_length", "Loop length", 1..=100, "%") }
            }
            Self::Filter => switch("filter", "Filter"),
            Self::TableA => number("table_a", "Table A", instruments, ""),
            Self::TableB => number("table_b", "Table B", instruments, ""),
            Self::Detune => number("detune", "Detune B", -2400..=2400, " ct"),
            Self::Balance => number("balance", "Balance", -100..=100, "%"),
            Self::Mode => words("mode", "Mode", &["Free", "Sync", "AM"]),
        }
    }

    /// Such as `carrier.attack`.
    pub fn id(self) -> String {
        match self {
            Self::Fm(operator, _) => format!("{operator:?}.{}", self.about().id).to_lowercase(),
            Self::Fb01(Fb01Field::Operator(operator, _)) => {
                format!("op{}.{}", operator + 1, self.about().id)
            }
            _ => self.about().id.into(),
        }
    }

    /// Such as `Carrier attack`.
    pub fn name(self) -> String {
        match self {
            Self::Fm(operator, _) => format!("{operator:?} {}", self.about().name.to_lowercase()),
            Self::Fb01(Fb01Field::Operator(operator, _)) => {
                format!("Op {} {}", operator + 1, self.about().name.to_lowercase())
            }
            _ => self.about().name.into(),
        }
    }

    /// Such as `12 st` or `White noise`.
    pub fn reading(self, value: f32) -> String {
        let whole = value.round() as i32;
        let index = usize::try_from(whole).unwrap_or(usize::MAX);
        match self.about().scale {
            Scale::Number(unit) => format!("{whole}{unit}"),
            Scale::Switch => if whole > 0 { "On" } else { "Off" }.into(),
            Scale::Words(words) => {
                words.get(index).map_or_else(|| whole.to_string(), |&word| word.into())
            }
        }
    }

    /// False if the layer's machine lacks it. What moves it is then kept, and is idle.
    pub fn suits(self, layer: &Layer) -> bool {
        let family = layer.device.info().family;
        let kind = layer.instrument.bank.as_ref().map(|bank| bank.kind);
        // SCI0's Game Blaster driver has its voices in pairs of its own, and AGI's Amiga one wave.
        let is_cms = family == Family::Cms && kind != Some(BankKind::CmsSci0);
        let is_agi_amiga = layer.device == Device::Amiga && layer.driver.is_agi();
        let has_samples = matches!(family, Family::Sampled | Family::Dac) && !is_agi_amiga;
        let is_fm = layer.device.info().is_fm();
        let is_tuned = !layer.instrument.is_kit;
        match self {
            Self::Pitch | Self::Fine | Self::FixedKey | Self::Level | Self::Pan => true,
            Self::Fm(..) | Self::Connection => family == Family::Fm,
            Self::Feedback => is_fm,
            Self::Fb01(_) => layer.device == Device::Fb01,
            Self::Waveform => family == Family::Psg && is_tuned,
            Self::NoiseRate => family == Family::Psg && is_tuned || is_cms,
            Self::Noise | Self::EnvelopeWave => is_cms,
            Self::PulseWidth => family == Family::Speaker,
            Self::Instrument => (has_samples || is_fm) && is_tuned,
            Self::Start | Self::LoopStart | Self::LoopLength => has_samples,
            Self::Filter => layer.device == Device::Amiga,
            Self::TableA | Self::TableB => family == Family::Iigs && is_tuned,
            Self::Detune | Self::Balance | Self::Mode => family == Family::Iigs,
        }
    }

    /// True if the chip needs a note's neighbouring voices for it.
    pub(crate) fn borrows_voices(self, family: Family) -> bool {
        matches!(self, Self::Waveform | Self::EnvelopeWave | Self::Mode)
            || self == Self::NoiseRate && family == Family::Cms
    }
}

impl Serialize for Target {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.id())
    }
}

impl<'de> Deserialize<'de> for Target {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let id = String::deserialize(deserializer)?;
        let found = Self::all().find(|target| target.id().eq_ignore_ascii_case(id.trim()));
        found.ok_or_else(|| D::Error::custom(format_args!("there is no target called {id}")))
    }
}
