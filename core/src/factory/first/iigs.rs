//! The built-in bank for the Apple IIgs, which fits the DOC's 64 KiB.

use std::sync::Arc;

use super::timbres::{Envelope, PROGRAMS, TIMBRES, Timbre, program_names};
use crate::factory::doc_ram::{CONCERT_PITCH, DRUM_NOTE, RIGHT, Ram, drum_instrument};
use crate::factory::drums::DRUMS;
use crate::factory::wave::eight_bit;
use crate::model::bank::iigs::{IigsBank, IigsDrum, IigsInstrument, Segment, WaveEntry};
use crate::model::bank::{Instruments, Program};

/// The DOC never interpolates, so higher keys get fewer harmonics: top key, and how many.
const KEY_RANGES: [(u8, usize); 3] = [(62, 28), (81, 10), (127, 3)];

fn segments(envelope: Envelope) -> [Segment; 8] {
    let over = |target: f64, levels: f64, seconds: f64| Segment {
        target: target as u8,
        step: (256.0 * levels / (60.0 * seconds).max(1.0)).max(1.0) as u16,
    };
    // Levels are logarithmic, so a slow attack starts from 18 dB down, not from silence.
    let sustain = (127.0 + 16.0 * envelope.sustain.log2()).max(0.0);
    let mut segments = [Segment::default(); 8];
    segments[..5].copy_from_slice(&[
        over(if envelope.attack_s > 0.0 { 80.0 } else { 127.0 }, 127.0, 0.0),
        over(127.0, 47.0, envelope.attack_s),
        over(sustain, 127.0 - sustain, 1.5 * envelope.decay_s),
        Segment::default(),
        over(0.0, 127.0, 2.0 * envelope.release_s),
    ]);
    segments
}

fn instrument(timbre: &Timbre, ram: &mut Ram) -> IigsInstrument {
    let tables = KEY_RANGES.map(|(top_key, harmonics)| {
        let cycle: Vec<i8> = timbre
            .cycle(256, harmonics, timbre.bite.max(0.0) / 2.0)
            .into_iter()
            .map(eight_bit)
            .collect();
        ram.add(&cycle, top_key)
    });
    let detune = if timbre.ensemble { 12 } else { 0 };
    let side = |control, detune| {
        tables
            .map(|table| WaveEntry { control, relative_pitch: CONCERT_PITCH + detune, ..table })
            .into()
    };
    IigsInstrument {
        envelope: segments(timbre.envelope),
        release_segment: 4,
        vibrato_depth: if timbre.envelope.attack_s >= 0.1 { 58 } else { 0 },
        vibrato_speed: 46,
        waves: [side(0, -detune), side(RIGHT, detune)],
    }
}

pub fn bank() -> (Instruments, Vec<Program>) {
    let mut ram = Ram::default();
    // The longest tables go first, so that alignment wastes nothing.
    let mut order: Vec<usize> = (0..DRUMS.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(DRUMS[index].length));
    let mut kit = vec![IigsInstrument::default(); DRUMS.len()];
    for index in order {
        kit[index] = drum_instrument(DRUMS[index].samples(), &mut ram);
    }
    let instruments =
        TIMBRES.iter().map(|timbre| instrument(timbre, &mut ram)).chain(kit).collect();
    let drum = |key| {
        super::drum_keys::for_key(key).map(|(index, semitones)| IigsDrum {
            key,
            instrument: (TIMBRES.len() + index) as u8,
            played_key: (DRUM_NOTE + semitones) as u8,
        })
    };

    let bank = IigsBank {
        ram: ram.finish(),
        instruments,
        programs: PROGRAMS,
        drums: (0..128).filter_map(drum).collect(),
    };
    (Instruments::Iigs(Arc::new(bank)), program_names(|timbre| timbre.name))
}
