//! The chip arpeggio: one voice that runs through the keys of a chord.

use super::clock::Clock;
use super::keys::Key;
use super::motion::random_share;
use crate::model::{Arpeggio, Expression};
use crate::set::KeySet;

const TICKS_PER_SECOND: f64 = 60.0;

/// How many steps have passed, with their fraction, since the chord began, at `start_frame` and `start_beats`.
pub fn steps(expression: &Expression, start_frame: u64, start_beats: f64, clock: &Clock) -> f64 {
    // A note that is written on a step may arrive a rounding error before it.
    const EARLY: f64 = 0.01;
    match expression.arpeggio_beats.map(f64::from) {
        Some(beats) => {
            let first = (start_beats / beats + 0.5).floor();
            let steps = (clock.beats() / beats + EARLY * beats) - first;
            // Struck just ahead of a step, it holds its first key through that step.
            if steps.floor() == -1.0 { 0.0 } else { steps }
        }
        None => {
            let ticks = clock.seconds_since(start_frame) * TICKS_PER_SECOND;
            ticks / f64::from(expression.arpeggio_ticks)
        }
    }
}

/// The key that sounds at a step, and how many semitones higher. `chord` is in the order played.
pub fn key_at<'a>(
    expression: &Expression,
    step: i64,
    seed: u64,
    chord: impl Iterator<Item = &'a Key> + Clone,
) -> Option<(&'a Key, u8)> {
    let numbers: KeySet = chord.clone().map(|key| key.number).collect();
    let is_as_played = expression.arpeggio == Arpeggio::AsPlayed;
    let keys = if is_as_played { chord.clone().count() } else { numbers.len() }.max(1);
    let count = keys as i64 * i64::from(expression.arpeggio_octaves);
    let place = match expression.arpeggio {
        Arpeggio::Down => count - 1 - step.rem_euclid(count),
        Arpeggio::UpAndDown => {
            let round = (2 * count - 2).max(1);
            let place = step.rem_euclid(round);
            place.min(round - place)
        }
        Arpeggio::Random => (random_share(seed << 24 ^ step as u64) * count as f32) as i64,
        _ => step.rem_euclid(count),
    } as usize;

    let key = if is_as_played {
        chord.clone().nth(place % keys)?
    } else {
        let number = numbers.iter().nth(place % keys)?;
        chord.filter(|key| key.number == number).last()?
    };
    let octaves = (place / keys) as u8;
    Some((key, 12 * octaves.min((127 - key.number) / 12)))
}
