//! The built-in bank for the Apple IIgs, which fits the DOC's 64 KiB.

use std::sync::Arc;

use super::drums::{self, DRUMS};
use super::timbres::{Envelope, PROGRAMS, TIMBRES, Timbre, eight_bit, program_names};
use crate::model::bank::iigs::{IigsBank, IigsDrum, IigsInstrument, Segment, WaveEntry};
use crate::model::bank::{Instruments, Program};

/// A 256-byte cycle needs an octave more than a 128-byte one, less the 3.5 cents it runs sharp.
const CONCERT_PITCH: i16 = 12 * 256 - 9;
/// The note that reads a table at the drums' rate.
const DRUM_NOTE: i32 = 45;
/// The DOC never interpolates, so higher keys get fewer harmonics: top key, and how many.
const KEY_RANGES: [(u8, usize); 3] = [(62, 28), (81, 10), (127, 3)];
const ONE_SHOT: u8 = 2;
const RIGHT: u8 = 0x10;

struct Ram(Vec<u8>);

impl Ram {
    /// A table must start on a multiple of its length, and must not hold a zero.
    fn add(&mut self, samples: &[i8], top_key: u8) -> WaveEntry {
        self.0.resize(self.0.len().next_multiple_of(samples.len()), 0x80);
        let page = (self.0.len() / 256) as u8;
        let size = 9 * (samples.len() / 256).ilog2() as u8;
        self.0.extend(samples.iter().map(|&level| level as u8 ^ 0x80));
        WaveEntry { top_key, page, size, control: 0, relative_pitch: 0 }
    }
}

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
    let mut ram = Ram(Vec::new());
    // The longest tables go first, so that alignment wastes nothing.
    let mut order: Vec<usize> = (0..DRUMS.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(DRUMS[index].length));
    let mut kit = vec![IigsInstrument::default(); DRUMS.len()];
    for index in order {
        let table = ram.add(&DRUMS[index].samples(), 127);
        // A halted oscillator does not free its generator, so the envelope must end by itself.
        let updates = (90.0 * DRUMS[index].length as f64 / drums::RATE_HZ) as u16 + 1;
        let falling = [(127, 0x7F00), (119, 0x800 / updates), (0, 0x4000)];
        kit[index].envelope[..3]
            .copy_from_slice(&falling.map(|(target, step)| Segment { target, step }));
        kit[index].release_segment = 1;
        kit[index].waves =
            [ONE_SHOT, ONE_SHOT | RIGHT].map(|control| vec![WaveEntry { control, ..table }]);
    }
    let instruments =
        TIMBRES.iter().map(|timbre| instrument(timbre, &mut ram)).chain(kit).collect();
    let drum = |key| {
        drums::for_key(key).map(|(index, semitones)| IigsDrum {
            key,
            instrument: (TIMBRES.len() + index) as u8,
            played_key: (DRUM_NOTE + semitones) as u8,
        })
    };
    ram.0.resize(ram.0.len().max(0x10000), 0x80);
    let ram = ram.0.try_into().expect("the tables fit in 64 KiB");
    let bank = IigsBank {
        ram: Arc::new(ram),
        instruments,
        programs: PROGRAMS,
        drums: (0..128).filter_map(drum).collect(),
    };
    (Instruments::Iigs(Arc::new(bank)), program_names(|timbre| timbre.name))
}
