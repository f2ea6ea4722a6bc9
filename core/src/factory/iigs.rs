//! Makes a bank for the Apple IIgs from timbres.
//!
//! Its memory has no room for a table of every timbre in every range of keys, so the timbres that
//! are most alike share one.

use std::sync::Arc;

use super::cycle::Basis;
use super::doc_ram::{CONCERT_PITCH, DRUM_NOTE, RIGHT, Ram, drum_instrument};
use super::drums::{self, DRUMS};
use super::timbre::{HARMONICS, Timbre, life};
use super::wave::{noise, quantised};
use crate::model::bank::Instruments;
use crate::model::bank::iigs::{IigsBank, IigsDrum, IigsInstrument, Segment, WaveEntry};

/// The DOC never interpolates, so higher keys get fewer harmonics.
struct Register {
    top_key: u8,
    middle_hz: f32,
    harmonics: f32,
    tables: usize,
}

const REGISTERS: [Register; 3] = [
    Register { top_key: 70, middle_hz: 220.0, harmonics: 24.0, tables: 74 },
    Register { top_key: 85, middle_hz: 700.0, harmonics: 10.0, tables: 22 },
    Register { top_key: 127, middle_hz: 1800.0, harmonics: 3.0, tables: 8 },
];
const LOUDNESS: f32 = 0.52;
const NOISE_FRAMES: usize = 4096;
/// A drum longer than this is faded out at half its length.
const LONGEST_WHOLE_DRUM_FRAMES: usize = 4096;
const UNITS_PER_DB: f32 = 16.0 / 6.02;
const FULL: f32 = 127.0;
/// The most that a loud note can move in one update, 1.3 dB, without a click.
const SMOOTH_UNITS: f32 = 3.5;
const RELEASE_SEGMENT: usize = 5;

type Spectrum = [f32; HARMONICS];

/// Square roots give the weak upper harmonics some of the weight that the ear gives them.
fn character(spectrum: &Spectrum) -> Spectrum {
    let sum: f32 = spectrum.iter().sum();
    spectrum.map(|amplitude| (amplitude / sum).sqrt())
}

/// For each timbre, its table in this register. Each new table is for the timbre that is served worst.
fn tables(timbres: &[Timbre], register: &Register, ram: &mut Ram) -> Vec<WaveEntry> {
    let top_hz = register.middle_hz * (register.harmonics + 0.5);
    // The table cannot change under the note, so it keeps some of a pluck's brightness.
    let tilt = |timbre: &Timbre| f32::from(timbre.onset_db_per_octave.max(0)) / 3.0;
    let spectrum = |timbre: &Timbre| timbre.spectrum(register.middle_hz, top_hz, tilt(timbre));
    let spectra: Vec<Spectrum> = timbres.iter().map(spectrum).collect();
    let characters: Vec<Spectrum> = spectra.iter().map(character).collect();
    let basis = Basis::new(256);

    let mut served = vec![(f32::INFINITY, WaveEntry::default()); timbres.len()];
    for _ in 0..register.tables.min(timbres.len()) {
        let worst =
            (0..served.len()).max_by(|&a, &b| served[a].0.total_cmp(&served[b].0)).unwrap_or(0);
        let mut cycle: Vec<i8> =
            basis.cycle(&spectra[worst], LOUDNESS).into_iter().map(quantised).collect();
        // A note starts at the table's start, so that is where it should be nearest to nothing.
        let quietest = (0..cycle.len()).min_by_key(|&i| cycle[i].abs()).unwrap_or(0);
        cycle.rotate_left(quietest);
        let table = ram.add(&cycle, register.top_key);
        for (best, own) in served.iter_mut().zip(&characters) {
            let distance = own.iter().zip(&characters[worst]).map(|(a, b)| (a - b) * (a - b)).sum();
            if distance < best.0 {
                *best = (distance, table);
            }
        }
    }
    served
        .into_iter()
        .map(|(_, table)| WaveEntry { relative_pitch: CONCERT_PITCH, ..table })
        .collect()
}

fn segment(target: f32, units_per_update: f32) -> Segment {
    Segment { target: target as u8, step: (256.0 * units_per_update).max(1.0) as u16 }
}

fn envelope(timbre: &Timbre) -> [Segment; 8] {
    let updates = |seconds: f32| (60.0 * seconds).max(1.0);
    let mut segments = [segment(FULL, FULL); 8];
    let is_slow = timbre.attack_seconds() >= 0.07;
    if is_slow {
        // Levels are logarithmic, so these come near to a straight line.
        let half = updates(timbre.attack_seconds() / 2.0);
        segments[0] = segment(84.0, FULL);
        segments[1] = segment(111.0, (27.0 / half).min(2.5 * SMOOTH_UNITS));
        segments[2] = segment(FULL, (16.0 / half).min(SMOOTH_UNITS));
    }

    let fall = UNITS_PER_DB * timbre.sustain_db().unwrap_or(40.0);
    let sustain = if timbre.sustain_db().is_some() { (FULL - fall).max(1.0) } else { 0.0 };
    let decay = fall / updates(timbre.decay_seconds());
    segments[3] = segment(sustain, decay);
    segments[4] = Segment::default();

    let wanted = 40.0 * UNITS_PER_DB / updates(2.0 * timbre.release_seconds());
    let release = wanted.min(SMOOTH_UNITS).max(if sustain > 0.0 { 0.0 } else { decay });
    segments[RELEASE_SEGMENT] = segment(0.0, release);
    if !is_slow && sustain > 48.0 && wanted > SMOOTH_UNITS {
        // Each 6 dB down, steps twice the size are no louder. A segment may also rise, so this is
        // only for notes that are never below their sustain.
        segments[RELEASE_SEGMENT] = segment(sustain - 16.0, SMOOTH_UNITS);
        segments[RELEASE_SEGMENT + 1] = segment(sustain - 32.0, wanted.min(2.0 * SMOOTH_UNITS));
        segments[RELEASE_SEGMENT + 2] = segment(0.0, wanted.min(4.0 * SMOOTH_UNITS));
    }
    segments
}

fn instrument(timbre: &Timbre, tables: &[WaveEntry]) -> IigsInstrument {
    // In 256ths of a semitone each way. Two oscillators far apart beat like a tremolo.
    let detune = match () {
        _ if timbre.has(life::TREMOLO) => 36,
        _ if timbre.has(life::SECTION) => 12,
        _ => 0,
    };
    let side = |control: u8, detune: i16| {
        let entry = |table: &WaveEntry| WaveEntry {
            control,
            relative_pitch: table.relative_pitch + detune,
            ..*table
        };
        tables.iter().map(entry).collect()
    };
    IigsInstrument {
        envelope: envelope(timbre),
        release_segment: RELEASE_SEGMENT,
        vibrato_depth: if timbre.has(life::VIBRATO) { 58 } else { 0 },
        vibrato_speed: 46,
        waves: [side(0, -detune), side(RIGHT, detune)],
    }
}

fn kit(ram: &mut Ram) -> Vec<IigsInstrument> {
    let shortened = |samples: &[i8]| -> Vec<i8> {
        let length = if samples.len() > LONGEST_WHOLE_DRUM_FRAMES {
            samples.len() / 2
        } else {
            samples.len()
        };
        let closing = |i: usize| (3.0 * (1.0 - i as f32 / length as f32)).min(1.0);
        (0..length).map(|i| (f32::from(samples[i]) * closing(i)) as i8).collect()
    };
    // The longest tables go first, so that alignment wastes nothing.
    let mut order: Vec<usize> = (0..DRUMS.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(DRUMS[index].length));
    let mut kit = vec![IigsInstrument::default(); DRUMS.len()];
    for index in order {
        kit[index] = drum_instrument(&shortened(DRUMS[index].samples()), ram);
    }
    kit
}

pub fn bank(timbres: &[Timbre]) -> Instruments {
    let mut ram = Ram::default();
    let kit = kit(&mut ram);
    let pitched = REGISTERS.each_ref().map(|register| tables(timbres, register, &mut ram));
    let white: Vec<i8> =
        noise().take(NOISE_FRAMES).map(|level| quantised(0.85 * level as f32)).collect();
    let white = ram.add(&white, 127);

    let of_program = |(program, timbre): (usize, &Timbre)| {
        if timbre.has(life::NOISE) {
            let semitones = if timbre.is_dull() { -32 } else { -12 };
            return instrument(timbre, &[WaveEntry { relative_pitch: 256 * semitones, ..white }]);
        }
        instrument(timbre, &pitched.each_ref().map(|tables| tables[program]))
    };
    let drum = |key| {
        let (index, semitones) = drums::for_key(key)?;
        Some(IigsDrum {
            key,
            instrument: (timbres.len() + index) as u8,
            played_key: (DRUM_NOTE + semitones) as u8,
        })
    };
    Instruments::Iigs(Arc::new(IigsBank {
        ram: ram.finish(),
        instruments: timbres.iter().enumerate().map(of_program).chain(kit).collect(),
        programs: std::array::from_fn(|program| (program % timbres.len()) as u8),
        drums: (0..128).filter_map(drum).collect(),
    }))
}
