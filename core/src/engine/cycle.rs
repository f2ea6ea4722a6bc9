//! A stretch of a sound that goes round, measured in its beats.

use crate::model::Grid;
use crate::model::score::TickRate;
use crate::player::Arrangement;

/// A loop that is further than this from a whole number of beats was not meant to be one.
const MOST_SLIP_BEATS: f64 = 0.25;

pub struct Cycle {
    start_beats: f64,
    beats: f64,
    /// What a pass is shortened by, so that it stays on the bar. Sierra's loops are a tick or two
    /// off a whole number of beats, and a tempo is only an estimate.
    pub slip_seconds: f64,
}

impl Cycle {
    /// The times are the grid's.
    pub fn exact(start_seconds: f64, end_seconds: f64, grid: &Grid) -> Self {
        let start_beats = grid.beats_at(start_seconds);
        Self { start_beats, beats: grid.beats_at(end_seconds) - start_beats, slip_seconds: 0.0 }
    }

    pub fn of_loop(arrangement: &Arrangement, tick_rate: TickRate, grid: &Grid) -> Option<Self> {
        let loop_ticks = Some(arrangement.loop_ticks()).filter(|&ticks| ticks > 0)?;
        let end_tick = arrangement.skipped_ticks + arrangement.loop_end_tick(1);
        let [start_seconds, end_seconds] =
            [end_tick - loop_ticks, end_tick].map(|tick| tick_rate.to_seconds(tick));
        let exact = Self::exact(start_seconds, end_seconds, grid);
        let beats = exact.beats.round();
        let slip_seconds = end_seconds - grid.seconds_at(exact.start_beats + beats);
        let is_whole = beats >= 1.0 && (beats - exact.beats).abs() < MOST_SLIP_BEATS;
        Some(if is_whole { Self { beats, slip_seconds, ..exact } } else { exact })
    }

    /// As [`Grid::seconds_at`], when the cycle's tempos come round again with it.
    pub fn seconds_at(&self, beats: f64, grid: &Grid) -> f64 {
        let turns = ((beats - self.start_beats) / self.beats).floor().max(0.0);
        let pass_seconds =
            grid.seconds_at(self.start_beats + self.beats) - grid.seconds_at(self.start_beats);
        grid.seconds_at(beats - turns * self.beats) + turns * pass_seconds
    }
}
