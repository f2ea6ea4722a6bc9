//! The Yamaha YM2164, "OPP": eight channels of four-operator FM. It is a YM2151 with a level ramp.
//!
//! | Register | Bits, from the top |
//! |---|---|
//! | 00+c | Interval of the level ramp |
//! | 08 | -, keys of operators 4, 3, 2, 1, channel (3) |
//! | 09 | Test. Bit 1 holds the LFO at its start |
//! | 0F | noise on, --, noise rate (5) |
//! | 18 | LFO rate |
//! | 19 | is the pitch depth and not the amplitude's, depth (7) |
//! | 1B | ------, LFO wave (2) |
//! | 20+c | right on, left on, feedback (3), algorithm (3) |
//! | 28+c | -, octave (3), note code (4) |
//! | 30+c | key fraction (6), -- |
//! | 38+c | -, pitch sensitivity (3), --, amplitude sensitivity (2) |
//! | 40+op | -, fine detune (3), multiplier (4) |
//! | 60+op | ramp, total level (7) |
//! | 80+op | key-scale rate (2), -, attack rate (5) |
//! | A0+op | tremolo on, --, first decay rate (5) |
//! | C0+op | coarse detune (2), -, second decay rate (5) |
//! | E0+op | sustain level (4), release rate (4) |
//!
//! Operators are counted in the order of the signal, and their registers lie in the order 1, 3, 2, 4.
//!
//! One trick makes it quick: an operator keeps its phase step, envelope rate and attenuation, and
//! works them out again only when something that they depend on has changed.

mod card;
mod channel;
mod envelope;
mod lfo;
mod noise;
mod operator;
mod pitch;
pub mod register;
mod tables;
#[cfg(test)]
mod tests;

pub use card::{Card, WAIT};
use channel::Channel;
use lfo::Lfo;
use noise::Noise;
use tables::{TABLES, Tables};

use crate::dsp::{RUN_SAMPLES, Run};
use crate::set::VoiceSet;

pub const CHANNELS: usize = 8;
const OPERATORS: usize = 4;
/// In the FB-01 and the Music Feature. Yamaha's tables assume 3.58 MHz.
pub const CLOCK_HZ: u32 = 4_000_000;
pub const SAMPLE_RATE_HZ: f64 = CLOCK_HZ as f64 / 64.0;
/// Its last operator can be heard as noise.
const LAST_CHANNEL: usize = CHANNELS - 1;

pub struct Opp {
    channels: [Channel; CHANNELS],
    lfo: Lfo,
    noise: Noise,
    /// Samples since reset.
    sample: u64,
    /// The others have died away, and their next key restarts all that has stood still.
    sounding: VoiceSet,
    /// Those with an envelope that may change its state without a step being due.
    unsettled: VoiceSet,
    /// Those with a level on its way to its register's.
    ramping: VoiceSet,
    ramp_intervals: [u8; CHANNELS],
    ramp_counters: [u8; CHANNELS],
    outputs: [Run<i16>; CHANNELS],
    tables: &'static Tables,
}

impl Default for Opp {
    fn default() -> Self {
        Self {
            channels: Default::default(),
            lfo: Lfo::default(),
            noise: Noise::default(),
            sample: 0,
            sounding: VoiceSet::EMPTY,
            unsettled: VoiceSet::EMPTY,
            ramping: VoiceSet::EMPTY,
            ramp_intervals: [0; CHANNELS],
            ramp_counters: [0; CHANNELS],
            outputs: [[0; RUN_SAMPLES]; CHANNELS],
            tables: &TABLES,
        }
    }
}

impl Opp {
    pub fn write(&mut self, address: u8, value: u8) {
        let index = usize::from(address) % CHANNELS;
        match address {
            ..register::KEYS => self.ramp_intervals[index] = value,
            register::KEYS => {
                let index = usize::from(value) % CHANNELS;
                self.channels[index].set_keys(value >> 3);
                self.sounding.insert(index);
                self.unsettled.insert(index);
            }
            register::TEST => self.lfo.hold(value & register::LFO_RESET != 0),
            register::NOISE => self.noise.write(value),
            register::LFO_RATE => self.lfo.set_rate(value),
            register::LFO_DEPTH => {
                self.lfo.set_depth(value);
                for channel in &mut self.channels {
                    channel.allow_vibrato(self.lfo.has_vibrato());
                }
            }
            register::LFO_WAVE => self.lfo.set_wave(value),
            register::CONNECTION.. => {
                self.channels[index].write(address, value);
                self.unsettled.insert(index);
                if self.channels[index].is_level_moving() {
                    self.ramping.insert(index);
                }
            }
            _ => {}
        }
    }

    pub fn is_silent(&self) -> bool {
        self.sounding.is_empty()
    }

    /// Makes at most a run, and says which channels may have been heard in it.
    pub fn run(&mut self, samples: usize) -> VoiceSet {
        if self.noise.is_heard {
            self.sounding.insert(LAST_CHANNEL);
        }
        let heard = self.sounding;
        for at in 0..samples.min(RUN_SAMPLES) {
            self.step_lfo();
            self.step_ramps();
            for index in heard {
                self.outputs[index][at] = self.channels[index].sample(self.tables);
            }
            if self.noise.is_heard {
                let last = &self.channels[LAST_CHANNEL];
                self.outputs[LAST_CHANNEL][at] =
                    last.with_noise(self.outputs[LAST_CHANNEL][at], &self.noise);
            }
            self.step_envelopes();
            self.noise.step();
            self.sample += 1;
        }

        self.sounding = heard.select(|index| !self.channels[index].has_died_away());
        heard
    }

    /// A channel's part of the last run, on the left and the right.
    pub fn sides(&self, channel: usize) -> [&Run<i16>; 2] {
        static SILENCE: Run<i16> = [0; RUN_SAMPLES];
        self.channels[channel]
            .sides
            .map(|is_on| if is_on { &self.outputs[channel] } else { &SILENCE })
    }

    /// The LFO works in rounds of eight samples. The chip takes its operators in turn, so a new
    /// value reaches some in the sample that latches it, and the rest in the next.
    fn step_lfo(&mut self) {
        match self.sample % 8 {
            3 => {
                self.lfo.latch_tremolo();
                self.pass_tremolo([1, 3]);
            }
            4 => self.pass_tremolo([0, 2]),
            6 => self.lfo.count(),
            7 => {
                self.lfo.latch_vibrato(&self.noise);
                self.pass_vibrato(&[3]);
                self.channels[LAST_CHANNEL].set_vibrato(1, self.lfo.vibrato);
            }
            0 => self.pass_vibrato(&[0, 1, 2]),
            _ => {}
        }
    }

    fn pass_tremolo(&mut self, operators: [usize; 2]) {
        for channel in &mut self.channels {
            for operator in operators {
                channel.operators[operator].set_tremolo(self.lfo.tremolo);
            }
        }
    }

    fn pass_vibrato(&mut self, operators: &[usize]) {
        for channel in &mut self.channels {
            for &operator in operators {
                channel.set_vibrato(operator, self.lfo.vibrato);
            }
        }
    }

    /// A channel's counter moves after its first operator has looked at it; the last channel's, after all have.
    fn step_ramps(&mut self) {
        let before = self.ramp_counters;
        for (counter, interval) in self.ramp_counters.iter_mut().zip(self.ramp_intervals) {
            *counter = if *counter == interval { 0 } else { counter.wrapping_add(1) };
        }
        for index in self.ramping {
            let channel = &mut self.channels[index];
            for (number, operator) in channel.operators.iter_mut().enumerate() {
                let looks_first = number == 0 || index == LAST_CHANNEL;
                let counter = if looks_first { before[index] } else { self.ramp_counters[index] };
                operator.move_level(counter == self.ramp_intervals[index]);
            }
            if !channel.is_level_moving() {
                self.ramping.remove(index);
            }
        }
    }

    fn step_envelopes(&mut self) {
        let beat = envelope::Beat::of_sample(self.sample);
        let unsettled = std::mem::take(&mut self.unsettled);
        let due = if beat.is_due() { self.sounding | unsettled } else { unsettled };
        for index in due {
            for operator in &mut self.channels[index].operators {
                if unsettled.contains(index) || operator.is_moved_by(beat) {
                    operator.step_envelope(beat);
                    if !operator.is_settled() {
                        self.unsettled.insert(index);
                    }
                }
            }
        }
    }
}
