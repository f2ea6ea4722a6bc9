//! The SN76496's one port, by voice.

use crate::chip::sn76496::{OFF, Sn76496, Variant};
use crate::driver::board::Board;
use crate::driver::setup::Setup;
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Device;
use crate::model::message::fold;

/// Three tones and the noise.
pub const VOICES: usize = 4;

/// It still rounds to ten bits.
const LONGEST_DIVISOR: f64 = 1023.49;
const LATCH: u32 = 0x80;
const ATTENUATION: u32 = 0x10;

/// SCI's table runs in quarter semitones from A2, and other keys are folded into it.
pub fn table_index(key: u8, bend_quarters: i32) -> i32 {
    4 * (fold(key.into(), 45..=119, 12) - 45) + bend_quarters
}

pub fn tabled_divisor(index: i32) -> u32 {
    (1016.76 * (f64::from(-index.clamp(0, 296)) / 48.0).exp2() + 0.45) as u32
}

pub struct TandyPort {
    pub board: Board<Sn76496>,
    variant: Variant,
    /// As last written, so that a repeat is left out.
    attenuations: [Option<u8>; MAX_VOICES],
}

impl TandyPort {
    pub const ANALOGUE: Analogue =
        Analogue { high_pass_hz: 20.0, ..Analogue::plain(0.17 / 32767.0) };
    pub fn new() -> Self {
        Self { board: Board::new(), variant: Variant::Sn76496, attenuations: [None; MAX_VOICES] }
    }

    pub fn reset(&mut self, setup: &Setup) {
        let variant = match setup.device {
            Device::Tandy => Variant::Ncr8496,
            Device::Ps1 => Variant::Ps1,
            _ => Variant::Sn76496,
        };
        self.variant = variant;
        self.board.install(setup.chips, || Sn76496::new(variant, setup.rate_hz));
        self.attenuations.fill(None);
        for voice in 0..VOICES * setup.chips {
            self.write_attenuation(voice, OFF);
        }
    }

    /// It moves up by octaves where the chip cannot go low enough.
    pub fn nearest_divisor(&self, hz: f64) -> u32 {
        let mut exact = (self.variant.clock_hz() / 32.0 / hz).min(f64::MAX);
        while exact > LONGEST_DIVISOR {
            exact /= 2.0;
        }
        ((exact + 0.5) as u32).max(1)
    }

    fn latch(&mut self, voice: usize, bits: u32) {
        self.board.write(voice, 0, LATCH | ((voice % VOICES) as u32) << 5 | bits);
    }

    pub fn write_divisor(&mut self, voice: usize, divisor: u32) {
        self.latch(voice, divisor & 15);
        self.board.write(voice, 0, divisor >> 4);
    }

    pub fn write_noise_control(&mut self, voice: usize, control: u8) {
        self.latch(voice, control.into());
    }

    #[inline]
    pub fn write_attenuation(&mut self, voice: usize, attenuation: u8) {
        if self.attenuations[voice].replace(attenuation) != Some(attenuation) {
            self.latch(voice, ATTENUATION | u32::from(attenuation));
        }
    }
}
