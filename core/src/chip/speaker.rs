//! The PC speaker: channel 2 of the 8253 timer in square-wave mode, gated by port 61h.
//!
//! ```text
//! 43  control byte: holds the output high until a count arrives, then restarts the wave
//! 42  count C (both bytes at once here): 1,193,182 / C Hz, where 0 means 65,536
//! 40  count of channel 0, whose interrupt starts a one-shot again
//! 61  bit 0 runs the timer; bit 1 lets it through to the speaker
//! ```
//!
//! As a one-shot, channel 2 makes a pulse of its count in each period of channel 0. That is how games
//! got other widths than a half.

use super::{Chip, Square};
use crate::dsp::{Mixer, Time, cycle_time, time_of};

pub const TIMER_HZ: f64 = 14_318_180.0 / 12.0;
pub const PERIOD: u16 = 0x40;
pub const COUNT: u16 = 0x42;
pub const CONTROL: u16 = 0x43;
pub const GATE: u16 = 0x61;
pub const SQUARE_WAVE: u32 = 0xB6;
pub const ONE_SHOT: u32 = 0xB0;

pub struct Speaker {
    clock_time: Time,
    count: Time,
    period: Time,
    is_one_shot: bool,
    awaiting_count: bool,
    gate: u32,
    square: Square,
}

impl Speaker {
    pub fn new(rate_hz: u32) -> Self {
        let clock_time = cycle_time(TIMER_HZ, rate_hz);
        Self {
            clock_time,
            count: 65536,
            period: 65536,
            is_one_shot: false,
            awaiting_count: true,
            gate: 0,
            square: Square::default(),
        }
    }

    /// An odd count spends its spare clock high.
    fn half_cycle(&self, high: bool) -> Time {
        let clocks = match (self.is_one_shot, high) {
            (false, _) => (self.count + Time::from(high)) / 2,
            (true, true) => self.count,
            (true, false) => self.period.saturating_sub(self.count).max(1),
        };
        clocks * self.clock_time
    }

    fn restart(&mut self) {
        self.square = Square { next_edge: self.half_cycle(true), high: true };
    }
}

impl Chip for Speaker {
    const VOICES: usize = 1;

    fn write(&mut self, port: u16, value: u32) {
        match port {
            CONTROL => {
                self.is_one_shot = value == ONE_SHOT;
                self.awaiting_count = true;
            }
            PERIOD => self.period = value.into(),
            COUNT => {
                self.count = if value as u16 == 0 { 65536 } else { (value as u16).into() };
                if std::mem::take(&mut self.awaiting_count) {
                    self.restart();
                }
            }
            _ => {
                if std::mem::replace(&mut self.gate, value) & 1 == 0 {
                    self.restart();
                }
            }
        }
    }

    fn render(&mut self, frames: usize, voice: usize, mixer: &mut Mixer) {
        let end = time_of(frames);
        if self.is_silent() || self.gate & 1 == 0 || self.awaiting_count {
            return mixer.set_level(voice, 0, [f32::from(!self.is_silent()); 2]);
        }
        let longer_half = self.half_cycle(true).max(self.half_cycle(false));
        if longer_half < time_of(1) {
            return mixer.set_level(voice, 0, [0.5; 2]);
        }
        mixer.set_level(voice, 0, [self.square.high.into(); 2]);
        while self.square.next_edge < end {
            self.square.high = !self.square.high;
            mixer.set_level(voice, self.square.next_edge, [self.square.high.into(); 2]);
            self.square.next_edge += self.half_cycle(self.square.high);
        }
        self.square.next_edge -= end;
    }

    fn is_silent(&self) -> bool {
        self.gate & 2 == 0
    }
}
