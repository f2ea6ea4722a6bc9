//! A bank of digital-to-analogue converters that play recordings at any rate.
//!
//! No Sierra machine had this many. It is given registers so that it can stand where a chip does.
//!
//! ```text
//! 00+10n  number of the recording: writing it starts the voice
//! 01+10n  passes to play, or 0 for no end       03+10n  gain, in 65,536ths
//! 02+10n  rate, in 256ths of a hertz            04+10n  fade out and stop
//! ```

use std::sync::Arc;

use super::Chip;
use crate::dsp::BLOCK_FRAMES;
use crate::dsp::{Mixer, Time, cycle_time, interpolate, prepare_interpolation, time_of};
use crate::model::Sample;

pub const START: u16 = 0;
pub const PASSES: u16 = 1;
pub const RATE: u16 = 2;
pub const GAIN: u16 = 3;
pub const FADE: u16 = 4;

const VOICES: usize = 16;
const FADE_SECONDS: f64 = 0.01;
/// Bounds the work for each voice.
const RATES_HZ: (f64, f64) = (1.0, 400_000.0);

#[derive(Clone, Copy, Default)]
struct Voice {
    recording: Option<usize>,
    passes: i64,
    rate_hz: f64,
    gain: f32,
    /// What is left of the level once a fade has begun.
    fade: Option<f32>,
    position: f64,
    next_step: Time,
}

impl Voice {
    fn frame(&self, sample: &Sample, index: i64) -> [f32; 2] {
        let length = sample.frames().max(1) as i64;
        let in_later_pass = index >= length && (self.passes == 0 || index < length * self.passes);
        sample.frame(if in_later_pass { index % length } else { index })
    }

    /// Moves on by `frames` of the recording, and returns the gain.
    fn advance(&mut self, sample: &Sample, frames: f64) -> f32 {
        self.fade = self.fade.map(|left| left - (frames / self.rate_hz / FADE_SECONDS) as f32);
        let ended =
            self.passes > 0 && self.position >= (sample.frames() as i64 * self.passes) as f64;
        if ended || self.fade.is_some_and(|left| left <= 0.0) {
            self.recording = None;
            return 0.0;
        }
        self.position += frames;
        self.gain * self.fade.unwrap_or(1.0)
    }
}

/// What is made of the time between samples.
#[derive(Clone, Copy, PartialEq)]
pub enum Reconstruction {
    /// Each is held, as the original converters did.
    Stepped,
    Smooth,
}

pub struct Dac {
    recordings: Arc<[Sample]>,
    reconstruction: Reconstruction,
    rate_hz: u32,
    voices: [Voice; VOICES],
}

impl Dac {
    pub fn new(recordings: Arc<[Sample]>, reconstruction: Reconstruction, rate_hz: u32) -> Self {
        prepare_interpolation();
        Self {
            recordings,
            reconstruction,
            rate_hz,
            voices: [Voice { rate_hz: RATES_HZ.0, ..Voice::default() }; Self::VOICES],
        }
    }

    pub fn is_running(&self, voice: usize) -> bool {
        self.voices[voice].recording.is_some()
    }
}

impl Chip for Dac {
    const VOICES: usize = VOICES;

    fn write(&mut self, register: u16, value: u32) {
        let voice = &mut self.voices[usize::from(register >> 4) % Self::VOICES];
        match register & 15 {
            START => {
                *voice = Voice {
                    recording: Some(value as usize),
                    fade: None,
                    position: 0.0,
                    next_step: 0,
                    ..*voice
                }
            }
            PASSES => voice.passes = value.into(),
            RATE => voice.rate_hz = (f64::from(value) / 256.0).clamp(RATES_HZ.0, RATES_HZ.1),
            GAIN => voice.gain = value as f32 / 65536.0,
            _ => voice.fade = voice.fade.or(Some(1.0)),
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        for (line, voice) in (first_voice..).zip(&mut self.voices) {
            let Some(sample) = voice.recording.and_then(|index| self.recordings.get(index)) else {
                continue;
            };
            if self.reconstruction == Reconstruction::Stepped {
                let period = cycle_time(voice.rate_hz, self.rate_hz);
                while voice.next_step < time_of(frames) && voice.recording.is_some() {
                    let frame = voice.frame(sample, voice.position as i64);
                    let gain = voice.advance(sample, 1.0);
                    mixer.set_level(line, voice.next_step, frame.map(|level| level * gain));
                    voice.next_step += period;
                }
                voice.next_step = voice.next_step.saturating_sub(time_of(frames));
                continue;
            }
            let speed = voice.rate_hz / f64::from(self.rate_hz);
            let mut block = [[0.0; BLOCK_FRAMES]; 2];
            let mut played = 0;
            while played < frames && voice.recording.is_some() {
                let [left, right] =
                    interpolate(voice.position, speed, |at| voice.frame(sample, at));
                let gain = voice.advance(sample, speed);
                block[0][played] = left * gain;
                block[1][played] = right * gain;
                played += 1;
            }
            mixer.follow(line, &block, played);
        }
    }

    fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.recording.is_none())
    }
}
