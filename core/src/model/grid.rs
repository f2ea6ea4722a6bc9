//! Where a sound's beats and bars fall, through any changes of tempo.

use serde::{Deserialize, Serialize};

use super::Beat;

/// How beats make bars.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Metre {
    /// A march.
    #[serde(rename = "2/4")]
    Two,
    /// A waltz.
    #[serde(rename = "3/4")]
    Three,
    /// Common time.
    #[default]
    #[serde(rename = "4/4")]
    Four,
    /// A jig. A [`Beat`] is still a quarter note, so there are three to a bar.
    #[serde(rename = "6/8")]
    SixEight,
}

impl Metre {
    /// Every metre.
    pub const ALL: &[Self] = &[Self::Two, Self::Three, Self::Four, Self::SixEight];

    /// Such as 6 and 8.
    pub fn signature(self) -> (u8, u8) {
        match self {
            Self::Two => (2, 4),
            Self::Three => (3, 4),
            Self::Four => (4, 4),
            Self::SixEight => (6, 8),
        }
    }

    /// In quarter notes.
    pub fn bar_beats(self) -> f64 {
        let (counts, unit) = self.signature();
        4.0 * f64::from(counts) / f64::from(unit)
    }
}

/// From some time on, the tempo is so many times the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TempoChange {
    /// At the sound's original speed.
    pub seconds: f32,
    /// Against the first tempo, so that correcting that one corrects them all.
    pub ratio: f32,
}

/// A sound's tempos and its metre. Beats are quarter notes, and count from its first downbeat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The first tempo, and the first downbeat.
    pub beat: Beat,
    /// The same throughout.
    pub metre: Metre,
    changes: [TempoChange; Self::MOST_CHANGES],
    change_count: usize,
}

impl Grid {
    /// Any more are left out.
    pub const MOST_CHANGES: usize = 256;

    /// A change that is out of order, or that no music could have, is left out.
    pub fn new(beat: Beat, metre: Metre, changes: impl IntoIterator<Item = TempoChange>) -> Self {
        let mut grid = Self {
            beat: beat.within_reason(),
            metre,
            changes: [TempoChange::default(); _],
            change_count: 0,
        };
        for change in changes.into_iter().take(Self::MOST_CHANGES) {
            let last_seconds = grid.changes().last().map_or(0.0, |last| last.seconds);
            if change.seconds > last_seconds
                && change.seconds.is_finite()
                && (0.05..=20.0).contains(&change.ratio)
            {
                grid.changes[grid.change_count] = change;
                grid.change_count += 1;
            }
        }
        grid
    }

    /// With one tempo, and four beats to a bar.
    pub fn steady(beat: Beat) -> Self {
        Self::new(beat, Metre::Four, [])
    }

    /// As [`Self::steady`], with a tempo that need not be a musician's.
    pub(crate) fn exactly(beat: Beat) -> Self {
        Self { beat, ..Self::steady(beat) }
    }

    /// In order.
    pub fn changes(&self) -> &[TempoChange] {
        &self.changes[..self.change_count]
    }

    /// Each stretch of one tempo: its start, the beats from the sound's start to there, and the length of a beat.
    fn stretches(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let first = (0.0, 0.0, self.beat.seconds());
        let later = self.changes().iter().scan(first, |last, change| {
            let (start_seconds, beats, beat_seconds) = *last;
            let seconds = f64::from(change.seconds);
            *last = (
                seconds,
                beats + (seconds - start_seconds) / beat_seconds,
                self.beat.seconds() / f64::from(change.ratio),
            );
            Some(*last)
        });
        std::iter::once(first).chain(later)
    }

    fn stretch_at(&self, seconds: f64) -> (f64, f64, f64) {
        let reached = self.stretches().take_while(|&(start, ..)| start <= seconds.max(0.0));
        reached.last().unwrap_or((0.0, 0.0, self.beat.seconds()))
    }

    fn beats_from_start(&self, seconds: f64) -> f64 {
        let (start_seconds, beats, beat_seconds) = self.stretch_at(seconds);
        beats + (seconds - start_seconds) / beat_seconds
    }

    /// Before the first downbeat they are negative.
    pub fn beats_at(&self, seconds: f64) -> f64 {
        self.beats_from_start(seconds) - self.beats_from_start(self.beat.downbeat_seconds)
    }

    /// The inverse of [`Self::beats_at`].
    pub fn seconds_at(&self, beats: f64) -> f64 {
        let beats = beats + self.beats_from_start(self.beat.downbeat_seconds);
        let reached = self.stretches().take_while(|&(_, start, _)| start <= beats.max(0.0));
        reached
            .last()
            .map_or(0.0, |(seconds, start, beat_seconds)| seconds + (beats - start) * beat_seconds)
    }

    /// In beats a minute.
    pub fn tempo_at(&self, seconds: f64) -> f64 {
        let (.., beat_seconds) = self.stretch_at(seconds);
        60.0 / beat_seconds
    }

    /// The last bar line at or before a time. A note that is a little early belongs to the next bar.
    pub fn bar_line_beats(&self, seconds: f64, bar_beats: f64) -> f64 {
        const EARLY_BARS: f64 = 0.02;
        (self.beats_at(seconds) / bar_beats + EARLY_BARS).floor() * bar_beats
    }
}
