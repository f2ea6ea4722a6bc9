//! A bank of digital-to-analogue converters that play recordings at any rate.
//!
//! No Sierra machine had this many. It is given registers so that it can stand where a chip does.
//!
//! ```text
//! 00+10n  number of the recording: writing it starts the voice
//! 01+10n  passes to play, or 0 for no end       03+10n  gain, in 65,536ths
//! 02+10n  rate, in 256ths of a hertz            04+10n  fade out and stop
//! 05+10n  the frame that it is at               06+10n, 07+10n  the loop's start and end, or 0 and 0
//! ```

use std::sync::Arc;

use super::Chip;
use crate::dsp::{BLOCK_FRAMES, RUN_SAMPLES};
use crate::dsp::{Mixer, Time, cycle_time, interpolate, prepare_interpolation, time_of};
use crate::model::Sample;

pub const START: u16 = 0;
pub const PASSES: u16 = 1;
pub const RATE: u16 = 2;
pub const GAIN: u16 = 3;
pub const FADE: u16 = 4;
pub const POSITION: u16 = 5;
pub const LOOP_START: u16 = 6;
pub const LOOP_END: u16 = 7;

const VOICES: usize = 16;
const FADE_SECONDS: f64 = 0.01;
/// Bounds the work for each voice.
const RATES_HZ: (f64, f64) = (1.0, 400_000.0);

#[derive(Clone, Copy, Default)]
struct Voice {
    recording: Option<usize>,
    length_frames: i64,
    passes: i64,
    loop_start: i64,
    loop_end: i64,
    rate_hz: f64,
    host_rate_hz: u32,
    gain: f32,
    /// What is left of the level once a fade has begun.
    fade: Option<f32>,
    position: f64,
    next_step: Time,
}

impl Voice {
    fn frame(&self, sample: &Sample, index: i64) -> [f32; 2] {
        let loop_frames = self.loop_end - self.loop_start;
        if loop_frames > 0 && index >= self.loop_end {
            return sample.frame(self.loop_start + (index - self.loop_start) % loop_frames);
        }
        let length = self.length_frames.max(1);
        let in_later_pass = index >= length && (self.passes == 0 || index < length * self.passes);
        sample.frame(if in_later_pass { index % length } else { index })
    }

    /// Moves on by `frames` of the recording, and returns the gain.
    fn advance(&mut self, frames: f64) -> f32 {
        self.fade = self.fade.map(|left| left - (frames / self.rate_hz / FADE_SECONDS) as f32);
        let ended = self.passes > 0 && self.position >= (self.length_frames * self.passes) as f64;
        if ended || self.fade.is_some_and(|left| left <= 0.0) {
            self.recording = None;
            return 0.0;
        }
        self.position += frames;
        self.gain * self.fade.unwrap_or(1.0)
    }

    fn render_stepped(&mut self, sample: &Sample, frames: usize, line: usize, mixer: &mut Mixer) {
        let period = cycle_time(self.rate_hz, self.host_rate_hz);
        let end = time_of(frames);
        let is_due = |voice: &Self| voice.next_step < end && voice.recording.is_some();
        while is_due(self) {
            let start = self.next_step;
            let [mut lefts, mut rights] = [[0.0; RUN_SAMPLES]; 2];
            let mut count = 0;
            while count < RUN_SAMPLES && is_due(self) {
                let [left, right] = self.frame(sample, self.position as i64);
                let gain = self.advance(1.0);
                lefts[count] = left * gain;
                rights[count] = right * gain;
                self.next_step += period;
                count += 1;
            }
            mixer.play_stereo(line, start, period, [&lefts[..count], &rights[..count]]);
        }
        self.next_step = self.next_step.saturating_sub(end);
    }

    fn render_smooth(&mut self, sample: &Sample, frames: usize, line: usize, mixer: &mut Mixer) {
        let speed = self.rate_hz / f64::from(self.host_rate_hz);
        let mut block = [[0.0; BLOCK_FRAMES]; 2];
        let mut played = 0;
        while played < frames && self.recording.is_some() {
            let [left, right] = interpolate(self.position, speed, |at| self.frame(sample, at));
            let gain = self.advance(speed);
            block[0][played] = left * gain;
            block[1][played] = right * gain;
            played += 1;
        }
        mixer.follow(line, &block, played);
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
    voices: [Voice; VOICES],
}

impl Dac {
    pub fn new(recordings: Arc<[Sample]>, reconstruction: Reconstruction, rate_hz: u32) -> Self {
        prepare_interpolation();
        Self {
            recordings,
            reconstruction,
            voices: [Voice { rate_hz: RATES_HZ.0, host_rate_hz: rate_hz, ..Voice::default() };
                Self::VOICES],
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
                    length_frames: self.recordings.get(value as usize).map_or(0, Sample::frames)
                        as i64,
                    fade: None,
                    position: 0.0,
                    next_step: 0,
                    ..*voice
                }
            }
            PASSES => voice.passes = value.into(),
            POSITION => voice.position = value.into(),
            LOOP_START => voice.loop_start = value.into(),
            LOOP_END => voice.loop_end = value.into(),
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
                voice.render_stepped(sample, frames, line, mixer);
            } else {
                voice.render_smooth(sample, frames, line, mixer);
            }
        }
    }

    fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.recording.is_none())
    }
}
