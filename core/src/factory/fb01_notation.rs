//! The notation that the built-in FB-01 voices are written in.

use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::OperatorField::{self, *};
use crate::model::modulation::VoiceField;

/// The attack rate, decay rate, sustain level, fade rate and release rate. A fall of 48 dB takes
/// 1.6 s at 10, or at a release of 4.5, and every two more of the former halve that.
pub type Envelope = [u8; 5];

#[derive(Clone, Copy)]
pub struct Operator {
    multiplier: u8,
    /// A modulator at 24 gives an index of about 1.6, and every 8 steps less double it.
    level: u8,
    envelope: Envelope,
    detune: i8,
    clang: u8,
}

pub const fn op(multiplier: u8, level: u8, envelope: Envelope) -> Operator {
    Operator { multiplier, level, envelope, detune: 0, clang: 0 }
}

impl Operator {
    /// From −3 to 3.
    pub const fn detuned(self, detune: i8) -> Self {
        Self { detune, ..self }
    }

    /// From 1 to 3: an inharmonic ratio.
    pub const fn clanging(self, clang: u8) -> Self {
        Self { clang, ..self }
    }
}

/// The algorithms, by how their operators feed one another.
pub const CHAIN: u8 = 0;
pub const TWO_INTO_CHAIN: u8 = 1;
pub const ONE_BESIDE_PAIR: u8 = 2;
pub const PAIR_BESIDE_ONE: u8 = 3;
pub const TWO_PAIRS: u8 = 4;
pub const ONE_INTO_THREE: u8 = 5;
pub const PAIR_AND_SINES: u8 = 6;
pub const FOUR_SINES: u8 = 7;

#[derive(Clone, Copy)]
pub struct Design(pub Fb01Voice);

/// Velocity moves every operator, and high keys are a little duller and shorter.
pub fn voice(algorithm: u8, feedback: u8, operators: [Operator; 4]) -> Design {
    let mut voice = Fb01Voice::EMPTY;
    voice.set(VoiceField::Algorithm, algorithm);
    voice.set(VoiceField::Feedback, feedback);
    voice.set(VoiceField::BendRange, 12u8);
    voice.mark_carriers();
    for (index, own) in operators.into_iter().enumerate() {
        let (velocity, key_depth) = if voice.is_heard(index) { (5, 0) } else { (4, 2) };
        let detune = own.detune.unsigned_abs() + if own.detune < 0 { 4 } else { 0 };
        let rates = [Attack, Decay, Sustain, SecondDecay, Release].into_iter().zip(own.envelope);
        let others = [
            (On, 1),
            (Multiplier, own.multiplier),
            (Attenuation, own.level),
            (Detune, detune),
            (CoarseDetune, own.clang),
            (Velocity, velocity),
            (KeyDepth, key_depth),
            (KeyRate, 1),
        ];
        for (field, value) in rates.chain(others) {
            voice.set_operator(index, field, value);
        }
    }
    Design(voice)
}

impl Design {
    /// Of its carriers, or else of its modulators.
    fn moved(mut self, are_heard: bool, field: OperatorField, steps: i8, highest: u8) -> Self {
        for operator in 0..4 {
            if self.0.is_heard(operator) == are_heard {
                let value = self.0.of_operator(operator, field).saturating_add_signed(steps);
                self.0.set_operator(operator, field, value.min(highest));
            }
        }
        self
    }

    pub fn brighter(self, steps: i8) -> Self {
        self.moved(false, Attenuation, -steps, 127)
    }

    pub fn louder(self, steps: i8) -> Self {
        self.moved(true, Attenuation, -steps, 127)
    }

    pub fn softer_attack(self, steps: i8) -> Self {
        self.moved(true, Attack, -steps, 31)
    }

    pub fn shorter(self, steps: i8) -> Self {
        self.moved(true, Decay, steps, 31).moved(true, SecondDecay, steps, 31).moved(
            true,
            Release,
            steps / 2,
            15,
        )
    }

    pub fn longer_release(self, steps: i8) -> Self {
        self.moved(true, Release, -steps, 15).moved(false, Release, -steps, 15)
    }

    /// The chip has one LFO, so every voice that uses it gives it the same 5.5 Hz triangle.
    fn with_lfo(mut self, sensitivity: VoiceField, value: u8) -> Self {
        use VoiceField::*;
        for (field, value) in [
            (LoadsLfo, 1),
            (LfoRate, 200),
            (LfoWave, 2),
            (VibratoDepth, 64),
            (TremoloDepth, 24),
            (sensitivity, value),
        ] {
            self.0.set(field, value);
        }
        self
    }

    /// 3 is 12 cents, and each more doubles that.
    pub fn vibrato(self, range: u8) -> Self {
        self.with_lfo(VoiceField::VibratoRange, range)
    }

    /// 1 is 4.5 dB, and each more doubles that.
    pub fn tremolo(self, range: u8) -> Self {
        self.with_lfo(VoiceField::TremoloRange, range)
    }
}
