//! Makes a bank for the Amiga or the Macintosh from timbres.

use std::ops::Range;
use std::sync::Arc;

use super::cycle::Basis;
use super::drums::{self, DRUMS, RATE_HZ};
use super::timbre::{Timbre, life};
use super::wave::{noise, quantised};
use crate::model::bank::Instruments;
use crate::model::bank::sampled::{
    KeyRange, PitchTable, SPEED_AMOUNTS, SPEED_TICKS, Sci1Bank, Wave, WaveMemory, period_table,
    step_table,
};

/// A wave for each A keeps Paula's periods between 200 and 400, where they are finest.
const OCTAVES: usize = 9;
const LOWEST_CYCLE_FRAMES: usize = 512;
const LONGEST_ONSET_FRAMES: usize = 3072;
/// A loop this long has room for copies 1.7 Hz apart, and for three waves of a tremolo.
const LONG_LOOP_FRAMES: usize = 8192;
/// Below these octaves such copies are too far out of tune, and above them they are not heard.
const OCTAVES_WITH_LONG_LOOPS: Range<usize> = 3..6;
/// A quicker attack is put into the wave, since the driver's would be steps that click.
const LONGEST_BAKED_ATTACK_SECONDS: f32 = 0.08;
const SHORTEST_ATTACK_SECONDS: f32 = 0.002;
/// RMS levels. What is struck starts louder than it settles.
const HELD_LOUDNESS: f32 = 0.48;
const STRUCK_LOUDNESS: [f32; 2] = [0.6, 0.46];

pub struct Machine {
    table: Arc<PitchTable>,
    top_hz: f32,
    gain: f32,
}

impl Machine {
    pub fn amiga() -> Self {
        Self { table: period_table(RATE_HZ), top_hz: RATE_HZ as f32 / 2.0, gain: 1.0 }
    }

    /// It mixes at 11 kHz, so anything higher would only come back as aliases. It adds its four
    /// voices in 8 bits, so each must leave room for the others.
    pub fn mac() -> Self {
        Self { table: step_table(RATE_HZ), top_hz: 4000.0, gain: 0.4 }
    }
}

/// The driver's speed that comes nearest to covering `levels` in so many seconds, among those whose
/// steps are too small to click.
fn speed(levels: f32, seconds: f32) -> u8 {
    let is_smooth =
        |&speed: &usize| SPEED_AMOUNTS[speed] <= if SPEED_TICKS[speed] == 1 { 7 } else { 3 };
    let seconds_at = |speed: usize| {
        levels / f32::from(SPEED_AMOUNTS[speed]) * f32::from(SPEED_TICKS[speed]) / 60.0
    };
    let miss = |&speed: &usize| (seconds_at(speed) - seconds).abs();
    (0..32).filter(is_smooth).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0) as u8
}

/// Of attack, decay and release.
fn speeds(timbre: &Timbre) -> [u8; 3] {
    const AT_ONCE: u8 = 0;
    let attack = match timbre.attack_seconds() {
        ..=LONGEST_BAKED_ATTACK_SECONDS => AT_ONCE,
        seconds => speed(64.0, seconds),
    };
    let release = speed(56.0, timbre.release_seconds());
    if timbre.sustain_db().is_some() {
        return [
            attack,
            speed(64.0 * (1.0 - timbre.sustain_gain()), timbre.decay_seconds()),
            release,
        ];
    }
    // The driver falls in a straight line, which sounds longer than the curve of a real string.
    let decay = speed(64.0, 0.6 * timbre.decay_seconds());
    // A short sound has too little level left for a release's larger steps.
    [attack, decay, if timbre.decay_seconds() < 2.0 { decay } else { release }]
}

/// Three copies of a cycle, of which two drift a whole cycle ahead and behind.
fn section_loop(cycle: &[f32]) -> Vec<f32> {
    let length = cycle.len();
    let mut frames = Vec::with_capacity(LONG_LOOP_FRAMES);
    for start in (0..LONG_LOOP_FRAMES).step_by(length) {
        let drift = (start * length) as f32 / LONG_LOOP_FRAMES as f32;
        let whole = drift as usize;
        let part = drift.fract();
        let at = |index: usize| cycle[index & (length - 1)];
        frames.extend((0..length).map(|i| {
            let ahead = at(i + whole) * (1.0 - part) + at(i + whole + 1) * part;
            let behind =
                at(i + length - whole) * (1.0 - part) + at(i + 2 * length - whole - 1) * part;
            0.85 * cycle[i] + 0.2 * (ahead - behind)
        }));
    }
    frames
}

fn tremolo_loop(cycle: &[f32]) -> Vec<f32> {
    let gain = |start: usize| {
        0.8 + 0.2 * (3.0 * std::f32::consts::TAU * start as f32 / LONG_LOOP_FRAMES as f32).cos()
    };
    let gains = (0..LONG_LOOP_FRAMES).step_by(cycle.len()).map(gain);
    gains.flat_map(|gain| cycle.iter().map(move |level| level * gain)).collect()
}

struct Maker<'a> {
    machine: &'a Machine,
    memory: WaveMemory,
    bases: [Basis; OCTAVES],
    white: Vec<f32>,
}

impl Maker<'_> {
    /// The last `repeated` frames are the loop.
    fn store(&mut self, frames: &[f32], repeated: usize) -> Wave {
        let gain = self.machine.gain;
        let start = self.memory.add(frames.iter().map(|level| quantised(level * gain)));
        let end = start + frames.len() as u32;
        Wave { first: start..end, repeat: Some(end - repeated as u32..end) }
    }

    fn noise_wave(&mut self, timbre: &Timbre) -> Wave {
        let (kept, fresh) = if timbre.is_dull() { (0.85, 0.35) } else { (0.0, 0.75) };
        let filter = |level: &mut f32, white: &f32| {
            *level = kept * *level + fresh * white;
            Some(*level)
        };
        let frames: Vec<f32> = self.white.iter().scan(0.0, filter).collect();
        self.store(&frames, frames.len())
    }

    /// An onset that settles into a loop.
    fn wave(&mut self, timbre: &Timbre, octave: usize) -> Wave {
        let cycle_frames = LOWEST_CYCLE_FRAMES >> octave;
        let note_hz = RATE_HZ as f32 / cycle_frames as f32;
        let loudness =
            if timbre.sustain_db().is_some() { [HELD_LOUDNESS; 2] } else { STRUCK_LOUDNESS };
        let cycle = |tilt: i8, loudness: f32| {
            self.bases[octave]
                .cycle(&timbre.spectrum(note_hz, self.machine.top_hz, tilt.into()), loudness)
        };
        let struck = cycle(timbre.onset_db_per_octave, loudness[0]);
        let settled = cycle(0, loudness[1]);
        let repeat = match OCTAVES_WITH_LONG_LOOPS.contains(&octave) {
            true if timbre.has(life::TREMOLO) => tremolo_loop(&settled),
            true if timbre.has(life::SECTION) => section_loop(&settled),
            _ => settled,
        };

        let frames_in = |seconds: f32| (seconds * RATE_HZ as f32) as usize;
        let attack_frames = match timbre.attack_seconds() {
            seconds @ ..=LONGEST_BAKED_ATTACK_SECONDS => {
                frames_in(seconds.max(SHORTEST_ATTACK_SECONDS))
            }
            _ => frames_in(SHORTEST_ATTACK_SECONDS),
        };
        let onset_frames =
            frames_in(timbre.onset_seconds()).clamp(attack_frames, LONGEST_ONSET_FRAMES);
        let onset_frames = onset_frames.next_multiple_of(cycle_frames);

        // The onset runs over the end of the loop, so that it joins the loop's start.
        let mut frames = repeat.repeat(onset_frames.div_ceil(repeat.len()) + 1);
        frames.drain(..frames.len() - onset_frames - repeat.len());
        let struck = struck.repeat(onset_frames / cycle_frames);
        let noise = timbre.onset_noise();
        for (i, ((level, struck), white)) in
            (0..).zip(frames.iter_mut().zip(&struck).zip(&self.white))
        {
            let left = 1.0 - i as f32 / onset_frames as f32;
            let share = left * left;
            *level += share * (struck - *level) + share * share * noise * white;
        }
        for (i, level) in frames[..attack_frames].iter_mut().enumerate() {
            let risen = i as f32 / attack_frames as f32;
            *level *= risen * (2.0 - risen);
        }
        self.store(&frames, repeat.len())
    }

    fn instrument(&mut self, timbre: &Timbre) -> Vec<KeyRange> {
        let speeds = speeds(timbre);
        let noise = timbre.has(life::NOISE).then(|| self.noise_wave(timbre));
        let range = |octave: usize| {
            let native = 21 + 12 * octave as i16;
            let lowest = if octave == 0 { 0 } else { native - 7 };
            let highest = if octave == OCTAVES - 1 { 127 } else { native + 4 };
            KeyRange {
                keys: lowest..=highest,
                wave: noise.clone().unwrap_or_else(|| self.wave(timbre, octave)),
                native_note: native.into(),
                table: self.machine.table.clone(),
                tuning_sixteenths: 0,
                speeds,
                attack_target: 64,
                decay_target: (64.0 * timbre.sustain_gain()) as u8,
                fixed_note: None,
                enveloped: true,
            }
        };
        (0..OCTAVES).map(range).collect()
    }

    fn kit(&mut self) -> Vec<KeyRange> {
        let gain = self.machine.gain / 127.0;
        let waves = DRUMS.each_ref().map(|drum| {
            let start = self
                .memory
                .add(drum.samples().iter().map(|&level| quantised(f32::from(level) * gain)));
            Wave { first: start..start + drum.length as u32, repeat: None }
        });
        let range = |key: u8| {
            let (drum, semitones) = drums::for_key(key)?;
            Some(KeyRange {
                keys: key.into()..=key.into(),
                wave: waves[drum].clone(),
                native_note: 60,
                table: self.machine.table.clone(),
                tuning_sixteenths: 0,
                speeds: [0; 3],
                attack_target: 64,
                decay_target: 64,
                fixed_note: Some(60 + semitones),
                enveloped: false,
            })
        };
        (0..128).filter_map(range).collect()
    }
}

pub fn bank(timbres: &[Timbre], machine: &Machine) -> Instruments {
    let mut maker = Maker {
        machine,
        memory: WaveMemory::new(),
        bases: std::array::from_fn(|octave| Basis::new(LOWEST_CYCLE_FRAMES >> octave)),
        white: noise().take(2 * LONG_LOOP_FRAMES).map(|level| level as f32).collect(),
    };
    let mut instruments: Vec<_> = timbres.iter().map(|timbre| maker.instrument(timbre)).collect();
    instruments.push(maker.kit());
    Instruments::Sci1Samples(Arc::new(Sci1Bank {
        memory: maker.memory.finish(),
        instruments,
        programs: std::array::from_fn(|program| (program < timbres.len()).then_some(program)),
        drums: Some(timbres.len()),
        ega: false,
    }))
}
