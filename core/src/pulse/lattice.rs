//! Cuts a sound into passages, in each of which the notes start on the lines of one short, even step.

use std::f64::consts::TAU;
use std::ops::Range;

/// From three of Sierra's ticks to a beat at 50 a minute.
const STEPS_SECONDS: Range<f64> = 0.048..1.21;
/// A step is looked for among so many onsets, and then followed as far as it holds.
const SEED_ONSETS: usize = 32;
const SEEDS: usize = 6;
/// How far a note strays from its line, if it was written there or played by hand. Rounding to
/// Sierra's ticks alone gives 5 ms.
const SPREADS_SECONDS: [f64; 2] = [0.008, 0.02];
/// The share of notes that belong to no line: ornaments, strums and the odd triplet.
const STRAY_SHARE: f64 = 0.15;
/// Evidence is the logarithm of how much likelier the onsets are with a lattice than without.
const LEAST_EVIDENCE: f64 = 10.0;
const MOST_LOST_EVIDENCE: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Onset {
    pub seconds: f64,
    pub accent: f64,
    pub notes: usize,
}

#[derive(Clone, Copy)]
pub struct Lattice {
    pub step_seconds: f64,
    /// The time of line 0.
    pub origin_seconds: f64,
    pub spread_seconds: f64,
}

impl Lattice {
    /// The nearest line, and how long after it this is.
    pub fn place(self, seconds: f64) -> (f64, f64) {
        let line = ((seconds - self.origin_seconds) / self.step_seconds).round();
        (line, seconds - self.origin_seconds - line * self.step_seconds)
    }

    pub fn line_at(self, seconds: f64) -> Option<f64> {
        let (line, late_seconds) = self.place(seconds);
        (late_seconds.abs() <= (2.5 * self.spread_seconds).min(self.step_seconds / 3.0))
            .then_some(line)
    }

    pub fn is_played_by_hand(self) -> bool {
        self.spread_seconds > SPREADS_SECONDS[0]
    }

    /// A fine lattice is near every note by chance, so it earns less by each.
    fn evidence(self, seconds: f64) -> f64 {
        let (_, late_seconds) = self.place(seconds);
        let density = (-0.5 * (late_seconds / self.spread_seconds).powi(2)).exp()
            / (self.spread_seconds * TAU.sqrt());
        (STRAY_SHARE + (1.0 - STRAY_SHARE) * self.step_seconds * density).ln()
    }
}

#[derive(Clone)]
pub struct Passage {
    pub lattice: Lattice,
    pub onsets: Range<usize>,
    pub seconds: Range<f64>,
    evidence: f64,
}

/// A straight line by least squares, from each onset's line to its time.
#[derive(Default)]
struct Regression {
    count: f64,
    lines: f64,
    seconds: f64,
    squares: f64,
    products: f64,
}

impl Regression {
    fn of(onsets: &[Onset], lattice: Lattice) -> Self {
        let mut regression = Self::default();
        for onset in onsets {
            regression.add(onset, lattice);
        }
        regression
    }

    fn add(&mut self, onset: &Onset, lattice: Lattice) {
        let Some(line) = lattice.line_at(onset.seconds) else { return };
        self.count += 1.0;
        self.lines += line;
        self.seconds += onset.seconds;
        self.squares += line * line;
        self.products += line * onset.seconds;
    }

    /// The same, if too few onsets are near it.
    fn corrected(&self, lattice: Lattice) -> Lattice {
        let spread = self.count * self.squares - self.lines * self.lines;
        let step_seconds = (self.count * self.products - self.lines * self.seconds) / spread;
        let origin_seconds = (self.seconds - step_seconds * self.lines) / self.count;
        if spread > 0.5 && step_seconds > 0.0 {
            Lattice { step_seconds, origin_seconds, ..lattice }
        } else {
            lattice
        }
    }
}

/// The lattice with this step that the onsets agree with best.
fn phased(onsets: &[Onset], step_seconds: f64, spread_seconds: f64) -> Lattice {
    let first_seconds = onsets[0].seconds;
    let angles =
        onsets.iter().map(|onset| (TAU * (onset.seconds - first_seconds) / step_seconds).sin_cos());
    let (sines, cosines) = angles
        .fold((0.0, 0.0), |(sines, cosines), (sine, cosine)| (sines + sine, cosines + cosine));
    Lattice {
        step_seconds,
        spread_seconds,
        origin_seconds: first_seconds + f64::atan2(sines, cosines) / TAU * step_seconds,
    }
}

/// The steps that stand out among a few onsets.
fn seeds(onsets: &[Onset], spread_seconds: f64) -> Vec<Lattice> {
    let span_seconds = (onsets[onsets.len() - 1].seconds - onsets[0].seconds).clamp(0.5, 20.0);
    // From one to the next, the last line moves by about the spread.
    let growth = 1.0 + 2.0 * spread_seconds / span_seconds;
    let steps = std::iter::successors(Some(STEPS_SECONDS.start), |step| Some(step * growth));
    let weigh = |step_seconds| {
        let lattice = phased(onsets, step_seconds, spread_seconds);
        (onsets.iter().map(|onset| lattice.evidence(onset.seconds)).sum::<f64>(), lattice)
    };
    let tried: Vec<_> = steps.take_while(|step| STEPS_SECONDS.contains(step)).map(weigh).collect();
    let is_peak = |three: &&[(f64, Lattice)]| {
        three[1].0 > 0.0 && three[1].0 > three[0].0 && three[1].0 >= three[2].0
    };
    let mut peaks: Vec<_> = tried.windows(3).filter(is_peak).map(|three| three[1]).collect();
    peaks.sort_by(|one, other| other.0.total_cmp(&one.0));
    peaks.into_iter().take(SEEDS).map(|(_, lattice)| lattice).collect()
}

/// Follows a lattice from an onset on, correcting it on the way, to where it has the most evidence.
fn followed(all: &[Onset], start: usize, seed: Lattice) -> Passage {
    let onsets = &all[start..];
    let mut regression = Regression::of(&onsets[..SEED_ONSETS.min(onsets.len())], seed);
    let mut lattice = regression.corrected(seed);
    let mut evidence = 0.0;
    let mut first = 0;
    let mut best = Passage { lattice, onsets: start..start, seconds: 0.0..0.0, evidence };
    for (index, onset) in onsets.iter().enumerate() {
        evidence += lattice.evidence(onset.seconds);
        if index >= SEED_ONSETS {
            regression.add(onset, lattice);
            lattice = regression.corrected(lattice);
        } else if evidence < 0.0 && best.evidence < LEAST_EVIDENCE {
            // It has not begun yet.
            evidence = 0.0;
            first = index + 1;
        }
        if evidence > best.evidence {
            let seconds = onsets[first].seconds..onset.seconds;
            best = Passage { lattice, onsets: start + first..start + index + 1, seconds, evidence };
        } else if evidence < best.evidence - MOST_LOST_EVIDENCE {
            break;
        }
    }
    best.lattice = Regression::of(&all[best.onsets.clone()], best.lattice).corrected(best.lattice);
    best
}

pub fn passages(onsets: &[Onset]) -> Vec<Passage> {
    const FEWEST_ONSETS: usize = 8;
    let mut passages = Vec::new();
    let mut start = 0;
    while start + FEWEST_ONSETS <= onsets.len() {
        let ahead = &onsets[start..onsets.len().min(start + SEED_ONSETS)];
        let seeds =
            SPREADS_SECONDS.into_iter().flat_map(|spread_seconds| seeds(ahead, spread_seconds));
        let candidates = seeds.map(|seed| followed(onsets, start, seed));
        let best = candidates.max_by(|one, other| one.evidence.total_cmp(&other.evidence));
        match best
            .filter(|best| best.evidence >= LEAST_EVIDENCE && best.onsets.len() >= FEWEST_ONSETS)
        {
            Some(passage) => {
                start = passage.onsets.end;
                passages.push(passage);
            }
            None => start += SEED_ONSETS / 4,
        }
    }
    passages
}

/// How late a player is at each of some evenly spaced times, from the notes on either side of it.
pub fn lateness(
    onsets: &[Onset],
    lattice: Lattice,
    start_seconds: f64,
    spacing_seconds: f64,
    count: usize,
) -> Vec<f64> {
    /// So that one stray note does not move a beat by all of its error.
    const INERTIA_NOTES: f64 = 1.0;
    const ROUNDS: usize = 6;
    let mut late_seconds = vec![0.0; count];
    for _ in 0..ROUNDS {
        let mut pulls = vec![(0.0, INERTIA_NOTES); count];
        for onset in onsets {
            let place = ((onset.seconds - start_seconds) / spacing_seconds)
                .clamp(0.0, count as f64 - 1.001);
            let shares =
                [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())];
            let seconds = onset.seconds
                - shares.iter().map(|&(index, share)| share * late_seconds[index]).sum::<f64>();
            let (_, error_seconds) = lattice.place(seconds);
            let weight = onset.notes as f64
                * (-0.5 * (error_seconds / lattice.spread_seconds).powi(2)).exp();
            for (index, share) in shares {
                pulls[index].0 += share * weight * error_seconds;
                pulls[index].1 += share * weight;
            }
        }
        for (late, (pull, weight)) in late_seconds.iter_mut().zip(pulls) {
            *late += pull / weight;
        }
    }
    late_seconds
}
