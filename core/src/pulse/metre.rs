//! Groups a passage's steps into beats and bars, in the way that best explains its accents.

use super::lattice::{Lattice, Onset, Passage};
use crate::model::Metre;

/// Of what is felt as the beat, which in six-eight is three eighths.
const TEMPOS: std::ops::RangeInclusive<f64> = 49.5..=242.0;
/// Of two readings that fit equally well, the one nearer this wins.
const USUAL_TEMPO: f64 = 115.0;

#[derive(Clone, Copy)]
pub struct Reading {
    pub metre: Metre,
    /// Of a quarter note.
    pub beat_seconds: f64,
    pub downbeat_seconds: f64,
}

/// One way to count.
#[derive(Clone, Copy)]
struct Count {
    metre: Metre,
    /// To each felt beat.
    steps: usize,
    /// The line of a downbeat.
    phase: usize,
}

impl Count {
    fn felt_beats(metre: Metre) -> usize {
        match metre {
            Metre::Two | Metre::SixEight => 2,
            Metre::Three => 3,
            Metre::Four => 4,
        }
    }

    fn bar_steps(self) -> usize {
        self.steps * Self::felt_beats(self.metre)
    }

    /// 0 for a downbeat, then the middle of a bar of four, the other beats, their main division, and the rest.
    fn rank(self, line: usize) -> usize {
        let place = (line + self.bar_steps() - self.phase) % self.bar_steps();
        let divisions = if self.metre == Metre::SixEight { 3 } else { 2 };
        match place {
            0 => 0,
            _ if self.metre == Metre::Four && place == 2 * self.steps => 1,
            _ if place.is_multiple_of(self.steps) => 2,
            _ if (place * divisions).is_multiple_of(self.steps) => 3,
            _ => 4,
        }
    }

    fn reading(self, lattice: Lattice) -> Reading {
        let bar_seconds = self.bar_steps() as f64 * lattice.step_seconds;
        Reading {
            metre: self.metre,
            beat_seconds: bar_seconds / self.metre.bar_beats(),
            downbeat_seconds: lattice.origin_seconds + self.phase as f64 * lattice.step_seconds,
        }
    }
}

/// The accent on each line, from the first that is played. The lattice is moved to start there.
fn accents(passage: &Passage, onsets: &[Onset]) -> (Lattice, Vec<f64>) {
    let (first_line, _) = passage.lattice.place(passage.seconds.start);
    let origin_seconds = passage.lattice.origin_seconds + first_line * passage.lattice.step_seconds;
    let lattice = Lattice { origin_seconds, ..passage.lattice };
    let mut accents = vec![0.0; lattice.place(passage.seconds.end).0 as usize + 1];
    for onset in onsets {
        if let Some(accent) =
            lattice.line_at(onset.seconds).and_then(|line| accents.get_mut(line as usize))
        {
            *accent += onset.accent;
        }
    }
    (lattice, accents)
}

/// The share of the accents' variance that their ranks explain. A weak place that outweighs a strong one explains nothing.
fn explained(ranked: impl Iterator<Item = (usize, f64)> + Clone) -> f64 {
    let mut ranks = [(0.0, 0.0); 5];
    for (rank, accent) in ranked.clone() {
        let (sum, lines) = &mut ranks[rank];
        *sum += accent;
        *lines += 1.0;
    }
    let mut pooled: Vec<(f64, f64)> = Vec::new();
    for (mut sum, mut lines) in ranks.into_iter().filter(|&(_, lines)| lines > 0.0) {
        while let Some(stronger) = pooled.pop_if(|stronger| stronger.0 / stronger.1 < sum / lines) {
            sum += stronger.0;
            lines += stronger.1;
        }
        pooled.push((sum, lines));
    }
    let count: f64 = pooled.iter().map(|(_, lines)| lines).sum();
    let mean = pooled.iter().map(|(sum, _)| sum).sum::<f64>() / count;
    let variance: f64 = ranked.map(|(_, accent)| (accent - mean).powi(2)).sum();
    let between: f64 = pooled.iter().map(|(sum, lines)| lines * (sum / lines - mean).powi(2)).sum();
    // Accents that are all alike say nothing, however their rounding falls.
    if between > 0.0 { between / (variance + 0.01 * mean * mean * count) } else { 0.0 }
}

/// How plainly the beats stand out from the steps between them, and the downbeats from the beats.
fn salience(accents: &[f64], count: Count) -> f64 {
    /// Where every step is a beat there is nothing to stand out from.
    const UNDIVIDED: f64 = 0.25;
    let ranked = accents.iter().enumerate().map(|(line, &accent)| (count.rank(line), accent));
    let weak = ranked.clone().filter(|&(rank, _)| rank > 0);
    let of_beats = if count.steps == 1 {
        UNDIVIDED
    } else {
        explained(weak.map(|(rank, accent)| (usize::from(rank > 2), accent)))
    };
    let of_divisions = explained(ranked.clone().filter(|&(rank, _)| rank > 2));
    let of_bars = explained(ranked.filter(|&(rank, _)| rank <= 2));
    // A bar of four explains all that a bar of two does, so two wins where that is all there is to explain.
    let bar_weight = if Count::felt_beats(count.metre) == 2 { 1.08 } else { 1.0 };
    // Downbeats stand out easily from beats that are none.
    let trust = (0.25 + 3.0 * of_beats).min(1.0);
    of_beats + 0.2 * of_divisions + trust * bar_weight * of_bars
}

/// The share of the notes that a DAW's grid of sixteenths or of triplets has.
fn on_the_grid(onsets: &[Onset], reading: Reading) -> f64 {
    let is_on = |onset: &&Onset| {
        let lattice = |parts: f64| Lattice {
            step_seconds: reading.beat_seconds / parts,
            origin_seconds: reading.downbeat_seconds,
            spread_seconds: 0.0,
        };
        [3.0, 4.0].into_iter().any(|parts| lattice(parts).place(onset.seconds).1.abs() <= 0.02)
    };
    let notes = |onset: &Onset| onset.notes as f64;
    onsets.iter().filter(is_on).map(notes).sum::<f64>() / onsets.iter().map(notes).sum::<f64>()
}

/// What is expected before a note is heard. `main` is the reading of the sound's longest passage.
fn likeliness(count: Count, lattice: Lattice, main: Option<Reading>) -> f64 {
    let tempo = 60.0 / (count.steps as f64 * lattice.step_seconds);
    let of_tempo = -0.35 * (tempo / USUAL_TEMPO).log2().powi(2).min(0.7);
    let out_of_range = if TEMPOS.contains(&tempo)
        && TEMPOS.contains(&(60.0 / count.reading(lattice).beat_seconds))
    {
        0.0
    } else {
        -1.0
    };
    let of_metre = match count.metre {
        Metre::Four => 0.0,
        Metre::Three | Metre::SixEight => -0.01,
        Metre::Two => -0.035,
    };
    // Music seldom opens with an upbeat.
    let of_opening = if count.phase == 0 { 0.03 } else { 0.0 };
    let of_main = main.map_or(0.0, |main| {
        let octaves = (count.reading(lattice).beat_seconds / main.beat_seconds).log2().abs();
        -0.3 * octaves - if count.metre == main.metre { 0.0 } else { 0.15 }
    });
    of_tempo + out_of_range + of_metre + of_opening + of_main
}

pub fn read(passage: &Passage, all: &[Onset], main: Option<Reading>) -> Reading {
    let onsets = &all[passage.onsets.clone()];
    let (lattice, accents) = accents(passage, onsets);
    let mut best = (f64::MIN, Count { metre: Metre::Four, steps: 1, phase: 0 });
    for steps in [1, 2, 3, 4, 6, 8, 12] {
        for &metre in Metre::ALL.iter().filter(|&&metre| metre != Metre::SixEight || steps % 3 == 0)
        {
            for phase in 0..steps * Count::felt_beats(metre) {
                let count = Count { metre, steps, phase };
                let fit = salience(&accents, count)
                    + 3.0 * on_the_grid(onsets, count.reading(lattice)).min(0.9);
                let score = fit + likeliness(count, lattice, main);
                if score > best.0 {
                    best = (score, count);
                }
            }
        }
    }
    best.1.reading(lattice)
}
