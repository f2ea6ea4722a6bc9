//! A YM2164 with its stereo DAC, behind a processor that does one thing at a time.

use arraydeque::ArrayDeque;

use super::{CHANNELS, Opp, SAMPLE_RATE_HZ};
use crate::chip::Chip;
use crate::chip::yamaha::floating_point_dac;
use crate::dsp::{Converter, Mixer, RUN_SAMPLES, cycle_time};

/// It is no register. The writes behind it wait for so many samples.
pub const WAIT: u16 = 0x100;

/// Enough for two chords of eight notes, each with its instrument.
const QUEUE_WRITES: usize = 1024;

pub struct Card {
    chip: Opp,
    converter: Converter,
    queue: ArrayDeque<(u16, u8), QUEUE_WRITES>,
    wait_samples: usize,
}

impl Card {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            chip: Opp::default(),
            converter: Converter::new(cycle_time(SAMPLE_RATE_HZ, rate_hz)),
            queue: ArrayDeque::new(),
            wait_samples: 0,
        }
    }

    /// From 1 to 0. The firmware could not ask this.
    pub fn loudness(&self, channel: usize) -> f32 {
        self.chip.channels[channel].loudness()
    }

    /// Since it was switched on.
    pub fn samples(&self) -> u64 {
        self.chip.sample
    }

    fn apply_oldest(&mut self) {
        match self.queue.pop_front() {
            Some((WAIT, samples)) => self.wait_samples = samples.into(),
            Some((register, value)) => self.chip.write(register as u8, value),
            None => {}
        }
    }

    fn drain(&mut self) {
        while self.wait_samples == 0 && !self.queue.is_empty() {
            self.apply_oldest();
        }
    }

    /// Runs to the end of the block, or until [`Self::samples`] is `stop_sample`, in which case it
    /// returns true and is to be called again.
    pub fn render_until(
        &mut self,
        stop_sample: u64,
        frames: usize,
        first_voice: usize,
        mixer: &mut Mixer,
    ) -> bool {
        while self.samples() < stop_sample {
            let to_stop = (stop_sample - self.samples()).min(RUN_SAMPLES as u64) as usize;
            let most = if self.wait_samples > 0 { to_stop.min(self.wait_samples) } else { to_stop };
            let Some(mut batch) = self.converter.next_batch_of(most, frames) else { return false };

            let samples = batch.samples;
            let runs = self
                .chip
                .run(samples)
                .iter()
                .map(|index| (first_voice + index, self.chip.sides(index)));
            mixer.gather(
                &mut batch,
                0..samples,
                first_voice..first_voice + CHANNELS,
                runs,
                floating_point_dac,
            );
            mixer.hold(&batch, &mut self.converter);

            self.wait_samples = self.wait_samples.saturating_sub(samples);
            self.drain();
        }
        true
    }
}

impl Chip for Card {
    const VOICES: usize = CHANNELS;

    fn write(&mut self, register: u16, value: u32) {
        if self.queue.is_full() {
            self.apply_oldest();
        }
        self.queue.push_back((register, value as u8)).ok();
        self.drain();
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        self.render_until(u64::MAX, frames, first_voice, mixer);
    }

    fn is_silent(&self) -> bool {
        self.queue.is_empty() && self.chip.is_silent()
    }
}
