//! Instruments of the Apple IIgs Note Synthesizer.

use std::sync::Arc;

/// With all 32 oscillators running.
pub const SCAN_RATE_HZ: f64 = 26_320.18;

/// What a IIgs has for waves.
pub const BANK_BYTES: usize = 0x10000;
/// The bit of the size register that chooses the second 64 KiB.
pub const SECOND_BANK: u8 = 0x40;

/// All that the DOC can address. A IIgs has only the first bank, which thus appears twice.
pub type WaveRam = [u8; 2 * BANK_BYTES];

/// What is missing from either bank is zeros.
pub fn wave_ram(first: &[u8], second: &[u8]) -> Arc<WaveRam> {
    let mut ram = vec![0; 2 * BANK_BYTES];
    for (bank, bytes) in ram.chunks_mut(BANK_BYTES).zip([first, second]) {
        let length = bytes.len().min(BANK_BYTES);
        bank[..length].copy_from_slice(&bytes[..length]);
    }
    Arc::<[u8]>::from(ram).try_into().expect("it has that length")
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Segment {
    /// From 0 to 127, in units of 0.376 dB.
    pub target: u8,
    /// In 256ths of a unit for each update; 0 sustains.
    pub step: u16,
}

/// One oscillator's settings for the keys below `top_key`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WaveEntry {
    pub top_key: u8,
    /// Values for the DOC's address, size and control registers.
    pub page: u8,
    pub size: u8,
    pub control: u8,
    /// In 256ths of a semitone.
    pub relative_pitch: i16,
}

impl WaveEntry {
    pub fn table(&self) -> std::ops::Range<usize> {
        let length = 256 << (self.size >> 3 & 7);
        let bank = if self.size & SECOND_BANK == 0 { 0 } else { BANK_BYTES };
        let start = bank + usize::from(self.page) * 256 / length * length;
        start..start + length
    }

    /// How fast the table is read at a frequency register value.
    pub fn bytes_per_second(&self, frequency: u32) -> f64 {
        SCAN_RATE_HZ * f64::from(frequency)
            / f64::from(1 << (9 + (self.size & 7) - (self.size >> 3 & 7)))
    }
}

#[derive(Clone, Debug, Default)]
pub struct IigsInstrument {
    pub envelope: [Segment; 8],
    pub release_segment: usize,
    pub vibrato_depth: u8,
    pub vibrato_speed: u8,
    /// The entries of the even and of the odd oscillator; neither list is empty.
    pub waves: [Vec<WaveEntry>; 2],
}

impl IigsInstrument {
    pub fn waves_for(&self, note: u8) -> [WaveEntry; 2] {
        self.waves.each_ref().map(|list| {
            list.iter()
                .find(|wave| note < wave.top_key)
                .or(list.last())
                .copied()
                .unwrap_or_default()
        })
    }
}

#[derive(Clone, Debug)]
pub struct IigsBank {
    pub ram: Arc<WaveRam>,
    pub instruments: Vec<IigsInstrument>,
    /// The instrument for each program. The last is also a channel's default.
    pub programs: [u8; 128],
    /// For channel 10 under Live rules.
    pub drums: Vec<IigsDrum>,
}

#[derive(Clone, Copy, Debug)]
pub struct IigsDrum {
    pub key: u8,
    pub instrument: u8,
    pub played_key: u8,
}

/// The frequency register for a pitch in 256ths of a semitone.
pub fn frequency(pitch: i32) -> u32 {
    let pitch = pitch & 0x7FFE;
    (20_905.466 * (f64::from(pitch % 3072) / 3072.0).exp2()) as u32 >> (10 - pitch / 3072)
}
