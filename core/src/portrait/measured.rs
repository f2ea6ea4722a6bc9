//! Any device's envelope, found by playing a note on it.

use super::diagram::{Diagram, ENVELOPE_TICKS, HELD_TICKS};
use crate::dsp::peak;
use crate::engine::{Blueprint, Engine};
use crate::model::{Action, Settings};
use crate::rack::Rack;

const TICK_FRAMES: usize = 400;

/// The largest swing of the next tick, so that settling DC is not taken for sound.
fn next_swing(engine: &mut Engine) -> f32 {
    let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
    engine.render(&mut left, &mut right);
    let mono: Vec<f32> = left.iter().zip(right).map(|(left, right)| left + right).collect();
    let windows = mono[TICK_FRAMES / 8..].windows(17);
    windows.map(|window| (window[16] - window[0]).abs()).fold(0.0, f32::max)
}

pub fn envelope(rack: &Rack, settings: &Settings, program: u8, key: u8) -> Option<Diagram> {
    let rack = Rack { clip: None, ..rack.clone() };
    let settings = Settings { generation: settings.generation, ..Settings::new(settings.device) };
    let mut engine =
        Engine::build(&Blueprint::single(&rack, &settings, 60 * TICK_FRAMES as u32)).ok()?;
    engine.send(Action::Program(program).on(0).to_bytes());
    engine.send(Action::NoteOn(key, 127).on(0).to_bytes());

    let mut peaks = Vec::new();
    for tick in 0..ENVELOPE_TICKS {
        if tick == HELD_TICKS {
            engine.send(Action::NoteOff(key).on(0).to_bytes());
        }
        peaks.push(next_swing(&mut engine));
    }
    let caption = "2 s, 48 dB, measured".into();
    Some(Diagram::envelope("Envelope", caption, &peaks, peak(&peaks).max(1e-6)))
}
