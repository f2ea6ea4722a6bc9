//! The built-in envelopes for the Tandy, the PCjr and the Game Blaster.

use std::sync::Arc;

use super::timbres::{Envelope, PROGRAMS, TIMBRES, program_names};
use crate::model::bank::psg::{Envelopes, UNTIL_RELEASE};
use crate::model::bank::{Instruments, Program};

/// A note that is released early still runs through every step, so decays are kept short.
const LONGEST_DECAY_S: f64 = 0.35;

/// Steps through `levels` in about so many seconds, skipping some if there are too few ticks.
fn ramp(levels: Vec<u8>, seconds: f64) -> Vec<(u8, u8)> {
    let ticks = (60.0 * seconds) as usize;
    let steps = levels.len().min(ticks);
    (0..steps)
        .map(|step| (levels[step * levels.len() / steps], (ticks / steps - 1) as u8))
        .collect()
}

fn steps(envelope: Envelope) -> Vec<(u8, u8)> {
    let decay_s = envelope.decay_s.min(LONGEST_DECAY_S);
    // A level is 2 dB; the sustain is wherever the decay has got to.
    let gain = envelope.sustain.max(0.01).powf(decay_s / envelope.decay_s);
    let sustain = (15.0 + 10.0 * gain.log10()).floor().clamp(1.0, 14.0) as u8;
    let mut steps = ramp((8..15).collect(), envelope.attack_s / 2.0);
    steps.push((15, 0));
    steps.extend(ramp((sustain + 1..15).rev().collect(), decay_s / 3.0));
    steps.push((
        sustain,
        if envelope.decay_s < 0.5 && envelope.sustain == 0.0 { 0 } else { UNTIL_RELEASE },
    ));
    steps.extend(ramp((1..sustain).rev().collect(), envelope.release_s));
    steps
}

pub fn bank() -> (Instruments, Vec<Program>) {
    let envelopes = PROGRAMS.map(|timbre| steps(TIMBRES[usize::from(timbre)].envelope));
    (
        Instruments::Envelopes(Arc::new(Envelopes::undamped(envelopes.into()))),
        program_names(|timbre| timbre.envelope.name),
    )
}
