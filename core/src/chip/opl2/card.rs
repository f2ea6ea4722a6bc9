//! A sound card: one OPL2, or two for stereo, each with its DAC, behind a slow bus.

use super::bits::bits;
use super::channel_of_operator;
use super::{CHANNELS, MOST_TOGETHER, Opl2, SAMPLE_RATE_HZ};
use crate::chip::Chip;
use crate::chip::yamaha::floating_point_dac;
use crate::dsp::Batch;
use crate::dsp::{Converter, Mixer, cycle_time};
use arrayvec::ArrayVec;
use std::ops::Range;

/// Added to the number of an operator's register to write to one chip of a stereo card.
pub const LEFT_ONLY: u16 = 0x100;
pub const RIGHT_ONLY: u16 = 0x200;

const QUEUE_WRITES: usize = 512;
/// A key that moves twice between samples is never seen to move. On a real card the bus is too
/// slow for that, so such a write waits this long, and those behind it with it.
const KEY_GAP_SAMPLES: usize = 2;

pub struct Card {
    chips: [Opl2; 2],
    stereo: bool,
    /// One bit for each channel that differs between the two chips. The right one runs only those.
    differing: u16,
    converter: Converter,
    queue: [(u16, u8); QUEUE_WRITES],
    queue_start: usize,
    queued: usize,
    /// For each channel, samples until its key may move again.
    key_waits: [usize; CHANNELS],
}

impl Card {
    pub fn new(stereo: bool, rate_hz: u32) -> Self {
        Self {
            chips: Default::default(),
            stereo,
            differing: 0,
            converter: Converter::new(cycle_time(SAMPLE_RATE_HZ, rate_hz)),
            queue: [(0, 0); QUEUE_WRITES],
            queue_start: 0,
            queued: 0,
            key_waits: [0; CHANNELS],
        }
    }

    /// How far a channel's envelopes have fallen, from 1 to 0. No real driver could ask this.
    pub fn loudness(&self, channel: usize) -> f32 {
        let chip = &self.chips[0];
        if chip.resting >> channel & 1 != 0 {
            return 0.0;
        }
        let channel = &chip.channels[channel];
        let [modulator, carrier] =
            channel.operators.each_ref().map(|operator| operator.loudness(chip.tables));
        if channel.additive { carrier.max(modulator) } else { carrier }
    }

    /// The channel whose key this write would move.
    fn key_moved(&self, (register, value): (u16, u8)) -> Option<usize> {
        let channel = usize::from(register as u8).checked_sub(0xB0)?;
        (self.chips[0].channels.get(channel)?.key != (value & 0x20 != 0)).then_some(channel)
    }

    /// The right chip takes up a channel from the left, which has been playing it for both.
    fn part_ways(&mut self, register: u8) {
        let [left, right] = &mut self.chips;
        let Some(channel) =
            channel_of_operator(register).filter(|channel| self.differing >> channel & 1 == 0)
        else {
            return;
        };
        left.disturb(1 << channel);
        right.disturb(1 << channel);
        right.channels[channel] = left.channels[channel];
        self.differing |= 1 << channel;
    }

    /// Runs cards that keep the same time, through the whole of a batch.
    fn fill(cards: &mut [Self], batch: &mut Batch, first_voice: usize, mixer: &mut Mixer) {
        let mut done = 0;
        while done < batch.samples {
            let wanted = cards.iter_mut().map(Self::drain).fold(batch.samples - done, usize::min);
            let mut chips = ArrayVec::<_, MOST_TOGETHER>::new();
            for Self { chips: [left, right], stereo, differing, .. } in cards.iter_mut() {
                right.running = *differing;
                chips.push(left);
                if *stereo {
                    chips.push(right);
                }
            }
            let samples = Opl2::run_together(&mut chips, wanted);
            drop(chips);
            for (index, card) in cards.iter_mut().enumerate() {
                card.deliver(batch, done..done + samples, first_voice + index * CHANNELS, mixer);
            }
            done += samples;
        }
        for card in cards {
            card.rejoin();
        }
    }

    /// Adds the run that has just been made to a span of the batch.
    fn deliver(
        &mut self,
        batch: &mut Batch,
        span: Range<usize>,
        first_voice: usize,
        mixer: &mut Mixer,
    ) {
        for wait in &mut self.key_waits {
            *wait = wait.saturating_sub(span.len());
        }
        // Both chips get the same keys, so their silences agree.
        let [left, right] = &self.chips;
        let runs = left.outputs().map(|(index, run)| {
            let other =
                if self.differing >> index & 1 != 0 { &right.outputs.0[index] } else { run };
            (first_voice + index, [run, other])
        });
        mixer.gather(batch, span, first_voice..first_voice + CHANNELS, runs, floating_point_dac);
    }

    /// The right chip leaves to the left one each channel that has become the same in both.
    fn rejoin(&mut self) {
        let [left, right] = &self.chips;
        for index in bits(self.differing) {
            if left.channels[index] == right.channels[index] {
                self.differing &= !(1 << index);
            }
        }
    }

    fn apply_oldest(&mut self) {
        let oldest = self.queue[self.queue_start];
        self.queue_start = (self.queue_start + 1) % QUEUE_WRITES;
        self.queued -= 1;
        self.apply(oldest);
    }

    fn apply(&mut self, (register, value): (u16, u8)) {
        if let Some(channel) = self.key_moved((register, value)) {
            self.key_waits[channel] = KEY_GAP_SAMPLES;
        }
        if register & (LEFT_ONLY | RIGHT_ONLY) != 0 && self.stereo {
            self.part_ways(register as u8);
        }
        if register & RIGHT_ONLY == 0 {
            self.chips[0].write(register as u8, value);
        }
        if register & LEFT_ONLY == 0 && self.stereo {
            self.chips[1].write(register as u8, value);
        }
    }

    /// How many samples a write must wait.
    fn wait_for(&self, write: (u16, u8)) -> usize {
        self.key_moved(write).map_or(0, |channel| self.key_waits[channel])
    }

    /// Applies the writes that may go now, and says how many samples the next must wait.
    fn drain(&mut self) -> usize {
        while self.queued > 0 {
            match self.wait_for(self.queue[self.queue_start]) {
                0 => self.apply_oldest(),
                wait => return wait,
            }
        }
        usize::MAX
    }
}

impl Chip for Card {
    const VOICES: usize = CHANNELS;

    fn write(&mut self, register: u16, value: u32) {
        let write = (register, value as u8);
        if self.queued == 0 && self.wait_for(write) == 0 {
            return self.apply(write);
        }
        if self.queued == QUEUE_WRITES {
            self.apply_oldest();
        }
        self.queue[(self.queue_start + self.queued) % QUEUE_WRITES] = write;
        self.queued += 1;
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        while let Some(mut batch) = self.converter.next_batch(frames) {
            Self::fill(std::slice::from_mut(self), &mut batch, first_voice, mixer);
            mixer.hold(&batch, &mut self.converter);
        }
    }

    /// They keep the same time, so the first one's converter does for all.
    fn render_all(cards: &mut [Self], frames: usize, mixer: &mut Mixer) {
        while let Some(mut batch) = cards[0].converter.next_batch(frames) {
            Self::fill(cards, &mut batch, 0, mixer);
            mixer.hold(&batch, &mut cards[0].converter);
        }
    }

    fn is_silent(&self) -> bool {
        self.queued == 0 && self.chips[0].is_silent()
    }
}
