//! The chip arpeggio: one voice that runs through the keys of a chord.

use super::clock::Clock;
use super::keys::Key;
use crate::model::{Arpeggio, Expression};
use crate::set::KeySet;

const TICKS_PER_SECOND: f64 = 60.0;

/// How many steps have passed since the chord began, at `start_frame` and `start_beats`.
pub fn step(expression: &Expression, start_frame: u64, start_beats: f64, clock: &Clock) -> i64 {
    // A note that is written on a step may arrive a rounding error before it.
    const EARLY: f64 = 0.01;
    match expression.arpeggio_beats.map(f64::from) {
        Some(beats) => {
            let first = (start_beats / beats + 0.5).floor();
            let steps = (clock.beats() / beats + EARLY * beats).floor() - first;
            // Struck just ahead of a step, it holds its first key through that step.
            if steps == -1.0 { 0 } else { steps as i64 }
        }
        None => {
            let ticks = clock.seconds_since(start_frame) * TICKS_PER_SECOND;
            (ticks / f64::from(expression.arpeggio_ticks)) as i64
        }
    }
}

/// The key that sounds at a step.
pub fn key_at<'a>(
    order: Arpeggio,
    step: i64,
    chord: impl Iterator<Item = &'a Key> + Clone,
) -> Option<&'a Key> {
    let numbers: KeySet = chord.clone().map(|key| key.number).collect();
    let count = numbers.len().max(1) as i64;
    let place = match order {
        Arpeggio::Down => count - 1 - step.rem_euclid(count),
        Arpeggio::UpAndDown => {
            let round = (2 * count - 2).max(1);
            let place = step.rem_euclid(round);
            place.min(round - place)
        }
        _ => step.rem_euclid(count),
    };
    let number = numbers.iter().nth(place as usize)?;
    chord.filter(|key| key.number == number).last()
}
