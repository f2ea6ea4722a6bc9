//! A voice, as writes to the YM2164. A `channel` counts on through the copies of the chip.

use super::pitch::key_code_and_fraction;
use crate::chip::opp::register::{self, OPERATOR_OFFSETS};
use crate::chip::opp::{CHANNELS, Card, WAIT};
use crate::driver::board::Board;
use crate::dsp::Analogue;
use crate::model::Hardware;
use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::VoiceField;

/// The order of their registers.
const OPERATORS: [usize; 4] = [0, 2, 1, 3];
/// A step every 17 samples, which is 345 dB a second.
const RAMP_INTERVAL: u8 = 16;
pub const FASTEST_RELEASE: u8 = 15;
pub const BOTH_SIDES: u8 = register::LEFT | register::RIGHT;

#[derive(Clone, Copy, PartialEq)]
pub enum Ramp {
    Off,
    On,
}

/// The unit is quiet, so it is raised by 9 dB. The filter is what recordings of a Music Feature suggest.
pub fn analogue(hardware: &Hardware) -> Analogue {
    let filter = hardware.output_filter.then_some((3500.0, std::f64::consts::FRAC_1_SQRT_2));
    Analogue { second_order_low_pass: filter, ..Analogue::plain(2.82 / 32768.0) }
}

pub struct Port {
    pub board: Board<Card>,
}

impl Port {
    /// To the chip that has the channel.
    pub fn write(&mut self, channel: usize, register: u8, value: u8) {
        self.board.write(channel, register.into(), value);
    }

    pub fn write_channel(&mut self, channel: usize, register: u8, value: u8) {
        self.write(channel, register + (channel % CHANNELS) as u8, value);
    }

    fn write_operators(&mut self, channel: usize, register: u8, value: impl Fn(usize) -> u8) {
        for operator in OPERATORS {
            self.write_channel(channel, register + OPERATOR_OFFSETS[operator], value(operator));
        }
    }

    pub fn wait(&mut self, channel: usize, samples: u8) {
        self.board.write(channel, WAIT, samples);
    }

    pub fn switch_on(&mut self, chips: usize, rate_hz: u32) {
        self.board.install(chips, || Card::new(rate_hz));
        for channel in 0..self.board.voice_count() {
            self.write_channel(channel, register::RAMP_INTERVAL, RAMP_INTERVAL);
        }
    }

    /// `operators` are as a voice has them.
    pub fn write_keys(&mut self, channel: usize, operators: u8) {
        self.write(channel, register::KEYS, operators | (channel % CHANNELS) as u8);
    }

    pub fn write_pitch(&mut self, channel: usize, pitch: i32) {
        let [key_code, fraction] = key_code_and_fraction(pitch);
        self.write_channel(channel, register::KEY_CODE, key_code);
        self.write_channel(channel, register::KEY_FRACTION, fraction);
    }

    /// The multipliers, detunes and decays.
    pub fn write_operators_of(&mut self, channel: usize, voice: &Fb01Voice) {
        for (register, index) in
            [(register::MULTIPLIER, 0), (register::FIRST_DECAY, 2), (register::SECOND_DECAY, 3)]
        {
            self.write_operators(channel, register, |operator| {
                voice.register_bytes(operator)[index]
            });
        }
    }

    pub fn write_attacks(&mut self, channel: usize, voice: &Fb01Voice) {
        self.write_operators(channel, register::ATTACK, |operator| {
            voice.register_bytes(operator)[1]
        });
    }

    /// With the sustain levels. `forced_bits` are set in each release rate.
    pub fn write_releases(&mut self, channel: usize, voice: &Fb01Voice, forced_bits: u8) {
        self.write_operators(channel, register::SUSTAIN_RELEASE, |operator| {
            voice.register_bytes(operator)[4] | forced_bits
        });
    }

    pub fn write_levels(&mut self, channel: usize, levels: [u8; 4], ramp: Ramp) {
        if ramp == Ramp::On {
            // The chip takes up the level that a ramp starts from only when it makes a sample.
            self.wait(channel, 1);
        }
        let ramp_bit = if ramp == Ramp::On { register::RAMP } else { 0 };
        self.write_operators(channel, register::TOTAL_LEVEL, |operator| {
            levels[operator] | ramp_bit
        });
    }

    pub fn write_connection(&mut self, channel: usize, voice: &Fb01Voice, sides: u8) {
        self.write_channel(channel, register::CONNECTION, sides | voice.connection_bits());
    }

    /// The chip has one LFO, so this is for all its channels.
    pub fn write_lfo(&mut self, channel: usize, field: VoiceField, value: u8) {
        match field {
            VoiceField::LfoRate => self.write(channel, register::LFO_RATE, value & !1),
            VoiceField::TremoloDepth => self.write(channel, register::LFO_DEPTH, value),
            VoiceField::VibratoDepth => {
                self.write(channel, register::LFO_DEPTH, register::PITCH_DEPTH | value)
            }
            _ => self.write(channel, register::LFO_WAVE, value),
        }
    }

    pub fn restart_lfo(&mut self, channel: usize) {
        self.write(channel, register::TEST, register::LFO_RESET);
        self.write(channel, register::TEST, 0);
    }
}

/// What a voice can load into the LFO, in the order of the settings.
pub const LFO_FIELDS: [VoiceField; 4] =
    [VoiceField::LfoRate, VoiceField::TremoloDepth, VoiceField::VibratoDepth, VoiceField::LfoWave];
