//! The OPL2's registers, by voice and operator.

use crate::chip::opl2::{
    CHANNELS, Card, LEFT_ONLY, MODULATOR_OFFSETS, RIGHT_ONLY, SAMPLE_RATE_HZ, register,
};
use crate::driver::board::Board;
use crate::model::bank::fm::{FmOperator, FmPatch};

pub const MODULATOR: usize = 0;
pub const CARRIER: usize = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Up,
    Down,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct FmPitch {
    /// The octave, from 0 to 7. Sierra's drivers also write 8, which is 0 with the key down.
    pub block: u8,
    pub f_number: u16,
}

impl FmPitch {
    /// Keeps to the blocks of Sierra's drivers, since key scaling depends on them.
    pub fn nearest(hz: f64) -> Self {
        const TOP_BLOCK: u8 = 7;
        const HALVINGS: [f64; 8] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125];
        let lowest_f_number = hz * (1_048_576.0 / SAMPLE_RATE_HZ);
        let doublings = (lowest_f_number as u32 / 686).checked_ilog2().map_or(0, |log| log + 1);
        let block = (doublings as u8).min(TOP_BLOCK);
        let mut f_number = lowest_f_number * HALVINGS[usize::from(block)];
        // What the chip cannot reach comes down by octaves.
        while f_number >= 1023.5 {
            f_number /= 2.0;
        }
        Self { block, f_number: (f_number + 0.5) as u16 }
    }

    /// What shares a register with the key.
    pub fn high_bits(self) -> u8 {
        self.block << 2 | (self.f_number >> 8) as u8
    }
}

pub struct FmPort {
    pub board: Board<Card>,
}

impl FmPort {
    fn write_channel(&mut self, voice: usize, register: u8, value: u8) {
        self.board.write(voice, u16::from(register) + (voice % CHANNELS) as u16, value);
    }

    pub fn write_operator(
        &mut self,
        voice: usize,
        operator: usize,
        register: impl Into<u16>,
        value: u8,
    ) {
        let offset = u16::from(MODULATOR_OFFSETS[voice % CHANNELS]) + 3 * operator as u16;
        self.board.write(voice, register.into() + offset, value);
    }

    /// Waveforms on, no note select, and shallow tremolo and vibrato.
    pub fn start_up(&mut self, first_voice: usize) {
        self.board.write(first_voice, register::TEST.into(), 0x20u8);
        self.board.write(first_voice, register::NOTE_SELECT.into(), 0u8);
        self.board.write(first_voice, register::MODES.into(), 0u8);
    }

    pub fn write_depths(&mut self, depths: u8) {
        for first_voice in self.board.first_voices() {
            self.board.write(first_voice, register::MODES.into(), depths);
        }
    }

    pub fn write_patch(&mut self, voice: usize, patch: &FmPatch) {
        for (index, operator) in patch.operators.iter().enumerate() {
            let levels = operator.key_scale_level << 6 | operator.total_level;
            self.write_operator(voice, index, register::CHARACTER, operator.character);
            self.write_operator(voice, index, register::LEVELS, levels);
            self.write_operator(voice, index, register::ATTACK_DECAY, operator.attack_decay);
            self.write_operator(voice, index, register::SUSTAIN_RELEASE, operator.sustain_release);
            self.write_operator(voice, index, register::WAVEFORM, operator.waveform);
        }
        self.write_connection(voice, patch);
    }

    fn write_connection(&mut self, voice: usize, patch: &FmPatch) {
        let connection = patch.feedback << 1 | u8::from(patch.additive);
        self.write_channel(voice, register::CONNECTION, connection);
    }

    /// All but the levels.
    pub fn write_changes(&mut self, voice: usize, old: &FmPatch, new: &FmPatch) {
        for (index, (old, new)) in old.operators.iter().zip(&new.operators).enumerate() {
            let registers = [
                (register::CHARACTER, old.character, new.character),
                (register::ATTACK_DECAY, old.attack_decay, new.attack_decay),
                (register::SUSTAIN_RELEASE, old.sustain_release, new.sustain_release),
                (register::WAVEFORM, old.waveform, new.waveform),
            ];
            for (register, _, value) in registers.into_iter().filter(|(_, old, new)| old != new) {
                self.write_operator(voice, index, register, value);
            }
        }
        if (old.feedback, old.additive) != (new.feedback, new.additive) {
            self.write_connection(voice, new);
        }
    }

    /// `sides` are the left and right loudness, from 0 to 63.
    pub fn write_loudness(
        &mut self,
        voice: usize,
        index: usize,
        operator: &FmOperator,
        sides: [u32; 2],
    ) {
        let [left, right] =
            sides.map(|loudness| operator.key_scale_level << 6 | (63 - loudness.min(63) as u8));
        let levels = u16::from(register::LEVELS);
        if left == right {
            self.write_operator(voice, index, levels, left);
        } else {
            self.write_operator(voice, index, levels | LEFT_ONLY, left);
            self.write_operator(voice, index, levels | RIGHT_ONLY, right);
        }
    }

    /// A release rate of 0 never fades, so the fastest one is forced. The patch and the pitch are lost.
    pub fn silence(&mut self, voice: usize) {
        for operator in [MODULATOR, CARRIER] {
            self.write_operator(voice, operator, register::SUSTAIN_RELEASE, 0xFF);
        }
        self.write_pitch(voice, FmPitch { block: 7, f_number: 0 }, Key::Up);
    }

    pub fn write_low_bits(&mut self, voice: usize, pitch: FmPitch) {
        self.write_channel(voice, register::F_NUMBER, pitch.f_number as u8);
    }

    pub fn write_pitch(&mut self, voice: usize, pitch: FmPitch, key: Key) {
        let key_bit = u8::from(key == Key::Down) << 5;
        self.write_low_bits(voice, pitch);
        self.write_channel(voice, register::KEY_AND_BLOCK, key_bit | pitch.high_bits());
    }
}
