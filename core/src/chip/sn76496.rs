//! Texas Instruments SN76496 (PCjr) and its NCR 8496 clone (Tandy): three squares and noise.
//!
//! The chip has one port, so the register number of a write is ignored.
//!
//! ```text
//! 1rrrdddd  select register r and set its low four bits
//! 0-dddddd  set a divisor's high six bits, or any other register's low four
//! r = 0 2 4    tone divisor N: clock / 32 N, where 0 acts as 1024
//! r = 1 3 5 7  attenuation, 2 dB a step; 15 is off
//! r = 6        -wrr: white or periodic; shift rate, where 3 follows the third tone
//! ```

use super::{Chip, NTSC_CLOCK_HZ, Square};
use crate::dsp::{Edges, MOST_FLIPS, Mixer, Pattern, Time, cycle_time, time_of, widest};

pub const NOISE: usize = 3;
pub const OFF: u8 = 15;
/// The frequency of a tone with divisor 1.
pub const TOP_HZ: f64 = NTSC_CLOCK_HZ / 32.0;

const GAINS: [u16; 16] = [
    32767, 26028, 20675, 16422, 13045, 10362, 8231, 6538, 5193, 4125, 3277, 2603, 2067, 1642, 1304,
    0,
];
const WHITE: u16 = 4;

/// In so few shifts, no new bit reaches a tap of either noise ring.
pub(super) const MOST_SHIFTS: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    Sn76496,
    Ncr8496,
    /// The PS/1 Audio Card's. Its noise is taken to be the NCR's.
    Ps1,
}

impl Variant {
    /// The PS/1's is that of DOSBox, and has not been checked on a card.
    pub fn clock_hz(self) -> f64 {
        if self == Self::Ps1 { 4_000_000.0 } else { NTSC_CLOCK_HZ }
    }

    pub(super) fn noise_seed(self) -> u32 {
        if self == Self::Sn76496 { 0x10000 } else { 0x8000 }
    }

    /// Up to [`MOST_SHIFTS`] steps at once.
    pub(super) fn shift_noise(self, ring: u32, white: bool, shifts: u32) -> u32 {
        let entering = match (self, white) {
            (Self::Sn76496, true) => ring >> 2 ^ ring >> 3,
            (Self::Sn76496, false) => ring >> 2,
            (_, true) => !(ring >> 1 ^ ring >> 5),
            (_, false) => ring >> 1,
        };
        (ring >> shifts) | ((entering % (1 << shifts)) * ((2 * self.noise_seed()) >> shifts))
    }
}

pub struct Sn76496 {
    variant: Variant,
    /// The counters step at a sixteenth of the clock.
    count_time: Time,
    registers: [u16; 8],
    selected: usize,
    /// What the registers come to, for each voice.
    half_cycles: [Time; 4],
    gains: [f32; 4],
    squares: [Square; 4],
    ring: u32,
}

impl Sn76496 {
    pub fn new(variant: Variant, rate_hz: u32) -> Self {
        let mut chip = Self {
            variant,
            count_time: cycle_time(variant.clock_hz() / 16.0, rate_hz),
            registers: [0, 15, 0, 15, 0, 15, 0, 15],
            selected: 0,
            half_cycles: [0; _],
            gains: [0.0; _],
            squares: Default::default(),
            ring: variant.noise_seed(),
        };
        chip.half_cycles = std::array::from_fn(|voice| chip.half_cycle(voice));
        chip
    }

    fn half_cycle(&self, voice: usize) -> Time {
        let counts = match (voice, self.registers[2 * voice]) {
            (NOISE, control) if control & 3 == 3 => return self.half_cycle(2),
            (NOISE, control) => 16 << (control & 3),
            (_, 0) => 1024,
            (_, divisor) => divisor,
        };
        Time::from(counts) * self.count_time
    }

    fn gain(&self, voice: usize) -> f32 {
        let gain = f32::from(GAINS[usize::from(self.registers[2 * voice + 1])]);
        if self.variant == Variant::Ncr8496 { -gain } else { gain }
    }

    #[inline(always)]
    fn render_tone(&mut self, voice: usize, end: Time, line: usize, mixer: &mut Mixer) {
        let half_cycle = self.half_cycles[voice];
        let gain = self.gains[voice];
        let was_high = self.squares[voice].high;
        let (start, count) = self.squares[voice].run(half_cycle, end);
        if gain == 0.0 || half_cycle < time_of(1) {
            // Of a tone above half the host's rate, only the mean is left.
            return mixer.set_level(line, 0, [gain * 0.5; 2]);
        }
        mixer.set_level(line, 0, [gain * f32::from(was_high); 2]);
        let edges = Edges { start, period: half_cycle, pattern: Pattern::Regular(count) };
        mixer.toggle(line, edges, [gain * f32::from(!was_high); 2]);
    }

    /// Moves the noise on by at most 64 shifts. Gives a bit for each that changes its output.
    #[inline(always)]
    fn shift_noise(&mut self, shifts: u32) -> u64 {
        let white = self.registers[6] & WHITE != 0;
        let mut flips = 0;
        let mut done = 0;
        while done < shifts {
            // The ring's low bits are its next outputs.
            let count = MOST_SHIFTS.min(shifts - done);
            flips |= u64::from((self.ring ^ self.ring >> 1) % (1 << count)) << done;
            self.ring = self.variant.shift_noise(self.ring, white, count);
            done += count;
        }
        flips
    }

    #[inline(always)]
    fn render_noise(&mut self, end: Time, line: usize, mixer: &mut Mixer) {
        let period = 2 * self.half_cycles[NOISE];
        let gain = self.gains[NOISE];
        let (first, shifts) = self.squares[NOISE].run(period, end);
        mixer.set_level(line, 0, [gain * f32::from(self.ring & 1 != 0); 2]);
        for done in (0..shifts).step_by(MOST_FLIPS) {
            let other = gain * f32::from(self.ring & 1 == 0);
            let flips = self.shift_noise(MOST_FLIPS.min(shifts - done) as u32);
            if gain != 0.0 {
                let edges = Edges {
                    start: first + period * done as Time,
                    period,
                    pattern: Pattern::Flips(flips),
                };
                mixer.toggle(line, edges, [other; 2]);
            }
        }
    }
}

impl Chip for Sn76496 {
    const VOICES: usize = 4;

    fn write(&mut self, _port: u16, byte: u32) {
        let latch = byte & 0x80 != 0;
        let byte = byte as u16;
        if latch {
            self.selected = usize::from(byte >> 4 & 7);
        }
        let old = self.registers[self.selected];
        self.registers[self.selected] = match self.selected {
            0 | 2 | 4 if !latch => old & 15 | (byte & 63) << 4,
            _ => old & !15 | byte & 15,
        };
        let voice = self.selected / 2;
        if self.selected % 2 == 1 {
            self.gains[voice] = self.gain(voice);
            return;
        }
        self.half_cycles[voice] = self.half_cycle(voice);
        self.half_cycles[NOISE] = self.half_cycle(NOISE);
        if self.selected == 6 && (self.variant == Variant::Sn76496 || (old ^ byte) & WHITE != 0) {
            self.ring = self.variant.noise_seed();
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        widest(
            #[inline(always)]
            move || {
                for voice in 0..NOISE {
                    self.render_tone(voice, time_of(frames), first_voice + voice, mixer);
                }
                self.render_noise(time_of(frames), first_voice + NOISE, mixer);
            },
        );
    }

    fn is_silent(&self) -> bool {
        self.gains == [0.0; 4]
    }
}
