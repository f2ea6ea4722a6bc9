//! Lays waves out in the 64 KiB of the Apple IIgs's sound chip.

use std::sync::Arc;

use super::drums::RATE_HZ;
use crate::model::bank::iigs::{BANK_BYTES, WaveRam, wave_ram};
use crate::model::bank::iigs::{IigsInstrument, Segment, WaveEntry};

/// A 256-byte cycle needs an octave more than a 128-byte one, less the 3.5 cents it runs sharp.
pub const CONCERT_PITCH: i16 = 12 * 256 - 9;
/// The note that reads a table at the drums' rate.
pub const DRUM_NOTE: i32 = 45;
/// Bits of an oscillator's control register.
const ONE_SHOT: u8 = 2;
pub const RIGHT: u8 = 0x10;
const SILENCE: u8 = 0x80;

#[derive(Default)]
pub struct Ram(Vec<u8>);

impl Ram {
    /// A table must start on a multiple of its length, and must not hold a zero.
    pub fn add(&mut self, samples: &[i8], top_key: u8) -> WaveEntry {
        self.0.resize(self.0.len().next_multiple_of(samples.len()), SILENCE);
        let page = (self.0.len() / 256) as u8;
        let size = 9 * (samples.len() / 256).ilog2() as u8;
        self.0.extend(samples.iter().map(|&level| level as u8 ^ SILENCE));
        WaveEntry { top_key, page, size, control: 0, relative_pitch: 0 }
    }

    pub fn finish(mut self) -> Arc<WaveRam> {
        self.0.resize(BANK_BYTES, SILENCE);
        wave_ram(&self.0, &self.0)
    }
}

pub fn drum_instrument(samples: &[i8], ram: &mut Ram) -> IigsInstrument {
    let table = ram.add(samples, 127);
    // A halted oscillator does not free its generator, so the envelope must end by itself.
    let updates = (90.0 * samples.len() as f64 / RATE_HZ) as u16 + 1;
    let falling = [(127, 0x7F00), (119, 0x800 / updates), (0, 0x4000)];
    let mut drum = IigsInstrument {
        release_segment: 1,
        waves: [ONE_SHOT, ONE_SHOT | RIGHT].map(|control| vec![WaveEntry { control, ..table }]),
        ..IigsInstrument::default()
    };
    drum.envelope[..3].copy_from_slice(&falling.map(|(target, step)| Segment { target, step }));
    drum
}
