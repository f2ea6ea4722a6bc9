//! A sound card: one OPL2, or two for stereo, each with its DAC, behind a slow bus.

use super::{CHANNELS, Opl2, SAMPLE_RATE_HZ, floating_point_dac};
use crate::chip::Chip;
use crate::dsp::{Converter, Mixer, cycle_time};

/// Added to a register's number to write to one chip of a stereo card.
pub const LEFT_ONLY: u16 = 0x100;
pub const RIGHT_ONLY: u16 = 0x200;

const QUEUE_WRITES: usize = 512;
/// A key that moves twice between samples is never seen to move. On a real card the bus is too
/// slow for that, so such a write waits this long, and those behind it with it.
const KEY_GAP_SAMPLES: usize = 2;

pub struct Card {
    chips: [Opl2; 2],
    stereo: bool,
    converter: Converter,
    queue: [(u16, u8); QUEUE_WRITES],
    queue_start: usize,
    queued: usize,
    /// For each channel, samples until its key may move again.
    key_waits: [usize; CHANNELS],
}

impl Card {
    pub fn stereo(rate_hz: u32) -> Self {
        Self { stereo: true, ..Self::mono(rate_hz) }
    }

    pub fn mono(rate_hz: u32) -> Self {
        Self {
            chips: Default::default(),
            stereo: false,
            converter: Converter::new(cycle_time(SAMPLE_RATE_HZ, rate_hz)),
            queue: [(0, 0); QUEUE_WRITES],
            queue_start: 0,
            queued: 0,
            key_waits: [0; CHANNELS],
        }
    }

    /// How far a channel's envelopes have fallen, from 1 to 0. No real driver could ask this.
    pub fn loudness(&self, channel: usize) -> f32 {
        let channel = &self.chips[0].channels[channel];
        let [modulator, carrier] = channel.operators.each_ref().map(|operator| operator.loudness());
        if channel.additive { carrier.max(modulator) } else { carrier }
    }

    /// The channel whose key this write would move.
    fn key_moved(&self, (register, value): (u16, u8)) -> Option<usize> {
        let channel = usize::from(register as u8).checked_sub(0xB0)?;
        (self.chips[0].channels.get(channel)?.key != (value & 0x20 != 0)).then_some(channel)
    }

    fn apply_oldest(&mut self) {
        let (register, value) = self.queue[self.queue_start];
        self.queue_start = (self.queue_start + 1) % QUEUE_WRITES;
        self.queued -= 1;
        if let Some(channel) = self.key_moved((register, value)) {
            self.key_waits[channel] = KEY_GAP_SAMPLES;
        }
        if register & RIGHT_ONLY == 0 {
            self.chips[0].write(register as u8, value);
        }
        if register & LEFT_ONLY == 0 && self.stereo {
            self.chips[1].write(register as u8, value);
        }
    }

    /// Applies the writes that may go now, and says how many samples the next must wait.
    fn drain(&mut self) -> usize {
        while self.queued > 0 {
            match self
                .key_moved(self.queue[self.queue_start])
                .map(|channel| self.key_waits[channel])
            {
                Some(wait @ 1..) => return wait,
                _ => self.apply_oldest(),
            }
        }
        usize::MAX
    }
}

impl Chip for Card {
    const VOICES: usize = CHANNELS;

    fn write(&mut self, register: u16, value: u32) {
        if self.queued == QUEUE_WRITES {
            self.apply_oldest();
        }
        self.queue[(self.queue_start + self.queued) % QUEUE_WRITES] = (register, value as u8);
        self.queued += 1;
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        let mut due = self.converter.samples_due(frames);
        while due > 0 {
            let wanted = due.min(self.drain());
            let samples = self.chips[0].run(wanted);
            if self.stereo {
                // Both chips get the same keys, so their runs and their silences agree.
                self.chips[1].run(samples);
            }
            let right = &self.chips[usize::from(self.stereo)].outputs;
            let runs = self.chips[0]
                .outputs()
                .map(|(index, left)| (first_voice + index, [left, &right[index]]));
            let voices = first_voice..first_voice + CHANNELS;
            mixer.convert(&mut self.converter, samples, voices, runs, floating_point_dac);
            for wait in &mut self.key_waits {
                *wait = wait.saturating_sub(samples);
            }
            due -= samples;
        }
        self.converter.end_block(frames);
    }

    fn is_silent(&self) -> bool {
        self.queued == 0 && self.chips[0].is_silent()
    }
}
