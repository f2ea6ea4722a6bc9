//! Sampled instruments of the Amiga and the Macintosh.

use std::ops::Range;
use std::sync::Arc;

/// Signed samples of all a bank's waves, each at an even address.
pub struct WaveMemory(Vec<i8>);

impl WaveMemory {
    /// The first word is silence, for a one-shot to end on.
    pub fn new() -> Self {
        Self(vec![0; 2])
    }

    /// Returns the address of the first sample.
    pub fn add(&mut self, samples: impl IntoIterator<Item = i8>) -> u32 {
        let address = self.0.len() as u32;
        self.0.extend(samples);
        self.0.resize(self.0.len().next_multiple_of(2), 0);
        address
    }

    pub fn finish(self) -> Arc<[i8]> {
        self.0.into()
    }
}

/// Addresses in a bank's memory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wave {
    /// Played once.
    pub first: Range<u32>,
    /// Then repeated.
    pub repeat: Option<Range<u32>>,
}

impl Wave {
    /// All the addresses that it plays.
    pub fn span(&self) -> Range<usize> {
        let repeat = self.repeat.as_ref().unwrap_or(&self.first);
        self.first.start.min(repeat.start) as usize..self.first.end.max(repeat.end) as usize
    }
}

/// One phase of an SCI0 envelope.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Phase {
    pub period_ticks: u8,
    /// Subtracted at each step.
    pub amount: i8,
    pub target: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Sci0Instrument {
    pub wave: Wave,
    pub looped: bool,
    pub follows_note: bool,
    pub transpose_semitones: i32,
    pub envelope: [Phase; 4],
}

#[derive(Debug)]
pub struct Sci0Bank {
    pub memory: Arc<[i8]>,
    pub instruments: Vec<Sci0Instrument>,
    pub programs: [Option<usize>; 128],
}

impl Sci0Bank {
    pub fn program(&self, program: u8) -> Option<&Sci0Instrument> {
        self.instruments.get(self.programs[usize::from(program)]?)
    }
}

/// Fourteen semitones in quarters: periods on the Amiga, steps on the Macintosh.
pub type PitchTable = [u32; 56];

#[derive(Clone, Debug)]
pub struct KeyRange {
    pub keys: std::ops::RangeInclusive<i16>,
    pub wave: Wave,
    pub native_note: i32,
    pub table: Arc<PitchTable>,
    pub tuning_sixteenths: i32,
    /// Speeds (0 to 31) of attack, decay and release.
    pub speeds: [u8; 3],
    pub attack_target: u8,
    pub decay_target: u8,
    pub fixed_note: Option<i32>,
    /// False for a one-shot, which has no envelope and ignores note-off.
    pub enveloped: bool,
}

#[derive(Debug)]
pub struct Sci1Bank {
    pub memory: Arc<[i8]>,
    pub instruments: Vec<Vec<KeyRange>>,
    pub programs: [Option<usize>; 128],
    /// The instrument for channel 10 under Live rules. Sierra's banks name none.
    pub drums: Option<usize>,
    /// Patch 5 has its own velocity table, and indexes pitch a semitone higher.
    pub ega: bool,
}

/// For each envelope speed, how far a step goes and how many ticks lie between steps.
pub const SPEED_AMOUNTS: [u8; 32] = [
    64, 50, 36, 24, 20, 15, 13, 11, 9, 8, 7, 6, 5, 10, 4, 3, 5, 2, 3, 11, 5, 9, 9, 1, 2, 3, 7, 5,
    4, 3, 3, 2,
];
pub const SPEED_TICKS: [u8; 32] = [
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1, 2, 1, 2, 8, 3, 6, 8, 1, 2, 3, 9, 9, 9, 10, 15,
    12,
];

/// A table that plays a wave at `rate_hz` on its native note, on an NTSC Amiga.
pub fn period_table(rate_hz: f64) -> Arc<PitchTable> {
    Arc::new(std::array::from_fn(|index| {
        let period = 3_579_545.0 / rate_hz * ((32.0 - index as f64) / 48.0).exp2();
        // Half a period more, so that the driver's rounding down lands on the nearest.
        ((period + 0.5) * 1024.0).round() as u32
    }))
}

/// The same for the Macintosh's mixer.
pub fn step_table(rate_hz: f64) -> Arc<PitchTable> {
    Arc::new(std::array::from_fn(|index| {
        let native = rate_hz / 11_127.0 * 65_536.0 * 1024.0;
        (native * ((index as f64 - 20.0) / 48.0).exp2()).round() as u32
    }))
}
