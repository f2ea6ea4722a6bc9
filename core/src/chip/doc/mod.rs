//! Ensoniq ES5503 "DOC", as in the Apple IIgs: 32 wavetable oscillators on 64 KiB of memory.
//!
//! ```text
//! 00+n 20+n  frequency, low and high
//! 40+n       volume, linear
//! 80+n       table address, high byte
//! A0+n       cccc-mmh  output channel, mode, halted
//! C0+n       -btttrrr  bank, table size, resolution
//! E1         twice the number of the last oscillator that is scanned
//! ```
//!
//! A zero byte halts an oscillator in every mode. Partners (2k and 2k+1) are one voice here.

#[cfg(target_arch = "x86_64")]
mod vector;

use std::sync::Arc;

use super::{Chip, NTSC_CLOCK_HZ};
use crate::dsp::{Converter, Mixer, RUN_SAMPLES, Run, cycle_time, widest};
use crate::model::bank::iigs::{SECOND_BANK, WaveRam};

pub const FREQUENCY_LOW: u16 = 0x00;
pub const FREQUENCY_HIGH: u16 = 0x20;
pub const VOLUME: u16 = 0x40;
pub const PAGE: u16 = 0x80;
pub const CONTROL: u16 = 0xA0;
pub const SIZE: u16 = 0xC0;
pub const ENABLED: u16 = 0xE1;
pub const HALTED: u8 = 1;

const OSCILLATORS: usize = 32;
const PAIRS: usize = OSCILLATORS / 2;

/// Each oscillator takes eight clocks, and two more slots go to refresh.
pub fn scan_rate_hz(oscillators: usize) -> f64 {
    2.0 * NTSC_CLOCK_HZ / 8.0 / (oscillators + 2) as f64
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    FreeRun,
    OneShot,
    SyncOrAm,
    Swap,
}

#[derive(Clone, Copy, Default)]
struct Oscillator {
    frequency: u32,
    volume: i32,
    page: usize,
    bank: usize,
    size: u32,
    resolution: u32,
    mode: Mode,
    right: bool,
    running: bool,
    resting: bool,
    accumulator: u32,
}

/// The middle of a byte's range.
const SILENCE: u8 = 0x80;

/// What ended an oscillator's pass through its table.
#[derive(PartialEq)]
enum End {
    Table,
    ZeroByte,
}

impl Oscillator {
    fn table(&self) -> usize {
        self.bank << 16 | self.page >> self.size << (self.size + 8)
    }

    fn scan(&mut self, ram: &WaveRam) -> (u8, Option<End>) {
        let span = 1 << (17 + self.resolution);
        let offset = (self.accumulator % span) >> (9 + self.resolution - self.size);
        let byte = ram[(self.table() + offset as usize) % ram.len()];
        let next = self.accumulator % span + self.frequency;
        self.accumulator = next % span;
        (byte, if byte == 0 { Some(End::ZeroByte) } else { (next >= span).then_some(End::Table) })
    }

    /// Adds a whole run of an oscillator that affects no other.
    #[inline(always)]
    fn run_alone(&mut self, ram: &WaveRam, wanted: usize, out: &mut Run) {
        // At the top of a word the accumulator wraps by itself.
        let up = 15 - self.resolution;
        let down = 24 - self.size;
        let position = self.accumulator << up;
        let step = self.frequency << up;
        let table = self.table();
        let scans_left =
            (!position).checked_div(step).map_or(usize::MAX, |scans| scans as usize + 1);
        let scans = if self.mode == Mode::OneShot { scans_left.min(wanted) } else { wanted };
        self.running = self.mode != Mode::OneShot || scans_left > wanted;
        #[cfg(target_arch = "x86_64")]
        if self.size == 0
            && let Some(page) = ram[table % ram.len()..].first_chunk()
            && vector::try_add(page, &vector::Sweep { position, step, scans }, self.volume, out)
        {
            self.accumulator = position.wrapping_add(step.wrapping_mul(scans as u32)) >> up;
            return;
        }
        // Only the fetching goes a scan at a time.
        let mut bytes = [SILENCE; RUN_SAMPLES];
        let mut reached = position;
        for byte in &mut bytes[..scans] {
            *byte = ram[(table + (reached >> down) as usize) % ram.len()];
            reached = reached.wrapping_add(step);
        }
        if bytes.iter().fold(u8::MAX, |least, &byte| least.min(byte)) == 0 {
            let played = bytes.iter().take_while(|&&byte| byte != 0).count();
            bytes[played..].fill(SILENCE);
            reached = position.wrapping_add(step.wrapping_mul(played as u32));
            self.running = false;
        }
        for (sample, byte) in out.iter_mut().zip(bytes) {
            *sample += (i32::from(byte) - i32::from(SILENCE)) * self.volume;
        }
        self.accumulator = reached >> up;
    }

    fn start(&mut self) {
        self.running = true;
        self.resting = false;
        self.accumulator = 0;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wiring {
    /// A stock IIgs.
    Mono,
    /// A stereo card, which uses the lowest channel bit.
    Stereo,
}

pub struct Doc {
    ram: Arc<WaveRam>,
    oscillators: [Oscillator; OSCILLATORS],
    enabled: usize,
    stereo: bool,
    rate_hz: u32,
    converter: Converter,
    runs: [[Run; 2]; PAIRS],
}

impl Doc {
    pub fn new(ram: Arc<WaveRam>, wiring: Wiring, rate_hz: u32) -> Self {
        Self {
            ram,
            oscillators: Default::default(),
            enabled: OSCILLATORS,
            stereo: wiring == Wiring::Stereo,
            rate_hz,
            converter: Converter::new(cycle_time(scan_rate_hz(OSCILLATORS), rate_hz)),
            runs: [[[0; RUN_SAMPLES]; 2]; PAIRS],
        }
    }

    pub fn set_ram(&mut self, ram: Arc<WaveRam>) {
        self.ram = ram;
    }

    /// Makes `scans` samples, and returns a bit for each pair that may have sounded.
    #[inline(always)]
    pub(super) fn run(&mut self, scans: usize) -> u16 {
        let mut sounding = 0;
        let mut linked = 0u32;
        for (pair, oscillators) in self.oscillators.chunks(2).enumerate() {
            if oscillators.iter().any(|oscillator| oscillator.running) {
                sounding |= 1 << pair;
                self.runs[pair][0] = [0; _];
                if self.stereo {
                    self.runs[pair][1] = [0; _];
                }
                let odd_links = matches!(oscillators[1].mode, Mode::SyncOrAm | Mode::Swap);
                let even_links = oscillators[0].running
                    && matches!(oscillators[0].mode, Mode::SyncOrAm | Mode::Swap);
                if odd_links || even_links || oscillators[1].resting || 2 * pair + 2 >= self.enabled
                {
                    linked |= 3 << (2 * pair);
                }
                if oscillators[1].mode == Mode::SyncOrAm {
                    linked |= 12u32.wrapping_shl(2 * pair as u32);
                }
            }
        }
        for (index, oscillator) in self.oscillators.iter_mut().enumerate() {
            if oscillator.running && linked >> index & 1 == 0 {
                let side = usize::from(self.stereo && oscillator.right);
                oscillator.run_alone(&self.ram, scans, &mut self.runs[index / 2][side]);
            }
        }
        for scan in 0..if linked == 0 { 0 } else { scans } {
            // Taken first, so that a partner started during this scan waits for the next.
            let mut waiting = linked;
            let mut due = 0u32;
            while waiting != 0 {
                let index = waiting.trailing_zeros() as usize;
                due |= u32::from(self.oscillators[index].running && index < self.enabled) << index;
                waiting &= waiting - 1;
            }
            while due != 0 {
                self.scan_linked(due.trailing_zeros() as usize, scan);
                due &= due - 1;
            }
        }
        sounding
    }

    fn scan_linked(&mut self, index: usize, scan: usize) {
        if std::mem::take(&mut self.oscillators[index].resting) {
            return;
        }
        let (byte, end) = self.oscillators[index].scan(&self.ram);
        let Oscillator { mode, volume, right, .. } = self.oscillators[index];
        let even = index.is_multiple_of(2);
        let partner = index ^ 1;
        if byte != 0 && mode == Mode::SyncOrAm && !even {
            if let Some(above) = self.oscillators.get_mut(index + 1) {
                above.volume = byte.into();
            }
        } else if byte != 0 {
            // The last oscillator is held through the two refresh slots as well.
            let slots = if index + 1 == self.enabled { 3 } else { 1 };
            self.runs[index / 2][usize::from(self.stereo && right)][scan] +=
                (i32::from(byte) - 128) * volume * slots;
        }
        match (mode, end) {
            (_, None) | (Mode::FreeRun, Some(End::Table)) => {}
            (Mode::SyncOrAm, Some(End::Table)) if even => self.oscillators[partner].accumulator = 0,
            (Mode::SyncOrAm, Some(End::Table)) => {}
            (Mode::Swap, _) => {
                self.oscillators[index].running = false;
                self.oscillators[partner].start();
                // Handing over at the end of a table costs one scan of silence, as a zero byte does.
                self.oscillators[partner].resting = byte != 0;
            }
            _ if even && self.oscillators[partner].mode == Mode::Swap => {
                self.oscillators[index].start()
            }
            _ => self.oscillators[index].running = false,
        }
    }

    #[cfg(test)]
    pub(super) fn output(&self, pair: usize) -> &Run {
        &self.runs[pair][0]
    }
}

impl Chip for Doc {
    const VOICES: usize = PAIRS;

    fn write(&mut self, register: u16, value: u32) {
        let oscillator = &mut self.oscillators[usize::from(register) % OSCILLATORS];
        let value = value & 0xFF;
        match register & 0xE0 {
            FREQUENCY_LOW => oscillator.frequency = oscillator.frequency & 0xFF00 | value,
            FREQUENCY_HIGH => oscillator.frequency = oscillator.frequency & 0xFF | value << 8,
            VOLUME => oscillator.volume = value as i32,
            PAGE => oscillator.page = value as usize,
            SIZE => {
                oscillator.bank = usize::from(value as u8 & SECOND_BANK != 0);
                oscillator.size = value >> 3 & 7;
                oscillator.resolution = value & 7;
            }
            CONTROL => {
                let modes = [Mode::FreeRun, Mode::OneShot, Mode::SyncOrAm, Mode::Swap];
                oscillator.mode = modes[value as usize >> 1 & 3];
                oscillator.right = value & 0x10 != 0;
                if value as u8 & HALTED != 0 {
                    oscillator.running = false;
                } else if !oscillator.running {
                    oscillator.start();
                }
            }
            _ if register == ENABLED => {
                self.enabled = (value as usize >> 1) % OSCILLATORS + 1;
                self.converter.period = cycle_time(scan_rate_hz(self.enabled), self.rate_hz);
            }
            _ => {}
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        while let Some(mut batch) = self.converter.next_batch(frames) {
            let scans = batch.samples;
            let sounding = widest(
                #[inline(always)]
                || self.run(scans),
            );
            let right = usize::from(self.stereo);
            let runs = self.runs.iter().enumerate().filter(|(pair, _)| sounding >> pair & 1 != 0);
            let runs = runs.map(|(pair, runs)| (first_voice + pair, [&runs[0], &runs[right]]));
            mixer.gather(&mut batch, 0..scans, first_voice..first_voice + PAIRS, runs, |sum| sum);
            mixer.hold(&batch, &mut self.converter);
        }
    }

    fn is_silent(&self) -> bool {
        self.oscillators.iter().all(|oscillator| !oscillator.running)
    }
}
