//! An FB-01 voice's wave, drawn by playing it on the chip.

use crate::chip::opp::{Opp, register};
use crate::dsp::RUN_SAMPLES;
use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::OperatorField;

/// Middle C, and two cycles of it.
const PITCH: [u8; 2] = [0x3C, 0x14];
const WAVE_SAMPLES: usize = 478;
/// What the firmware takes off a modulator at a middling velocity.
const HEADROOM: u8 = 8;
const INSTANT_ATTACK: u8 = 31;

/// With every envelope at its peak. The loudest point is 1.
pub fn resulting_wave(voice: &Fb01Voice) -> Vec<f32> {
    let mut chip = Box::<Opp>::default();
    for (operator, offset) in register::OPERATOR_OFFSETS.into_iter().enumerate() {
        let field = |field| voice.of_operator(operator, field);
        let level =
            field(OperatorField::Attenuation) + field(OperatorField::ExtraAttenuation) + HEADROOM;
        chip.write(register::MULTIPLIER + offset, voice.register_bytes(operator)[0]);
        chip.write(register::TOTAL_LEVEL + offset, level.min(127));
        chip.write(register::ATTACK + offset, INSTANT_ATTACK);
        chip.write(register::SECOND_DECAY + offset, field(OperatorField::CoarseDetune) << 6);
    }
    chip.write(register::CONNECTION, register::LEFT | voice.connection_bits());
    chip.write(register::KEY_CODE, PITCH[0]);
    chip.write(register::KEY_FRACTION, PITCH[1]);
    chip.write(register::KEYS, voice.key_bits());

    let mut levels = Vec::new();
    while levels.len() < WAVE_SAMPLES {
        chip.run(RUN_SAMPLES);
        levels.extend(chip.sides(0)[0].map(f32::from));
    }
    let peak = crate::dsp::peak(&levels).max(1.0);
    levels[..WAVE_SAMPLES].iter().map(|level| level / peak).collect()
}
