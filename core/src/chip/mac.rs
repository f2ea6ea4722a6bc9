//! The Macintosh has no sound chip: Sierra's driver mixes four voices into 8 bits at 11,127 Hz.
//!
//! That mixer is given registers here so that it can stand where a chip does.
//!
//! ```text
//! 00+10n  start address: writing it starts the voice     03+10n  step, in 65,536ths
//! 01+10n  last address that is played                    04+10n  volume, 0 to 64
//! 02+10n  length of the loop, or 0 for none              05+10n  stop
//! 40      level of the mix, in eighths
//! ```

use std::sync::Arc;

use super::Chip;
use crate::dsp::{Converter, Mixer, RUN_SAMPLES, cycle_time};
use crate::model::Hardware;

const SAMPLE_RATE_HZ: f64 = 11_127.0;
/// The rate that Sierra's steps seem to have been worked out for.
const NOMINAL_RATE_HZ: f64 = 11_000.0;
pub const START: u16 = 0;
pub const LAST: u16 = 1;
pub const LOOP_LENGTH: u16 = 2;
pub const STEP: u16 = 3;
pub const VOLUME: u16 = 4;
pub const STOP: u16 = 5;
pub const MIX_LEVEL: u16 = 0x40;

/// How a generation of the driver scales a sample by a volume.
#[derive(Clone, Copy)]
pub enum Scaling {
    /// By 64ths, to the nearest; 63 counts as unity.
    Sci0,
    /// By 63rds, rounding down.
    Sci1,
}

#[derive(Clone, Copy, Default)]
struct Voice {
    /// In 65,536ths of a sample, as are `loop_length` and `step`.
    position: u64,
    last: u64,
    loop_length: u64,
    step: u64,
    volume: i32,
    running: bool,
}

pub struct MacMixer {
    memory: Arc<[i8]>,
    scaling: Scaling,
    voices: [Voice; 4],
    mix_eighths: i32,
    converter: Converter,
}

impl MacMixer {
    pub fn rate_hz(hardware: &Hardware) -> f64 {
        if hardware.mac_in_tune { NOMINAL_RATE_HZ } else { SAMPLE_RATE_HZ }
    }

    pub fn new(memory: Arc<[i8]>, scaling: Scaling, mixer_hz: f64, rate_hz: u32) -> Self {
        let converter = Converter::new(cycle_time(mixer_hz, rate_hz));
        Self { memory, scaling, voices: Default::default(), mix_eighths: 8, converter }
    }

    pub fn set_memory(&mut self, memory: Arc<[i8]>) {
        self.memory = memory;
    }

    /// For when the wave that a voice is reading has moved.
    pub fn relocate(&mut self, voice: usize, bytes: isize) {
        let position = &mut self.voices[voice].position;
        *position = position.saturating_add_signed((bytes as i64) << 16);
    }

    pub fn is_running(&self, voice: usize) -> bool {
        self.voices[voice].running
    }
}

impl Voice {
    fn next(&mut self, memory: &[i8], scaling: Scaling) -> i32 {
        if self.position >> 16 > self.last {
            let over = self.position - ((self.last + 1) << 16);
            match over.checked_rem(self.loop_length) {
                Some(into) => {
                    self.position =
                        (((self.last + 1) << 16) + into).saturating_sub(self.loop_length)
                }
                None => self.running = false,
            }
        }
        if !self.running {
            return 0;
        }
        let sample = i32::from(memory.get((self.position >> 16) as usize).copied().unwrap_or(0));
        self.position += self.step;
        match scaling {
            Scaling::Sci0 if self.volume >= 63 => sample,
            Scaling::Sci0 => (sample * self.volume + 32) >> 6,
            Scaling::Sci1 => (sample * self.volume).div_euclid(63),
        }
    }
}

impl Chip for MacMixer {
    const VOICES: usize = 4;

    fn write(&mut self, register: u16, value: u32) {
        let Some(voice) = self.voices.get_mut(usize::from(register >> 4)) else {
            self.mix_eighths = value.min(8) as i32;
            return;
        };
        let value = u64::from(value);
        match register & 15 {
            START => {
                voice.position = value << 16;
                voice.running = true;
            }
            LAST => voice.last = value,
            LOOP_LENGTH => voice.loop_length = value << 16,
            STEP => voice.step = value,
            VOLUME => voice.volume = value.min(64) as i32,
            _ => voice.running = false,
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        let mut runs = [[0; RUN_SAMPLES]; 4];
        while let Some(mut batch) = self.converter.next_batch(frames) {
            let samples = batch.samples;
            for (voice, run) in self.voices.iter_mut().zip(&mut runs) {
                run[..samples].fill_with(|| voice.next(&self.memory, self.scaling));
            }
            let sounding =
                runs.iter().enumerate().map(|(index, run)| (first_voice + index, [run; 2]));
            let clip = |sum: i32| (sum * self.mix_eighths / 8).clamp(-128, 127);
            mixer.gather(&mut batch, 0..samples, first_voice..first_voice + 4, sounding, clip);
            mixer.hold(&batch, &mut self.converter);
        }
    }

    fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| !voice.running)
    }
}
