//! Philips SAA1099, two of which make a Game Blaster: six stereo squares with noise.
//!
//! ```text
//! 00..05  rrrrllll  amplitude, right and left
//! 08..0D  frequency value v: a half cycle is (511 − v) × 2^(8 − octave) clocks
//! 10..12  -ooo-ooo  octaves of an odd and an even channel
//! 14 15   tone enable, noise enable: a bit for each channel
//! 16      --rr--rr  noise rates of channels 3 to 5 and 0 to 2
//! 18 19   o-xrsssi  envelope: on, external clock, three bits, shape, right side inverted
//! 1C      ------rs  reset the generators, sound on
//! ```
//!
//! Sierra's drivers use neither noise nor envelopes. An envelope acts on the last channel of its
//! group, as the data sheet has it; its external clock is not wired. With neither tone nor noise, that
//! channel plays the envelope itself.

use super::{Chip, NTSC_CLOCK_HZ, Square};
use crate::dsp::{Mixer, Time, cycle_time, time_of};

pub const CLOCK_HZ: f64 = 2.0 * NTSC_CLOCK_HZ;
pub const AMPLITUDE: u16 = 0x00;
pub const FREQUENCY: u16 = 0x08;
pub const OCTAVE: u16 = 0x10;
pub const TONE_ENABLE: u16 = 0x14;
pub const CONTROL: u16 = 0x1C;
pub const NOISE_ENABLE: u16 = 0x15;
pub const NOISE_RATE: u16 = 0x16;
pub const ENVELOPE: u16 = 0x18;

/// Three channels share a noise generator and an envelope.
#[derive(Clone, Copy, Default)]
struct Group {
    tones: [Square; 3],
    next_noise: Time,
    /// Inverted, so that it starts as all ones.
    noise: u32,
    envelope_step: u8,
}

pub struct Saa1099 {
    clock_time: Time,
    registers: [u8; 32],
    groups: [Group; 2],
}

impl Saa1099 {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            clock_time: cycle_time(CLOCK_HZ, rate_hz),
            registers: [0; 32],
            groups: Default::default(),
        }
    }

    fn register(&self, base: u16, index: usize) -> u8 {
        self.registers[usize::from(base) + index]
    }

    /// As last written. A driver keeps such a copy, since the chip cannot be read.
    pub fn written(&self, register: u16) -> u8 {
        self.register(register, 0)
    }

    fn half_cycle(&self, channel: usize) -> Time {
        let octave = self.register(OCTAVE, channel / 2) >> (4 * (channel % 2)) & 7;
        ((511 - Time::from(self.register(FREQUENCY, channel))) << (8 - octave)) * self.clock_time
    }

    /// The envelope's left and right levels, in sixteenths.
    fn envelope(&self, group: usize) -> [f32; 2] {
        let control = self.register(ENVELOPE, group);
        let step = self.groups[group].envelope_step;
        let triangle = if step & 16 == 0 { step & 15 } else { !step & 15 };
        let level = match control >> 1 & 7 {
            _ if control & 0x80 == 0 => return [16.0; 2],
            1 => 15,
            2 if step < 16 => 15 - step,
            3 => !step & 15,
            4 if step < 32 => triangle,
            5 => triangle,
            6 if step < 16 => step,
            7 => step & 15,
            _ => 0,
        };
        let mask = if control & 0x10 != 0 { 14 } else { 15 };
        [level, if control & 1 != 0 { 15 - level } else { level }]
            .map(|level| (level & mask).into())
    }

    fn level(&self, channel: usize) -> [f32; 2] {
        let group = &self.groups[channel / 3];
        let enabled = |register| self.register(register, 0) >> channel & 1 != 0;
        let high = group.tones[channel % 3].high;
        let noise_high = group.noise & 1 == 0;
        let share = match (enabled(TONE_ENABLE), enabled(NOISE_ENABLE)) {
            _ if self.register(CONTROL, 0) & 1 == 0 => 0.0,
            (true, true) if high && noise_high => 0.5,
            (true, _) => high.into(),
            (false, false) if channel % 3 == 2 => {
                f32::from(self.register(ENVELOPE, channel / 3) >> 7)
            }
            (false, noise) => (noise && noise_high).into(),
        };
        let envelope = if channel % 3 == 2 { self.envelope(channel / 3) } else { [16.0; 2] };
        let amplitude = self.register(AMPLITUDE, channel);
        [0, 1].map(|side| f32::from(amplitude >> (4 * side) & 15) * share * envelope[side] / 16.0)
    }

    /// Runs a group edge by edge, since noise and envelope tie its channels together.
    fn render_group(
        &mut self,
        index: usize,
        end: Time,
        mut output: impl FnMut(usize, Time, [f32; 2]),
    ) {
        let rate = self.register(NOISE_RATE, 0) >> (4 * index) & 3;
        let noisy = self.register(NOISE_ENABLE, 0) >> (3 * index) & 7 != 0;
        let enveloped = self.register(ENVELOPE, index) & 0xA0 == 0x80;
        let half_cycles = [0, 1, 2].map(|tone| self.half_cycle(3 * index + tone));
        let noise_period = if rate == 3 { half_cycles[0] } else { (256 << rate) * self.clock_time };
        loop {
            let group = &mut self.groups[index];
            let edges = group.tones.map(|tone| tone.next_edge);
            let time =
                edges.into_iter().fold(if noisy { group.next_noise } else { end }, Time::min);
            if time >= end {
                break;
            }
            let mut changed = 0;
            if noisy && group.next_noise == time {
                group.noise = group.noise << 1 | !(group.noise >> 17 ^ group.noise >> 10) & 1;
                group.next_noise = time + noise_period;
                changed = 0b111;
            }
            for tone in (0..3).filter(|&tone| edges[tone] == time) {
                group.tones[tone] =
                    Square { next_edge: time + half_cycles[tone], high: !group.tones[tone].high };
                changed |= 1 << tone;
                if tone == 1 && enveloped {
                    group.envelope_step =
                        if group.envelope_step == 63 { 32 } else { group.envelope_step + 1 };
                    changed |= 0b100;
                }
            }
            for channel in
                (0..3).filter(|tone| changed >> tone & 1 != 0).map(|tone| 3 * index + tone)
            {
                output(channel, time, self.level(channel));
            }
        }
        let group = &mut self.groups[index];
        for tone in &mut group.tones {
            tone.next_edge -= end;
        }
        group.next_noise = group.next_noise.saturating_sub(end);
    }
}

impl Chip for Saa1099 {
    const VOICES: usize = 6;

    fn write(&mut self, register: u16, value: u32) {
        self.registers[usize::from(register & 31)] = value as u8;
        match register {
            CONTROL if value & 2 != 0 => self.groups = Default::default(),
            0x18 | 0x19 => self.groups[usize::from(register - ENVELOPE)].envelope_step = 0,
            _ => {}
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        let mut output = |channel, time, level| mixer.set_level(first_voice + channel, time, level);
        for channel in 0..Self::VOICES {
            output(channel, 0, self.level(channel));
        }
        for group in 0..2 {
            self.render_group(group, time_of(frames), &mut output);
        }
    }

    fn is_silent(&self) -> bool {
        self.registers[..Self::VOICES] == [0; Self::VOICES]
    }
}
