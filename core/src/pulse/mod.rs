//! Sierra's sounds carry no tempo, so this finds one from their notes.
//!
//! [`lattice`] cuts the notes into passages, each on the lines of one short step. [`metre`] groups a
//! passage's steps into beats and bars by their accents. Here the passages are joined into one grid.

mod lattice;
mod metre;
#[cfg(test)]
mod tests;

use std::ops::Range;

use lattice::{Onset, Passage};
use metre::Reading;

use crate::model::{Beat, Grid, Metre, TempoChange};
use crate::player::{ClipNote, ClipSummary};

/// More adds time and no accuracy.
const MOST_ONSETS: usize = 6000;
/// With fewer of its onsets in some passage, a sound has no steady beat.
const STEADY_SHARE: f64 = 0.5;
/// A change of tempo that moves no beat by more than this is none.
const NEGLIGIBLE_SECONDS: f64 = 0.005;

/// Notes that start together are one onset. Long notes and low ones mark a beat the most.
fn onsets(notes: &[ClipNote], offset_seconds: f64) -> Vec<Onset> {
    let accent = |note: &ClipNote| {
        let length_seconds = (note.seconds.end - note.seconds.start).clamp(0.05, 2.0);
        length_seconds.sqrt() * if note.key < 52 { 1.5 } else { 1.0 }
    };
    let chords = notes.chunk_by(|before, after| after.seconds.start - before.seconds.start < 0.005);
    let onset = |chord: &[ClipNote]| Onset {
        seconds: chord[0].seconds.start + offset_seconds,
        accent: chord.iter().map(accent).sum(),
        notes: chord.len(),
    };
    chords.take(MOST_ONSETS).map(onset).collect()
}

/// A beat, with its number and its time.
#[derive(Clone, Copy)]
struct Knot {
    beats: f64,
    seconds: f64,
}

impl Knot {
    fn beat_seconds_until(self, next: Self) -> f64 {
        (next.seconds - self.seconds) / (next.beats - self.beats)
    }
}

/// The beats between two passages. They put the second one's downbeats on bar lines, unless that takes a wild tempo.
fn bridge_beats(gap_beats: f64, beats_to_bar_line: f64, bar_beats: f64) -> f64 {
    let bars = ((gap_beats - beats_to_bar_line) / bar_beats).round();
    let on_the_bar = beats_to_bar_line + bars * bar_beats;
    if (0.6..1.6).contains(&(on_the_bar / gap_beats)) {
        on_the_bar
    } else {
        gap_beats.round().max(1.0)
    }
}

/// Its first and last beat. Where it was played by hand there are more, which follow the player.
fn knots_of(
    passage: &Passage,
    reading: &Reading,
    beats: Range<f64>,
    onsets: &[Onset],
) -> Vec<Knot> {
    const SPACING_SECONDS: f64 = 0.25;
    let knot = |beats: f64| Knot {
        beats,
        seconds: reading.downbeat_seconds + beats * reading.beat_seconds,
    };
    if !passage.lattice.is_played_by_hand() {
        return vec![knot(beats.start), knot(beats.end)];
    }
    // A long sound's are further apart, so that the grid has room for them all.
    let whole_seconds = onsets[onsets.len() - 1].seconds - onsets[0].seconds;
    let spacing_seconds = SPACING_SECONDS.max(1.25 * whole_seconds / Grid::MOST_CHANGES as f64);
    let spacing_beats = (spacing_seconds / reading.beat_seconds).ceil();
    let count = ((beats.end - beats.start) / spacing_beats).max(1.0) as usize + 1;
    let late_seconds = lattice::lateness(
        &onsets[passage.onsets.clone()],
        passage.lattice,
        knot(beats.start).seconds,
        spacing_beats * reading.beat_seconds,
        count,
    );
    let on_time = (0..count).map(|index| knot(beats.start + index as f64 * spacing_beats));
    on_time
        .zip(late_seconds)
        .map(|(knot, late)| Knot { seconds: knot.seconds + late, ..knot })
        .collect()
}

fn knots(passages: &[(Passage, Reading)], metre: Metre, onsets: &[Onset]) -> Vec<Knot> {
    let mut knots: Vec<Knot> = Vec::new();
    let mut last_beat_seconds = 0.0;
    for (passage, reading @ Reading { beat_seconds, downbeat_seconds, .. }) in passages {
        let beats_at = |seconds: f64| (seconds - downbeat_seconds) / beat_seconds;
        let mut first = (beats_at(passage.seconds.start) + 0.1).floor();
        let mut offset = 0.0;
        if let Some(before) = knots.last() {
            first = first.max((beats_at(before.seconds) + 0.6).ceil());
            let gap_seconds = (first - beats_at(before.seconds)) * beat_seconds;
            let gap_beats = 2.0 * gap_seconds / (beat_seconds + last_beat_seconds);
            offset = before.beats
                + bridge_beats(gap_beats, first - before.beats, metre.bar_beats())
                - first;
        }
        let last = (beats_at(passage.seconds.end) + 0.1).floor().max(first + 1.0);
        let own = knots_of(passage, reading, first..last, onsets);
        knots.extend(own.into_iter().map(|knot| Knot { beats: knot.beats + offset, ..knot }));
        last_beat_seconds = *beat_seconds;
    }
    knots
}

/// Without those that lie on the line between their neighbours.
fn simplified(knots: &[Knot]) -> Vec<Knot> {
    let mut kept = vec![0];
    for end in 2..knots.len() {
        let start = kept[kept.len() - 1];
        let beat_seconds = knots[start].beat_seconds_until(knots[end]);
        let is_off_line = |knot: &Knot| {
            let on_line = knots[start].seconds + (knot.beats - knots[start].beats) * beat_seconds;
            (knot.seconds - on_line).abs() > NEGLIGIBLE_SECONDS
        };
        if knots[start..end].iter().any(is_off_line) {
            kept.push(end - 1);
        }
    }
    kept.into_iter().chain([knots.len() - 1]).map(|index| knots[index]).collect()
}

/// Composers chose whole tempos, or whole numbers of ticks.
fn rounded(beat_seconds: f64, beats: f64) -> f64 {
    let round = [60.0 / (60.0 / beat_seconds).round(), (60.0 * beat_seconds).round() / 60.0];
    let fits = |round: &f64| (round - beat_seconds).abs() * beats < NEGLIGIBLE_SECONDS;
    round.into_iter().find(fits).unwrap_or(beat_seconds)
}

fn grid_through(knots: &[Knot], metre: Metre) -> Grid {
    let [first, second] = [knots[0], knots[1]];
    let exact_seconds = first.beat_seconds_until(second);
    let beat_seconds = if knots.len() == 2 {
        rounded(exact_seconds, second.beats - first.beats)
    } else {
        exact_seconds
    };
    let changes = knots[1..].windows(2).map(|pair| TempoChange {
        seconds: pair[0].seconds as f32,
        ratio: (beat_seconds / pair[0].beat_seconds_until(pair[1])) as f32,
    });
    let mut grid = Grid::new(
        Beat { beats_per_minute: 60.0 / beat_seconds, downbeat_seconds: 0.0 },
        metre,
        changes,
    );

    // The first bar line that is not before the start. Rounding to ticks moves one by up to half a tick.
    let beats_to_bar_line = (-first.beats).rem_euclid(metre.bar_beats());
    let mut downbeat_beats = first.seconds / beat_seconds + beats_to_bar_line;
    if grid.seconds_at(downbeat_beats) < -0.012 {
        downbeat_beats += metre.bar_beats();
    }
    let downbeat_seconds = grid.seconds_at(downbeat_beats);
    grid.beat.downbeat_seconds = if downbeat_seconds < 0.008 { 0.0 } else { downbeat_seconds };
    grid
}

/// A fit lies a little off the notes that are exactly on the beat, and a DAW would then show those
/// before its bar lines. This moves a steady grid to their median.
fn settle_on_the_notes(grid: &mut Grid, onsets: &[Onset]) {
    let late_by =
        |onset: &Onset| onset.seconds - grid.seconds_at(grid.beats_at(onset.seconds).round());
    let mut late_seconds: Vec<f64> =
        onsets.iter().map(late_by).filter(|late| late.abs() < NEGLIGIBLE_SECONDS).collect();
    late_seconds.sort_by(f64::total_cmp);
    if let Some(median) = late_seconds.get(late_seconds.len() / 2) {
        grid.beat.downbeat_seconds = (grid.beat.downbeat_seconds + median).max(0.0);
    }
}

/// What has been found in a sound.
struct Found {
    grid: Grid,
    /// That of its longest passage, carried back to its start.
    main_beat: Beat,
}

/// `notes` are in the order that they start, and `offset_seconds` is added to their times.
fn find(notes: &[ClipNote], offset_seconds: f64) -> Option<Found> {
    let onsets = onsets(notes, offset_seconds);
    let passages = lattice::passages(&onsets);
    let steady_count: usize = passages.iter().map(|passage| passage.onsets.len()).sum();
    let longest = passages.iter().max_by_key(|passage| passage.onsets.len())?;
    if (steady_count as f64) < STEADY_SHARE * onsets.len() as f64 {
        return None;
    }

    let main = metre::read(longest, &onsets, None);
    let read = |passage: &Passage| (passage.clone(), metre::read(passage, &onsets, Some(main)));
    let passages: Vec<_> = passages.iter().map(read).collect();
    let mut grid = grid_through(&simplified(&knots(&passages, main.metre, &onsets)), main.metre);
    if grid.changes().is_empty() {
        settle_on_the_notes(&mut grid, &onsets);
    }

    let bar_seconds = main.metre.bar_beats() * main.beat_seconds;
    let downbeat_seconds =
        ((main.downbeat_seconds + 0.012).rem_euclid(bar_seconds) - 0.012).max(0.0);
    let carried_back = Beat { beats_per_minute: 60.0 / main.beat_seconds, downbeat_seconds };
    Some(Found {
        grid,
        main_beat: if grid.changes().is_empty() { grid.beat } else { carried_back },
    })
}

impl ClipSummary {
    /// The clip's tempos, its metre and its first downbeat, if it has a steady beat.
    pub fn estimate_grid(&self) -> Option<Grid> {
        Some(find(&self.notes, self.skipped_seconds)?.grid)
    }

    /// The clip's main beat, judged from its first so many seconds of notes, if it has a steady one.
    pub fn estimate_beat(&self, within_seconds: f64) -> Option<Beat> {
        let end_seconds = self.notes.first()?.seconds.start + within_seconds;
        let count = self.notes.partition_point(|note| note.seconds.start < end_seconds);
        Some(find(&self.notes[..count], self.skipped_seconds)?.main_beat)
    }
}
