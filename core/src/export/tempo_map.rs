//! The tempos of a MIDI file, which put a sound on a DAW's grid while its notes keep their times.

use crate::model::Grid;

/// A whole number of MIDI ticks for each of Sierra's, at the first tempo.
const MIDI_TICKS_PER_SECOND: f64 = 60.0 * 120.0;

#[derive(Clone, Copy)]
struct Stretch {
    tick: u64,
    /// In the file.
    seconds: f64,
    beat_us: u32,
}

pub struct TempoMap {
    pub ticks_per_beat: u16,
    /// Never empty.
    stretches: Vec<Stretch>,
}

impl TempoMap {
    /// The grid's `start_seconds` comes so long into the file, and all before it has its tempo.
    pub fn new(grid: &Grid, start_seconds: f64, lead_seconds: f64) -> Self {
        let beat_us =
            |seconds: f64| (60e6 / grid.tempo_at(seconds)).round().clamp(1.0, 16e6) as u32;
        let first = Stretch { tick: 0, seconds: 0.0, beat_us: beat_us(start_seconds) };
        let ticks_per_beat =
            (f64::from(first.beat_us) / 1e6 * MIDI_TICKS_PER_SECOND).round().clamp(96.0, 32_767.0);
        let mut map = Self { ticks_per_beat: ticks_per_beat as u16, stretches: vec![first] };

        let changes = grid.changes().iter().map(|change| f64::from(change.seconds));
        for seconds in changes.filter(|&seconds| seconds > start_seconds) {
            let last = map.stretches[map.stretches.len() - 1];
            let tick = map.tick(seconds - start_seconds + lead_seconds);
            let length_seconds =
                (tick - last.tick) as f64 / ticks_per_beat * f64::from(last.beat_us) / 1e6;
            map.stretches.push(Stretch {
                tick,
                seconds: last.seconds + length_seconds,
                beat_us: beat_us(seconds),
            });
        }
        map
    }

    /// The ticks at which the tempo changes, with microseconds for each beat.
    pub fn changes(&self) -> impl Iterator<Item = (u64, u32)> {
        self.stretches.iter().map(|stretch| (stretch.tick, stretch.beat_us))
    }

    /// What comes before the file's start is at its start.
    pub fn tick(&self, seconds: f64) -> u64 {
        let reached = self.stretches.partition_point(|stretch| stretch.seconds <= seconds);
        let stretch = self.stretches[reached.saturating_sub(1)];
        let beats = 1e6 * (seconds - stretch.seconds) / f64::from(stretch.beat_us);
        stretch.tick + (beats * f64::from(self.ticks_per_beat)).round() as u64
    }
}
