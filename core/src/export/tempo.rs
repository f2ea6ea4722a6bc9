//! Sierra's sounds carry no tempo. This finds a beat, and a tempo map that puts it on a DAW's grid
//! while every note keeps its time.

use crate::model::Beat;
use crate::player::{ClipNote, ClipSummary};
use std::f64::consts::TAU;

const TEMPOS: std::ops::RangeInclusive<f64> = 78.0..=160.0;
/// Of two grids that fit equally well, the one nearer this wins.
const USUAL_TEMPO: f64 = 115.0;
/// Below this share of a perfect fit, there is no steady pulse to find.
const STEADY: f64 = 0.3;
/// More than this adds time but no accuracy.
const MOST_ONSETS: usize = 600;
const LONGEST_SECONDS: f64 = 120.0;
/// A whole number of MIDI ticks for each of Sierra's, at any tempo.
const MIDI_TICKS_PER_SECOND: f64 = 60.0 * 120.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub beat_seconds: f64,
    pub first_beat_seconds: f64,
}

/// How well the onsets agree with a grid, from 0 to 1, and where that grid starts.
fn agreement(onsets: &[(f64, f64)], step_seconds: f64) -> (f64, f64) {
    let (sin, cos, total) =
        onsets.iter().fold((0.0, 0.0, 0.0), |(sin, cos, total), &(seconds, weight)| {
            let (y, x) = (TAU * seconds / step_seconds).sin_cos();
            (sin + weight * y, cos + weight * x, total + weight)
        });
    (f64::hypot(sin, cos) / total, f64::atan2(sin, cos) / TAU * step_seconds)
}

/// The fit of a beat and of its best subdivision. Where only the finest grid holds, duple time wins.
fn fit(onsets: &[(f64, f64)], beat_seconds: f64) -> f64 {
    let [whole, half, third, quarter] =
        [1.0, 2.0, 3.0, 4.0].map(|parts| agreement(onsets, beat_seconds / parts).0);
    (1.5 * whole + f64::max(quarter + half / 4.0, 0.95 * third)) / 2.75
}

/// `starts` are the times of all the note-ons, in order.
pub fn estimate(starts: &[f64]) -> Option<Pulse> {
    // A chord marks a beat more surely than a single note.
    let chords =
        starts.chunk_by(|a, b| b - a < 0.005).map(|chord| (chord[0], chord.len().min(4) as f64));
    let onsets: Vec<_> = chords
        .take(MOST_ONSETS)
        .take_while(|onset| onset.0 < starts[0] + LONGEST_SECONDS)
        .collect();
    let span = onsets.last().filter(|_| onsets.len() >= 8)?.0 - onsets[0].0;
    let score =
        |beat: f64| fit(&onsets, beat) * (1.0 - 0.25 * (60.0 / beat / USUAL_TEMPO).log2().powi(2));
    let best = |beats: &mut dyn Iterator<Item = f64>| {
        beats.map(|beat| (score(beat), beat)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    };
    // Steps so fine that the finest grid slips by a third of itself over the whole span.
    let shortest = 60.0 / TEMPOS.end();
    let step = 0.03 / span.max(1.0);
    let coarse = best(
        &mut std::iter::successors(Some(shortest), |beat| Some(beat * (1.0 + step)))
            .take_while(|beat| 60.0 / beat >= *TEMPOS.start()),
    )?;
    let fine = best(&mut (-20..=20).map(|nudge| coarse * (1.0 + step * f64::from(nudge) / 20.0)))?;
    // Composers chose whole tempos, or whole numbers of ticks.
    let round = [(60.0 * fine).round() / 60.0, 60.0 / (60.0 / fine).round()]
        .into_iter()
        .find(|&beat| fit(&onsets, beat) >= 0.985 * fit(&onsets, fine));
    let beat_seconds = round.unwrap_or(fine);
    if fit(&onsets, beat_seconds) < STEADY {
        return None;
    }
    // The finest grid that holds fixes the phase; of its lines, the beat is the one most played.
    let parts = [1.0, 2.0, 3.0, 4.0].into_iter().max_by(|&a, &b| {
        agreement(&onsets, beat_seconds / a).0.total_cmp(&agreement(&onsets, beat_seconds / b).0)
    })?;
    let phase = agreement(&onsets, beat_seconds / parts).1;
    let played = |start: &f64| {
        let on_beat = |onset: &&(f64, f64)| (TAU * (onset.0 - start) / beat_seconds).cos() > 0.9;
        onsets
            .iter()
            .filter(on_beat)
            .map(|onset| onset.1 + if onset.0 == onsets[0].0 { 0.5 } else { 0.0 })
            .sum::<f64>()
    };
    let start = (0..parts as usize)
        .map(|line| phase + line as f64 * beat_seconds / parts)
        .max_by(|a, b| played(a).total_cmp(&played(b)))?;
    // Within a tick of the start is the start: rounding to ticks moves notes by that much.
    let first_beat_seconds = (start + 1.0 / 60.0).rem_euclid(beat_seconds) - 1.0 / 60.0;
    Some(Pulse {
        beat_seconds,
        first_beat_seconds: if first_beat_seconds < 0.008 { 0.0 } else { first_beat_seconds },
    })
}

impl ClipSummary {
    /// The clip's beat, judged from its first so many seconds of notes, if it has a steady one.
    pub fn estimate_beat(&self, within_seconds: f64) -> Option<Beat> {
        let first_seconds = self.notes.first()?.seconds.start;
        let starts = self.notes.iter().map(|note| note.seconds.start);
        let starts: Vec<f64> =
            starts.take_while(|&start| start < first_seconds + within_seconds).collect();
        let pulse = estimate(&starts)?;
        Some(Beat {
            beats_per_minute: 60.0 / pulse.beat_seconds,
            downbeat_seconds: self.skipped_seconds + first_downbeat(pulse, &self.notes),
        })
    }
}

/// Of the first four beats from the first note on, the one whose bars of four have the most and
/// the longest notes at their start. Music seldom opens with a pickup, so the first is favoured.
fn first_downbeat(pulse: Pulse, notes: &[ClipNote]) -> f64 {
    const FAVOUR: f64 = 1.4;
    const NEAR_BEATS: f64 = 0.1;
    let beats_at = |seconds: f64| (seconds - pulse.first_beat_seconds) / pulse.beat_seconds;
    let first_beat =
        notes.first().map_or(0.0, |note| (beats_at(note.seconds.start) - NEAR_BEATS).ceil());
    let mut weights = [0.0; 4];
    for note in notes.iter().take(4 * MOST_ONSETS) {
        let beats = beats_at(note.seconds.start) - first_beat;
        if (beats - beats.round()).abs() < NEAR_BEATS {
            let length_beats = (note.seconds.end - note.seconds.start) / pulse.beat_seconds;
            weights[beats.round() as usize % 4] += length_beats.clamp(0.25, 4.0);
        }
    }
    weights[0] *= FAVOUR;
    let strongest = (0..4).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
    pulse.first_beat_seconds + (first_beat + strongest as f64) * pulse.beat_seconds
}

/// A lead-in of whole beats at one tempo, and then the music's.
pub struct TempoMap {
    pub ticks_per_beat: u16,
    lead_beats: u64,
    lead_beat_us: u32,
    beat_us: u32,
}

impl TempoMap {
    pub fn new(Pulse { beat_seconds, first_beat_seconds }: Pulse) -> Self {
        // DAWs refuse extreme tempos, so a very short lead-in is joined to the first beat.
        let lead_seconds = first_beat_seconds
            + if first_beat_seconds < beat_seconds / 3.0 { beat_seconds } else { 0.0 };
        let lead_beats = (lead_seconds / beat_seconds).round().max(1.0);
        Self {
            ticks_per_beat: (beat_seconds * MIDI_TICKS_PER_SECOND).round().clamp(96.0, 32_767.0)
                as u16,
            lead_beats: lead_beats as u64,
            lead_beat_us: (1e6 * lead_seconds / lead_beats).round() as u32,
            beat_us: (1e6 * beat_seconds).round() as u32,
        }
    }

    /// The ticks at which the tempo changes, with microseconds for each beat.
    pub fn changes(&self) -> impl Iterator<Item = (u64, u32)> {
        let second = (self.lead_beats * u64::from(self.ticks_per_beat), self.beat_us);
        [(0, self.lead_beat_us)]
            .into_iter()
            .chain((self.beat_us != self.lead_beat_us).then_some(second))
    }

    pub fn tick(&self, seconds: f64) -> u64 {
        let us = 1e6 * seconds;
        let lead_us = self.lead_beats as f64 * f64::from(self.lead_beat_us);
        let beats = us.min(lead_us) / f64::from(self.lead_beat_us)
            + (us - lead_us).max(0.0) / f64::from(self.beat_us);
        (beats * f64::from(self.ticks_per_beat)).round() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A bass note on each beat under a tune in eighths and sixteenths, rounded to 60 Hz ticks.
    fn music(beats_per_minute: f64, start_seconds: f64) -> Vec<f64> {
        let bar = [0.0, 0.0, 0.5, 1.0, 1.0, 1.5, 1.75, 2.0, 2.0, 2.5, 3.0, 3.0, 3.5];
        let beats = (0..24).flat_map(|index| bar.map(|beat| 4.0 * f64::from(index) + beat));
        beats
            .map(|beat| (60.0 * (start_seconds + beat * 60.0 / beats_per_minute)).round() / 60.0)
            .collect()
    }

    #[test]
    fn a_steady_beat_lands_on_the_grid() {
        for (tempo, start) in [(120.0, 0.0), (97.0, 0.25), (141.0, 0.1), (84.5, 1.3)] {
            let starts = music(tempo, start);
            let pulse = estimate(&starts).unwrap();
            assert!((60.0 / pulse.beat_seconds - tempo).abs() < 0.05, "{pulse:?} for {tempo}");
            let map = TempoMap::new(pulse);
            for bar_line in starts.iter().step_by(13).skip(1) {
                let beats = map.tick(*bar_line) as f64 / f64::from(map.ticks_per_beat);
                assert!((beats - beats.round()).abs() < 0.04, "beat {beats} at {tempo}");
            }
        }
    }

    #[test]
    fn accents_tell_triplets_from_sixteenths() {
        for (notes_per_beat, tempo) in [(3, 120.0), (4, 90.0)] {
            let onsets = (0..200).flat_map(|note| {
                vec![f64::from(note) / 6.0; if note % notes_per_beat == 0 { 3 } else { 1 }]
            });
            let pulse = estimate(&onsets.collect::<Vec<_>>()).unwrap();
            assert!((60.0 / pulse.beat_seconds - tempo).abs() < 0.05, "{pulse:?}");
        }
    }

    #[test]
    fn scattered_notes_have_no_pulse() {
        let starts: Vec<f64> = (1..300).map(|i| f64::from(i).powf(1.37) * 0.05).collect();
        assert_eq!(estimate(&starts), None);
        assert_eq!(estimate(&[]), None);
    }
}
