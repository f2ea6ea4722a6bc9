//! The built-in banks for the Amiga and the Macintosh.

use std::sync::Arc;

use super::timbres::{PROGRAMS, TIMBRES, Timbre, program_names};
use crate::factory::drums::{DRUMS, RATE_HZ};
use crate::factory::wave::eight_bit;
use crate::model::bank::sampled::{
    KeyRange, PitchTable, SPEED_AMOUNTS, SPEED_TICKS, Sci1Bank, Wave, WaveMemory, period_table,
    step_table,
};
use crate::model::bank::{Instruments, Program};

/// The driver's speed that comes nearest to covering `levels` in so many seconds.
fn speed(levels: f64, seconds: f64) -> u8 {
    let seconds_at = |speed: usize| {
        levels / f64::from(SPEED_AMOUNTS[speed]) * f64::from(SPEED_TICKS[speed]) / 60.0
    };
    let miss = |&speed: &usize| (seconds_at(speed) - seconds).abs();
    (0..32).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0) as u8
}

/// An attack that settles into one looped cycle.
fn wave(timbre: &Timbre, cycle_length: usize, top_hz: f64, memory: &mut WaveMemory) -> Wave {
    let harmonics = ((top_hz * cycle_length as f64 / RATE_HZ) as usize).min(40);
    let [struck, settled] =
        [timbre.bite, 0.0].map(|tilt| timbre.cycle(cycle_length, harmonics, tilt));
    let attack_length: usize = if timbre.bite > 0.0 { 4096 } else { 1024 };
    let start = memory.add((0..attack_length + cycle_length).map(|i| {
        let share = (1.0 - i as f64 / attack_length as f64).max(0.0).powi(2);
        eight_bit(share * struck[i % cycle_length] + (1.0 - share) * settled[i % cycle_length])
    }));
    let repeat = start + attack_length as u32..start + (attack_length + cycle_length) as u32;
    Wave { first: start..repeat.end, repeat: Some(repeat) }
}

pub fn amiga_bank() -> (Instruments, Vec<Program>) {
    bank(period_table(RATE_HZ), RATE_HZ / 2.0, 1.0)
}

/// The Macintosh mixes at 11 kHz, so anything higher would only come back as aliases. It adds its
/// four voices in 8 bits, so each must leave room for the others.
pub fn mac_bank() -> (Instruments, Vec<Program>) {
    bank(step_table(RATE_HZ), 4000.0, 0.4)
}

fn bank(table: Arc<PitchTable>, top_hz: f64, gain: f32) -> (Instruments, Vec<Program>) {
    let mut memory = WaveMemory::new();
    // A wave for each A keeps Paula's periods between 200 and 400, where they are finest.
    let mut octave = |timbre: &Timbre, octave: i16| {
        let native = 21 + 12 * octave;
        let envelope = timbre.envelope;
        KeyRange {
            keys: if octave == 0 { 0 } else { native - 7 }..=if octave == 8 {
                127
            } else {
                native + 4
            },
            wave: wave(timbre, 512 >> octave, top_hz, &mut memory),
            native_note: native.into(),
            table: table.clone(),
            tuning_sixteenths: 0,
            speeds: [
                speed(64.0, envelope.attack_s),
                speed(64.0 * (1.0 - envelope.sustain), envelope.decay_s),
                speed(48.0, envelope.release_s),
            ],
            attack_target: 64,
            decay_target: (64.0 * envelope.sustain) as u8,
            fixed_note: None,
            enveloped: true,
        }
    };
    let mut instruments: Vec<Vec<_>> =
        TIMBRES.iter().map(|timbre| (0..9).map(|n| octave(timbre, n)).collect()).collect();

    let starts = DRUMS.each_ref().map(|drum| memory.add(drum.samples().iter().copied()));
    let drum = |key: u8| {
        let (index, semitones) = super::drum_keys::for_key(key)?;
        Some(KeyRange {
            keys: key.into()..=key.into(),
            wave: Wave {
                first: starts[index]..starts[index] + DRUMS[index].length as u32,
                repeat: None,
            },
            native_note: 60,
            fixed_note: Some(60 + semitones),
            enveloped: false,
            ..instruments[0][0].clone()
        })
    };
    instruments.push((0..128).filter_map(drum).collect());
    let programs = PROGRAMS.map(|timbre| Some(timbre.into()));
    let memory =
        memory.finish().iter().map(|&level| (f32::from(level) * gain).round() as i8).collect();
    let bank = Sci1Bank { memory, instruments, programs, drums: Some(TIMBRES.len()), ega: false };
    (Instruments::Sci1Samples(Arc::new(bank)), program_names(|timbre| timbre.name))
}
