//! The Game Blaster's two SAA1099s, by voice.

use crate::chip::Chip;
use crate::chip::saa1099::{
    self, AMPLITUDE, CONTROL, ENVELOPE, FREQUENCY, NOISE_ENABLE, NOISE_RATE, OCTAVE, Saa1099,
    TONE_ENABLE,
};
use crate::driver::board::Board;
use crate::driver::setup::Setup;
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;

pub const VOICES: usize = 2 * Saa1099::VOICES;

/// Frequency values, in quarter semitones from A.
#[rustfmt::skip]
const VALUES: [u8; 48] = [
      3,  10,  17,  24,  31,  38,  46,  51,  58,  64,  71,  77,  83,  89,  95, 101,
    107, 113, 119, 124, 130, 135, 141, 146, 151, 156, 162, 167, 172, 177, 182, 186,
    191, 196, 200, 205, 209, 213, 217, 222, 226, 230, 234, 238, 242, 246, 250, 253,
];

/// A pitch is 256 times the octave plus the value. This one is so many quarter semitones above
/// the lowest A.
pub fn tabled_pitch(quarters: i32) -> i32 {
    256 * quarters.div_euclid(48) + i32::from(VALUES[quarters.rem_euclid(48) as usize])
}

/// The nearest pitch that the chip has.
pub fn nearest_pitch(hz: f64) -> i32 {
    let lowest_hz = saa1099::CLOCK_HZ / 512.0 / 511.0;
    let octave = (hz / lowest_hz).log2().floor();
    let value = 511.0 - saa1099::CLOCK_HZ / 512.0 * octave.exp2() / hz;
    256 * octave.clamp(0.0, 7.0) as i32 + value.round().min(255.0) as i32
}

pub struct CmsPort {
    pub board: Board<Saa1099>,
    /// Two voices share each octave register.
    octaves: [u8; MAX_VOICES],
}

impl CmsPort {
    pub fn new() -> Self {
        Self { board: Board::new(), octaves: [0; MAX_VOICES] }
    }

    pub fn reset(&mut self, setup: &Setup) {
        const ALL_TONES: u8 = 0x3F;
        const RESET: u8 = 2;
        const SOUND_ON: u8 = 1;
        self.board.install(2 * setup.chips, || Saa1099::new(setup.rate_hz));
        self.octaves.fill(0);
        for first in self.board.first_voices() {
            self.board.write(first, TONE_ENABLE, ALL_TONES);
            self.board.write(first, CONTROL, RESET);
            self.board.write(first, CONTROL, SOUND_ON);
        }
    }

    pub fn analogue(hardware: &Hardware) -> Analogue {
        Analogue {
            high_pass_hz: 20.0,
            width: hardware.stereo_width,
            ..Analogue::plain(0.13 / 15.0)
        }
    }

    pub fn write_pitch(&mut self, voice: usize, pitch: i32) {
        let channel = (voice % Saa1099::VOICES) as u16;
        self.octaves[voice] = (pitch >> 8).clamp(0, 7) as u8;
        let octave_pair = self.octaves[voice | 1] << 4 | self.octaves[voice & !1];
        self.board.write(voice, FREQUENCY + channel, pitch as u8);
        self.board.write(voice, OCTAVE + channel / 2, octave_pair);
    }

    /// Changes some bits of a register that voices share, if they differ.
    fn write_bits(&mut self, voice: usize, register: u16, mask: u8, bits: u8) {
        let old = self.board.chip_of(voice).0.written(register);
        let new = old & !mask | bits & mask;
        if new != old {
            self.board.write(voice, register, new);
        }
    }

    pub fn write_enables(&mut self, voice: usize, has_tone: bool, has_noise: bool) {
        let channel = voice % Saa1099::VOICES;
        self.write_bits(voice, TONE_ENABLE, 1 << channel, u8::from(has_tone) << channel);
        self.write_bits(voice, NOISE_ENABLE, 1 << channel, u8::from(has_noise) << channel);
    }

    /// Each group of three voices has one noise rate, and one envelope.
    pub fn write_group(&mut self, voice: usize, noise_rate: u8, envelope: u8) {
        let group = voice % Saa1099::VOICES / 3;
        self.write_bits(voice, NOISE_RATE, 3 << (4 * group), noise_rate << (4 * group));
        self.write_bits(voice, ENVELOPE + group as u16, 0xFF, envelope);
    }

    pub fn write_amplitude(&mut self, voice: usize, [left, right]: [u32; 2]) {
        self.board.write(voice, AMPLITUDE + (voice % Saa1099::VOICES) as u16, right << 4 | left);
    }
}
