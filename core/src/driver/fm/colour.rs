//! A player's offsets, in the fields of an FM patch.

use super::port::MODULATOR;
use crate::live::Colour;
use crate::model::bank::fm::FmPatch;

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

pub fn coloured(mut patch: FmPatch, colour: Colour) -> FmPatch {
    for operator in &mut patch.operators {
        let attack = slowed(operator.attack_decay >> 4, ATTACK_STEPS * colour.attack);
        let decay = slowed(operator.attack_decay & 15, FALL_STEPS * colour.decay);
        let release = slowed(operator.sustain_release & 15, FALL_STEPS * colour.release);
        operator.attack_decay = attack << 4 | decay;
        operator.sustain_release = operator.sustain_release & 0xF0 | release;
    }
    // An additive patch has no modulation, but its first operator's feedback follows this level.
    let level = &mut patch.operators[MODULATOR].total_level;
    *level = nearest(f32::from(*level) - BRIGHTNESS_STEPS * colour.brightness).min(63);
    patch
}
