//! Yamaha YM3812 (OPL2): nine channels of two-operator FM at 49,715.9 Hz.
//!
//! Exact, sample for sample, against vectors from a core that follows die photographs. Left out
//! are the timers, speech mode, and the real chip's one-sample delays in applying A0 and B0.
//!
//! ```text
//! 01     --w-----  allow waveform selection
//! 08     -n------  note select
//! 20+op  tvskmmmm  tremolo, vibrato, sustain, key-scale rate, multiplier
//! 40+op  kkllllll  key-scale level, total level
//! 60+op  aaaadddd  attack rate, decay rate
//! 80+op  ssssrrrr  sustain level, release rate
//! A0+ch  ffffffff  F-number, low
//! B0+ch  --kbbbff  key on, block, F-number, high
//! BD     tvrBSTCH  deep tremolo, deep vibrato, rhythm mode, five drum keys
//! C0+ch  ----fffa  feedback, additive
//! E0+op  ------ww  waveform
//! ```

mod bits;
mod card;
mod channel;
mod course;
mod envelope;
mod feedback;
mod operator;
mod rate;
pub mod register;
mod rhythm;
mod run;
mod tables;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vector;

use crate::model::MAX_CHIPS;
use bits::bits;

pub use card::{Card, LEFT_ONLY, RIGHT_ONLY};
use channel::Channel;

use course::Run;
use operator::Lfo;
use rhythm::Rhythm;
use tables::{TABLES, Tables};

use crate::dsp::{Aligned, RUN_SAMPLES};

pub const CHANNELS: usize = 9;
pub const SAMPLE_RATE_HZ: f64 = super::NTSC_CLOCK_HZ / 72.0;
/// The register offset of each channel's modulator; its carrier is 3 higher.
pub const MODULATOR_OFFSETS: [u8; CHANNELS] = [0, 1, 2, 8, 9, 10, 16, 17, 18];

const RHYTHM_MODE: u8 = 0x20;
/// Both chips of every stereo card.
const MOST_TOGETHER: usize = 2 * MAX_CHIPS;

const ALL_CHANNELS: u16 = (1 << CHANNELS) - 1;

fn channel_of_operator(register: u8) -> Option<usize> {
    let group = usize::from(register >> 3 & 3);
    let slot = usize::from(register & 7);
    (group < 3 && slot < 6).then_some(3 * group + slot % 3)
}

/// The chip itself, at its own rate.
#[derive(Clone)]
pub struct Opl2 {
    tables: &'static Tables,
    channels: [Channel; CHANNELS],
    waveforms_allowed: bool,
    note_select: bool,
    /// Register BD, and its tremolo depth, which applies one sample late.
    modes: u8,
    deep_tremolo: bool,
    rhythm: Rhythm,
    sample_count: u64,
    /// As it stood in the last run.
    lfo: Lfo,
    /// One bit for each channel whose pitch is out of date, and for each whose other derived values
    /// are too.
    detuned: u16,
    stale: u16,
    /// One bit for each channel whose output may not be all zeros.
    sounding: u16,
    /// One bit for each channel that is run. The others stand still.
    running: u16,
    /// One bit for each channel that has died away, and is left behind until it is next needed.
    resting: u16,
    /// One bit for each channel that has been written to. The others rest, and are as new.
    used: u16,
    /// One bit for each channel whose modulator is left to [`feedback`] in this run.
    looped: u16,
    outputs: Aligned<[Run; CHANNELS]>,
}

impl Default for Opl2 {
    fn default() -> Self {
        Self {
            tables: &TABLES,
            channels: Default::default(),
            waveforms_allowed: false,
            note_select: false,
            modes: 0,
            deep_tremolo: false,
            rhythm: Rhythm::default(),
            sample_count: 0,
            lfo: Lfo::default(),
            detuned: 0,
            stale: 0,
            sounding: 0,
            running: ALL_CHANNELS,
            looped: 0,
            resting: ALL_CHANNELS,
            used: 0,
            outputs: Aligned([[0; RUN_SAMPLES]; CHANNELS]),
        }
    }
}

impl Opl2 {
    /// Writes a register at once.
    pub fn write(&mut self, register: u8, value: u8) {
        let index = usize::from(register & 15);
        match register {
            0x01 => self.waveforms_allowed = value & 0x20 != 0,
            0x08 => {
                self.disturb(self.used);
                self.note_select = value & 0x40 != 0;
            }
            0xBD => {
                self.disturb(if value & RHYTHM_MODE != 0 { ALL_CHANNELS } else { self.used });
                self.modes = value;
            }
            0xA0..=0xA8 => {
                // Nothing but the pitch depends on the low six bits.
                let old = self.channels[index].f_number;
                if (old as u8 ^ value) < 64 {
                    self.detune(1 << index);
                } else {
                    self.disturb(1 << index);
                }
                self.channels[index].f_number = old & 0x300 | u32::from(value);
            }
            // Sierra's drivers write this with every bend, and it seldom changes.
            0xB0..=0xB8 if value & 0x3F == self.channels[index].key_and_block() => {}
            0xB0..=0xB8 => {
                self.disturb(1 << index);
                self.channels[index].set_key_and_block(value);
            }
            0xC0..=0xC8 => {
                self.disturb(1 << index);
                self.channels[index].feedback = u32::from(value >> 1 & 7);
                self.channels[index].additive = value & 1 != 0;
            }
            0xE0.. if !self.waveforms_allowed => {}
            0x20..=0x9F | 0xE0.. => {
                if let Some(channel) = channel_of_operator(register) {
                    self.disturb(1 << channel);
                    self.channels[channel].operators[usize::from(register & 7) / 3]
                        .write(register & 0xE0, value);
                }
            }
            _ => {}
        }
    }

    /// Comes before any change to a set of channels.
    #[inline]
    fn disturb(&mut self, channels: u16) {
        self.detune(channels);
        self.stale |= channels;
    }

    /// The same for a change to nothing but their pitch.
    #[inline(always)]
    fn detune(&mut self, channels: u16) {
        if self.resting & channels != 0 {
            self.wake(channels);
        }
        self.detuned |= channels;
    }

    #[cold]
    fn wake(&mut self, channels: u16) {
        for index in bits(self.resting & channels) {
            self.channels[index].catch_up(self.tables, self.sample_count);
        }
        self.resting &= !channels;
        self.used |= channels;
    }

    fn has_rhythm(&self) -> bool {
        self.modes & RHYTHM_MODE != 0
    }

    fn awake(&self) -> u16 {
        self.running & !self.resting
    }

    /// The last run of each channel that made a sound, before the DAC.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, &Run)> + Clone {
        let drums = if self.has_rhythm() { 0b1_1000_0000 } else { 0 };
        bits(self.sounding | drums).map(|index| (index, &self.outputs.0[index]))
    }

    fn is_silent(&self) -> bool {
        let heard = |Channel { operators: [modulator, carrier], additive, .. }: &Channel| {
            carrier.is_heard() || *additive && modulator.is_heard()
        };
        self.stale == 0 && !bits(self.awake()).any(|index| heard(&self.channels[index]))
    }
}
