//! The fields of an FB-01 voice. Their values are those that the unit keeps.

use super::target::{About, number, switch, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoiceField {
    Algorithm,
    Feedback,
    Transposition,
    LfoRate,
    LfoWave,
    VibratoDepth,
    VibratoRange,
    TremoloDepth,
    TremoloRange,
    LoadsLfo,
    LfoSync,
    Mono,
    GlideTime,
    BendRange,
    VibratoController,
}

/// In the order that the editor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorField {
    Attack,
    Decay,
    Sustain,
    Release,
    SecondDecay,
    Attenuation,
    Multiplier,
    CoarseDetune,
    Detune,
    Velocity,
    AttackVelocity,
    KeyCurve,
    KeyDepth,
    KeyRate,
    ExtraAttenuation,
    On,
    Carrier,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fb01Field {
    Voice(VoiceField),
    /// Counted from 0.
    Operator(u8, OperatorField),
}

impl From<VoiceField> for Fb01Field {
    fn from(field: VoiceField) -> Self {
        Self::Voice(field)
    }
}

impl VoiceField {
    pub const OF_CONNECTION: [Self; 3] = [Self::Algorithm, Self::Feedback, Self::Transposition];
    pub const OF_LFO: [Self; 8] = {
        use VoiceField::*;
        [
            LfoRate,
            LfoWave,
            VibratoDepth,
            VibratoRange,
            TremoloDepth,
            TremoloRange,
            LoadsLfo,
            LfoSync,
        ]
    };
    /// How the unit itself answers a player. Live rules have their own way, so these are no targets.
    pub const OF_PLAYING: [Self; 4] =
        [Self::Mono, Self::GlideTime, Self::BendRange, Self::VibratoController];

    fn about(self) -> About {
        const VIBRATO_RANGES: [&str; 8] =
            ["None", "5 ct", "11 ct", "23 ct", "48 ct", "98 ct", "397 ct", "794 ct"];
        const CONTROLLERS: [&str; 5] = ["None", "Pressure", "Wheel", "Breath", "Foot"];
        match self {
            Self::Algorithm => {
                words("algorithm", "Algorithm", &["1", "2", "3", "4", "5", "6", "7", "8"])
            }
            Self::Feedback => number("feedback", "Feedback", 0..=7, ""),
            Self::Transposition => number("transposition", "Transposition", -128..=127, " st"),
            Self::LfoRate => number("lfo_rate", "LFO rate", 0..=255, ""),
            Self::LfoWave => {
                words("lfo_wave", "LFO wave", &["Saw", "Square", "Triangle", "Random"])
            }
            Self::VibratoDepth => number("vibrato_depth", "Vibrato depth", 0..=127, ""),
            Self::VibratoRange => words("vibrato_range", "Vibrato range", &VIBRATO_RANGES),
            Self::TremoloDepth => number("tremolo_depth", "Tremolo depth", 0..=127, ""),
            Self::TremoloRange => {
                words("tremolo_range", "Tremolo range", &["None", "24 dB", "48 dB", "96 dB"])
            }
            Self::LoadsLfo => switch("loads_lfo", "Sets the LFO"),
            Self::LfoSync => switch("lfo_sync", "LFO restarts"),
            Self::Mono => switch("mono", "Mono"),
            Self::GlideTime => number("glide_time", "Glide", 0..=127, ""),
            Self::BendRange => number("bend_range", "Bend range", 0..=12, " st"),
            Self::VibratoController => words("vibrato_controller", "Vibrato from", &CONTROLLERS),
        }
    }
}

impl OperatorField {
    pub const ALL: [Self; 17] = {
        use OperatorField::*;
        [
            Attack,
            Decay,
            Sustain,
            Release,
            SecondDecay,
            Attenuation,
            Multiplier,
            CoarseDetune,
            Detune,
            Velocity,
            AttackVelocity,
            KeyCurve,
            KeyDepth,
            KeyRate,
            ExtraAttenuation,
            On,
            Carrier,
        ]
    };

    fn about(self) -> About {
        const MULTIPLIERS: [&str; 16] =
            ["½", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"];
        const CURVES: [&str; 4] = ["Highs", "Lows", "Highs, steep", "Lows, steep"];
        match self {
            Self::Attack => number("attack", "Attack", 0..=31, ""),
            Self::Decay => number("decay", "Decay", 0..=31, ""),
            Self::Sustain => number("sustain", "Sustain", 0..=15, ""),
            Self::Release => number("release", "Release", 0..=15, ""),
            Self::SecondDecay => number("fade", "Fade", 0..=31, ""),
            Self::Attenuation => number("attenuation", "Attenuation", 0..=127, ""),
            Self::Multiplier => words("multiplier", "Multiplier", &MULTIPLIERS),
            Self::CoarseDetune => words("clang", "Clang", &["×1", "×1.41", "×1.57", "×1.73"]),
            Self::Detune => {
                words("detune", "Detune", &["0", "+1", "+2", "+3", "−0", "−1", "−2", "−3"])
            }
            Self::Velocity => number("velocity", "Velocity", 0..=7, ""),
            Self::AttackVelocity => number("attack_velocity", "Attack by velocity", 0..=3, ""),
            Self::KeyCurve => words("key_curve", "Softens", &CURVES),
            Self::KeyDepth => number("key_depth", "Key level", 0..=15, ""),
            Self::KeyRate => number("key_rate", "Key rate", 0..=3, ""),
            Self::ExtraAttenuation => number("trim", "Trim", 0..=15, ""),
            Self::On => switch("on", "On"),
            Self::Carrier => switch("carrier", "Carrier"),
        }
    }
}

impl Fb01Field {
    /// Those that a layer can move. The feedback is the same target as the OPL2's.
    pub(super) fn targets() -> impl Iterator<Item = Self> {
        let of_voice = [VoiceField::Algorithm, VoiceField::Transposition]
            .into_iter()
            .chain(VoiceField::OF_LFO);
        let of_operators = (0..4)
            .flat_map(|operator| OperatorField::ALL.map(|field| Self::Operator(operator, field)));
        of_voice.map(Self::Voice).chain(of_operators)
    }

    pub fn about(self) -> About {
        match self {
            Self::Voice(field) => field.about(),
            Self::Operator(_, field) => field.about(),
        }
    }
}
