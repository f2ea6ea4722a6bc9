//! A player's offsets and a layer's modulation, in the fields of an FM patch.

use super::port::{CARRIER, MODULATOR};
use crate::live::{Colour, Timbre};
use crate::model::bank::fm::{FmOperator, FmPatch};
use crate::model::modulation::{FmField, Target};

/// 15 dB of modulation.
const BRIGHTNESS_STEPS: f32 = 20.0;
/// Each step doubles or halves a time.
const ATTACK_STEPS: f32 = 10.0;
const FALL_STEPS: f32 = 4.0;

fn nearest(value: f32) -> u8 {
    value.round() as u8
}

/// A rate of 0 never moves, and that is kept.
fn slowed(rate: u8, steps: f32) -> u8 {
    if rate == 0 { 0 } else { nearest(f32::from(rate) - steps).clamp(1, 15) }
}

/// The operator whose level is the patch's brightness. In an additive patch it is the one with the
/// higher partials.
fn source_of_overtones(patch: &FmPatch) -> usize {
    /// From here on, feedback makes noise of a loud operator.
    const NOISY_FEEDBACK: u8 = 6;
    let height = |operator: FmOperator| {
        let is_rectified = operator.waveform >= 2;
        ((operator.character & 15) << u8::from(is_rectified), operator.waveform)
    };
    let [first, second] = patch.operators.map(height);
    let is_second = patch.additive && patch.feedback < NOISY_FEEDBACK && second > first;
    if is_second { CARRIER } else { MODULATOR }
}

pub fn coloured(mut patch: FmPatch, colour: Colour) -> FmPatch {
    for operator in &mut patch.operators {
        let attack = slowed(operator.attack_decay >> 4, ATTACK_STEPS * colour.attack);
        let decay = slowed(operator.attack_decay & 15, FALL_STEPS * colour.decay);
        let release = slowed(operator.sustain_release & 15, FALL_STEPS * colour.release);
        operator.attack_decay = attack << 4 | decay;
        operator.sustain_release = operator.sustain_release & 0xF0 | release;
    }
    let level = &mut patch.operators[source_of_overtones(&patch)].total_level;
    *level = nearest(f32::from(*level) - BRIGHTNESS_STEPS * colour.brightness).min(63);
    patch
}

/// The register that has a field, with its lowest bit and its mask.
fn place(operator: &mut FmOperator, field: FmField) -> (&mut u8, u8, u8) {
    match field {
        FmField::Attack => (&mut operator.attack_decay, 4, 15),
        FmField::Decay => (&mut operator.attack_decay, 0, 15),
        FmField::Sustain => (&mut operator.sustain_release, 4, 15),
        FmField::Release => (&mut operator.sustain_release, 0, 15),
        FmField::Attenuation => (&mut operator.total_level, 0, 63),
        FmField::Multiplier => (&mut operator.character, 0, 15),
        FmField::Wave => (&mut operator.waveform, 0, 3),
        FmField::KeyLevel => (&mut operator.key_scale_level, 0, 3),
        FmField::KeyRate => (&mut operator.character, 4, 1),
        FmField::Holds => (&mut operator.character, 5, 1),
        FmField::Vibrato => (&mut operator.character, 6, 1),
        FmField::Tremolo => (&mut operator.character, 7, 1),
    }
}

pub fn modulated(mut patch: FmPatch, timbre: &Timbre) -> FmPatch {
    for target in timbre.targets() {
        let moved =
            |own: u8| timbre.applied_to(target, own.into()).map_or(own, |value| value as u8);
        match target {
            Target::Feedback => patch.feedback = moved(patch.feedback),
            Target::Connection => patch.additive = moved((!patch.additive).into()) == 0,
            Target::Fm(operator, field) => {
                let (register, shift, mask) = place(&mut patch.operators[operator as usize], field);
                *register =
                    *register & !(mask << shift) | moved(*register >> shift & mask) << shift;
            }
            _ => {}
        }
    }
    patch
}
