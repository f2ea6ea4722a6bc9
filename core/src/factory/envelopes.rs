//! Makes envelopes for the Tandy, the PCjr and the Game Blaster from timbres.

use std::sync::Arc;

use super::timbre::{Timbre, life};
use crate::model::bank::Instruments;
use crate::model::bank::psg::{Envelopes, UNTIL_RELEASE};

const DB_PER_LEVEL: f32 = 2.0;
/// A note that is released early still runs through every step before its hold, so these are short.
const LONGEST_ATTACK_SECONDS: f32 = 0.4;
const LONGEST_DECAY_SECONDS: f32 = 0.3;
/// What has a longer release than this has no damper.
const LONGEST_DAMPING_SECONDS: f32 = 0.35;
const TREMOLO_TICKS: u8 = 5;

type Steps = Vec<(u8, u8)>;

/// Steps through `levels` in about so many seconds, skipping some if there are too few ticks.
fn ramp(levels: impl Iterator<Item = u8>, seconds: f32) -> Steps {
    let levels: Vec<u8> = levels.collect();
    let ticks = (60.0 * seconds).round() as usize;
    let count = levels.len().min(ticks);
    let step = |step: usize| {
        let length = (step + 1) * ticks / count - step * ticks / count;
        (levels[step * levels.len() / count], (length - 1).min(127) as u8)
    };
    (0..count).map(step).collect()
}

/// Every other few ticks are a level lower.
fn shaken(steps: Steps) -> Steps {
    let levels = steps
        .into_iter()
        .flat_map(|(level, hold)| std::iter::repeat_n(level, usize::from(hold) + 1));
    let pulses = levels.step_by(TREMOLO_TICKS.into()).enumerate();
    pulses
        .map(|(index, level)| (level.saturating_sub(2 * (index % 2) as u8), TREMOLO_TICKS - 1))
        .collect()
}

fn steps(timbre: &Timbre) -> Steps {
    let mut steps = ramp(7..15, timbre.attack_seconds().min(LONGEST_ATTACK_SECONDS));
    steps.push((15, 0));
    let Some(sustain_db) = timbre.sustain_db() else {
        // A square wave has no tone to lose, so a hard pluck loses level instead.
        let top = 14 - (timbre.onset_db_per_octave.clamp(0, 8) as u8) / 3;
        steps.extend(ramp((top + 1..15).rev(), timbre.onset_seconds() / 2.0));
        let fall = ramp((1..=top).rev(), 0.7 * timbre.decay_seconds());
        steps.extend(if timbre.has(life::TREMOLO) { shaken(fall) } else { fall });
        return steps;
    };
    let sustain = (15.0 - sustain_db / DB_PER_LEVEL).clamp(1.0, 14.0) as u8;
    steps.extend(ramp((sustain + 1..=15).rev(), timbre.decay_seconds().min(LONGEST_DECAY_SECONDS)));
    steps.push((sustain, UNTIL_RELEASE));
    steps.extend(ramp((1..sustain).rev(), timbre.release_seconds()));
    steps
}

pub fn bank(timbres: &[Timbre]) -> Instruments {
    let timbres: Vec<Timbre> = timbres.iter().copied().cycle().take(128).collect();
    let is_damped = |timbre: &Timbre| {
        timbre.sustain_db().is_none() && timbre.release_seconds() <= LONGEST_DAMPING_SECONDS
    };
    let damped =
        (0..128).filter(|&program| is_damped(&timbres[program])).map(|program| 1 << program).sum();
    Instruments::Envelopes(Arc::new(Envelopes {
        steps: timbres.iter().map(steps).collect(),
        damped,
    }))
}
