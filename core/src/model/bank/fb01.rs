//! The FB-01's voices, as the 64 bytes that the unit itself keeps.

use std::ops::RangeInclusive;
use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::midi::MidiBank;
use crate::model::modulation::{Fb01Field, OperatorField, VoiceField};

pub const NAME_BYTES: usize = 7;
/// The unit has two such banks in RAM.
pub const BANK_VOICES: usize = 48;
/// General MIDI's.
pub const DRUM_KEYS: RangeInclusive<u8> = 35..=81;

/// From the top bit of each byte:
///
/// | Byte | Holds |
/// |---|---|
/// | 0 to 7 | The name, and a byte for the user |
/// | 8 | LFO rate |
/// | 9, 10 | load LFO, amplitude depth (7); LFO sync, pitch depth (7) |
/// | 11 | -, operators 4, 3, 2, 1 on, --- |
/// | 12 | --, feedback (3), algorithm (3) |
/// | 13 | As the chip's register 38h |
/// | 14, 15 | -, LFO wave (2), -----; the transposition |
/// | 16 to 47 | Four operators |
/// | 58, 59 | mono, glide time (7); -, the pitch depth's controller (3), bend range (4) |
///
/// An operator's bytes 4 to 7 are the chip's registers 80h to E0h, but that byte 5 has the attack's
/// velocity in its spare bits, and its tremolo bit marks a carrier. Bytes 0 to 3 are: the level; the
/// key curve's low bit, velocity (3), ----; the curve's depth (4), extra level (4); the curve's high
/// bit, and register 40h.
#[derive(Clone, Copy, Debug, PartialEq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Fb01Voice(pub [u8; 64]);

/// A byte, and the bits of it that are meant.
type Bits = (usize, u8);

fn first_byte_of(operator: usize) -> usize {
    16 + 8 * operator
}

fn voice_bits(field: VoiceField) -> Bits {
    use VoiceField::*;
    match field {
        LfoRate => (8, 0xFF),
        LoadsLfo => (9, 0x80),
        TremoloDepth => (9, 0x7F),
        LfoSync => (10, 0x80),
        VibratoDepth => (10, 0x7F),
        Feedback => (12, 0x38),
        Algorithm => (12, 0x07),
        VibratoRange => (13, 0x70),
        TremoloRange => (13, 0x03),
        LfoWave => (14, 0x60),
        Transposition => (15, 0xFF),
        Mono => (58, 0x80),
        GlideTime => (58, 0x7F),
        VibratoController => (59, 0x70),
        BendRange => (59, 0x0F),
    }
}

/// From its highest bits to its lowest.
fn operator_bits(operator: usize, field: OperatorField) -> [Option<Bits>; 2] {
    use OperatorField::*;
    let first = first_byte_of(operator);
    let (byte, mask) = match field {
        On => return [Some((11, 0x08 << operator)), None],
        KeyCurve => return [Some((first + 3, 0x80)), Some((first + 1, 0x80))],
        Attenuation => (0, 0x7F),
        Velocity => (1, 0x70),
        KeyDepth => (2, 0xF0),
        ExtraAttenuation => (2, 0x0F),
        Detune => (3, 0x70),
        Multiplier => (3, 0x0F),
        KeyRate => (4, 0xC0),
        Attack => (4, 0x1F),
        Carrier => (5, 0x80),
        AttackVelocity => (5, 0x60),
        Decay => (5, 0x1F),
        CoarseDetune => (6, 0xC0),
        SecondDecay => (6, 0x1F),
        Sustain => (7, 0xF0),
        Release => (7, 0x0F),
    };
    [Some((first + byte, mask)), None]
}

fn bits(field: Fb01Field) -> impl DoubleEndedIterator<Item = Bits> {
    let pieces = match field {
        Fb01Field::Voice(field) => [Some(voice_bits(field)), None],
        Fb01Field::Operator(operator, field) => operator_bits(operator.into(), field),
    };
    pieces.into_iter().flatten()
}

/// For each algorithm, a bit for each operator that is heard.
const HEARD: [u8; 8] = [0b1000, 0b1000, 0b1000, 0b1000, 0b1010, 0b1110, 0b1110, 0b1111];

impl Fb01Voice {
    /// It has no operator on.
    pub const EMPTY: Self = Self([0; 64]);

    fn unsigned(&self, field: Fb01Field) -> u8 {
        bits(field).fold(0, |high, (byte, mask)| {
            high.unbounded_shl(mask.count_ones()) | (self.0[byte] & mask) >> mask.trailing_zeros()
        })
    }

    pub fn get(&self, field: VoiceField) -> u8 {
        self.unsigned(field.into())
    }

    pub fn of_operator(&self, operator: usize, field: OperatorField) -> u8 {
        self.unsigned(Fb01Field::Operator(operator as u8, field))
    }

    pub fn transposition(&self) -> i8 {
        self.get(VoiceField::Transposition) as i8
    }

    /// With its sign, if it has one.
    pub fn value(&self, field: Fb01Field) -> i16 {
        match field {
            Fb01Field::Voice(VoiceField::Transposition) => self.transposition().into(),
            _ => self.unsigned(field).into(),
        }
    }

    pub fn set(&mut self, field: impl Into<Fb01Field>, value: impl Into<i16>) {
        let mut rest = value.into() as u8;
        for (byte, mask) in bits(field.into()).rev() {
            self.0[byte] = self.0[byte] & !mask | rest << mask.trailing_zeros() & mask;
            rest = rest.unbounded_shr(mask.count_ones());
        }
    }

    pub fn set_operator(&mut self, operator: usize, field: OperatorField, value: u8) {
        self.set(Fb01Field::Operator(operator as u8, field), value);
    }

    /// As the firmware does it, which also clears the unused bit above the rate.
    pub fn replace_attack(&mut self, operator: usize, rate: u8) {
        let byte = &mut self.0[first_byte_of(operator) + 4];
        *byte = *byte & 0xC0 | rate;
    }

    /// What is not ASCII becomes a question mark.
    pub fn set_name(&mut self, name: &str) {
        let letters = name
            .chars()
            .map(|letter| if matches!(letter, ' '..='~') { letter as u8 } else { b'?' });
        for (cell, letter) in
            self.0[..NAME_BYTES].iter_mut().zip(letters.chain(std::iter::repeat(b' ')))
        {
            *cell = letter;
        }
    }

    /// Those for the chip's registers 40h, 80h, A0h, C0h and E0h.
    pub fn register_bytes(&self, operator: usize) -> [u8; 5] {
        std::array::from_fn(|index| self.0[first_byte_of(operator) + 3 + index])
    }

    /// As the chip's register 08h has them.
    pub fn key_bits(&self) -> u8 {
        self.0[11] & 0x78
    }

    /// As its register 20h has them.
    pub fn connection_bits(&self) -> u8 {
        self.0[12] & 0x3F
    }

    pub fn sensitivity_bits(&self) -> u8 {
        self.0[13]
    }

    /// By the algorithm. Its carrier bit may say otherwise.
    pub fn is_heard(&self, operator: usize) -> bool {
        HEARD[usize::from(self.get(VoiceField::Algorithm))] >> operator & 1 != 0
    }

    /// So that the operators that are heard are those that follow the volume.
    pub fn mark_carriers(&mut self) {
        for operator in 0..4 {
            self.set_operator(operator, OperatorField::Carrier, self.is_heard(operator).into());
        }
    }

    pub fn is_silent(&self) -> bool {
        let is_on = |operator| self.of_operator(operator, OperatorField::On) != 0;
        !(0..4).any(|operator| self.is_heard(operator) && is_on(operator))
    }
}

#[derive(Debug)]
pub struct Fb01Bank {
    /// The unit holds the first 96. Live rules play up to 128.
    pub voices: Vec<Fb01Voice>,
    /// For each of [`DRUM_KEYS`], a voice and the note that it plays; or none at all.
    pub drums: Vec<(Fb01Voice, u8)>,
    /// What a real unit is sent.
    pub midi: Arc<MidiBank>,
}

impl Fb01Bank {
    /// The drivers send programs that the second bank lacks round to its start.
    pub fn program(&self, program: u8) -> Fb01Voice {
        let index = usize::from(program);
        let wrapped = if index < BANK_VOICES { index } else { BANK_VOICES + index % BANK_VOICES };
        self.voices.get(index).or(self.voices.get(wrapped)).copied().unwrap_or(Fb01Voice::EMPTY)
    }

    pub fn drum(&self, key: u8) -> Option<(Fb01Voice, u8)> {
        self.drums.get(usize::from(key.checked_sub(*DRUM_KEYS.start())?)).copied()
    }
}
