//! The firmware's pitches, which are in 256ths of a semitone, and its glides.

use crate::model::message::fold;

pub const SEMITONE: i32 = 256;
pub const OCTAVE: i32 = 12 * SEMITONE;
/// The chip's clock makes it so much sharper than Yamaha's tables.
pub const CLOCK_SHARPNESS: i32 = 492;
/// The chip's lowest note, and how many it has.
pub const LOWEST_KEY: i32 = 13;
pub const KEY_COUNT: i32 = 96;

/// Brings it among MIDI's keys by octaves.
pub fn folded(pitch: i32) -> i32 {
    fold(pitch, 0..=128 * SEMITONE - 1, OCTAVE)
}

/// For registers 28h and 30h. What the chip cannot reach is moved by octaves.
pub fn key_code_and_fraction(pitch: i32) -> [u8; 2] {
    let note = fold((pitch >> 8) - LOWEST_KEY, 0..=KEY_COUNT - 1, 12) as u8;
    let semitone = note % 12;
    [(note / 12) << 4 | (semitone + semitone / 3), pitch as u8]
}

#[derive(Clone, Copy, Default)]
pub struct Glide {
    pub pitch: i32,
    pub target: i32,
    /// For each tick, before the glide time has its say; 0 once it has arrived.
    stride: i32,
}

impl Glide {
    pub fn at(pitch: i32) -> Self {
        Self { pitch, target: pitch, stride: 0 }
    }

    pub fn between(pitch: i32, target: i32) -> Self {
        let stride = (target - pitch) >> 9;
        Self { pitch, target, stride: if stride == 0 { 1 } else { stride } }
    }

    /// It stays where it has got to.
    pub fn halt(&mut self) {
        self.stride = 0;
    }

    /// Even one that was halted jumps to its target.
    pub fn finish(&mut self) {
        *self = Self::at(self.target);
    }

    pub fn step(&mut self, time: u8) {
        let speed = match time / 4 {
            0 => 255,
            short @ ..=12 => 256u16.div_ceil(u16::from(short) + 1).into(),
            long => 32 - i32::from(long),
        };
        self.pitch += self.stride * speed;
        if self.stride != 0 && (self.pitch - self.target) * self.stride.signum() >= 0 {
            self.finish();
        }
    }
}
