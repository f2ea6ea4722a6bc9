//! An FM operator, drawn by playing it on the chip.

use super::diagram::{Diagram, ENVELOPE_TICKS, HELD_TICKS};
use crate::chip::opl2::{Opl2, SAMPLE_RATE_HZ, register};
use crate::dsp::{RUN_SAMPLES, peak};
use crate::model::bank::fm::{FmOperator, FmPatch};

const RATIOS: [&str; 16] =
    ["½", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "10", "12", "12", "15", "15"];

/// The offset of channel 0's carrier.
const CARRIER: u8 = 3;
const FULL_SCALE: f32 = 4084.0;
/// Two cycles of middle C.
const WAVE_SAMPLES: usize = 380;

fn extend_to(samples: &mut Vec<f32>, count: usize, chip: &mut Opl2) {
    while samples.len() < count {
        for i in 0..chip.run(RUN_SAMPLES) {
            samples.push(chip.outputs().map(|(_, run)| run[i] as f32 / FULL_SCALE).sum());
        }
    }
}

/// The samples of each tick of one operator alone, as the carrier of middle C.
fn play(operator: FmOperator, ticks: usize) -> Vec<Vec<f32>> {
    let mut chip = Opl2::default();
    chip.write(register::TEST, 0x20);
    chip.write(register::CHARACTER + CARRIER, operator.character);
    chip.write(register::ATTACK_DECAY + CARRIER, operator.attack_decay);
    chip.write(register::SUSTAIN_RELEASE + CARRIER, operator.sustain_release);
    chip.write(register::WAVEFORM + CARRIER, operator.waveform);
    chip.write(register::F_NUMBER, 0x59);
    chip.write(register::KEY_AND_BLOCK, 0x31);

    let mut all = vec![Vec::new(); ticks];
    for (tick, samples) in all.iter_mut().enumerate() {
        if tick == HELD_TICKS {
            chip.write(register::KEY_AND_BLOCK, 0x11);
        }
        extend_to(samples, SAMPLE_RATE_HZ as usize / 60, &mut chip);
    }
    all
}

pub fn wave(name: &str, operator: FmOperator) -> Diagram {
    let ratio = RATIOS[usize::from(operator.character & 15)];
    let decibels = -i32::from(operator.total_level) as f32 * 0.75;
    let tremolo = if operator.character & 0x80 != 0 { ", tremolo" } else { "" };
    let vibrato = if operator.character & 0x40 != 0 { ", vibrato" } else { "" };
    let caption = format!("×{ratio}, {decibels} dB{tremolo}{vibrato}");

    let steady = play(FmOperator { character: 0x21, attack_decay: 0xF0, ..operator }, 1);
    Diagram::wave(name, caption, steady[0][1..=WAVE_SAMPLES].iter().copied())
}

pub fn envelope(name: &str, operator: FmOperator) -> Diagram {
    let attack = operator.attack_decay >> 4;
    let decay = operator.attack_decay & 15;
    let sustain = operator.sustain_release >> 4;
    let release = operator.sustain_release & 15;
    let caption = format!("A {attack}  D {decay}  S {sustain}  R {release}");

    let peaks: Vec<f32> = play(operator, ENVELOPE_TICKS).iter().map(|tick| peak(tick)).collect();
    Diagram::envelope(&format!("{name} envelope"), caption, &peaks, 1.0)
}

/// Two cycles of middle C, with both envelopes at their peaks.
pub fn resulting_wave(patch: FmPatch) -> Vec<f32> {
    let mut chip = Opl2::default();
    chip.write(register::TEST, 0x20);
    for (offset, operator) in [0, CARRIER].into_iter().zip(patch.operators) {
        chip.write(register::CHARACTER + offset, 0x20 | operator.character & 15);
        chip.write(register::LEVELS + offset, operator.total_level);
        chip.write(register::ATTACK_DECAY + offset, 0xF0);
        chip.write(register::WAVEFORM + offset, operator.waveform);
    }
    chip.write(register::CONNECTION, patch.feedback << 1 | u8::from(patch.additive));
    chip.write(register::F_NUMBER, 0x59);
    chip.write(register::KEY_AND_BLOCK, 0x31);

    let mut levels = Vec::new();
    extend_to(&mut levels, WAVE_SAMPLES, &mut chip);
    levels.truncate(WAVE_SAMPLES);
    levels
}
