//! The Amiga's Paula: four channels of signed 8-bit samples, each byte held for one period.
//!
//! ```text
//! 096       DMACON: with bit 15 set, bits 0 to 3 start channels; with it clear they stop them
//! 0A0+10n   location in chip memory
//! 0A4+10n   length in words; 0 means 65,536
//! 0A6+10n   period in clocks; 0 means 65,536
//! 0A8+10n   volume, 0 to 64
//! ```
//!
//! Location and length are copied when a channel starts and again at each end, so values written
//! during play define the next pass. Channels 0 and 3 are on the left, 1 and 2 on the right.

use std::sync::Arc;

use super::{Chip, NTSC_CLOCK_HZ};
use crate::dsp::{Analogue, Mixer, RUN_SAMPLES, Time, cycle_time, time_of};
use crate::model::Hardware;

pub const DMA_CONTROL: u16 = 0x96;
pub const DMA_SET: u32 = 0x8000;
pub const LOCATION: u16 = 0xA0;
pub const LENGTH: u16 = 0xA4;
pub const PERIOD: u16 = 0xA6;
pub const VOLUME: u16 = 0xA8;

const PAL_CLOCK_HZ: f64 = 3_546_895.0;
/// DMA brings one word for each scan line and can go no faster.
pub const MIN_PERIOD: u32 = 113;

/// The switchable low-pass filter, which the power light shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Led {
    Off,
    On,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    location: usize,
    length_bytes: usize,
    period: Time,
    volume: f32,
    running: bool,
    address: usize,
    bytes_left: usize,
    /// The first pass has ended: the interrupt that tells a driver so.
    wrapped: bool,
    held: i8,
    next_byte: Time,
}

impl Channel {
    /// Where there is no memory, `bytes` stay as they are.
    #[inline]
    fn fetch(&mut self, memory: &[i8], mut bytes: &mut [i8]) {
        while !bytes.is_empty() {
            if self.bytes_left == 0 {
                self.address = self.location;
                self.bytes_left = self.length_bytes;
                self.wrapped = true;
            }
            let (stretch, rest) = bytes.split_at_mut(self.bytes_left.min(bytes.len()));
            let found = memory.get(self.address..).unwrap_or_default();
            let count = found.len().min(stretch.len());
            stretch[..count].copy_from_slice(&found[..count]);
            self.address += stretch.len();
            self.bytes_left -= stretch.len();
            bytes = rest;
        }
    }
}

pub struct Paula {
    memory: Arc<[i8]>,
    clock_time: Time,
    channels: [Channel; 4],
}

impl Paula {
    pub fn clock_hz(hardware: &Hardware) -> f64 {
        if hardware.pal { PAL_CLOCK_HZ } else { NTSC_CLOCK_HZ }
    }

    pub fn new(memory: Arc<[i8]>, clock_hz: f64, rate_hz: u32) -> Self {
        let clock_time = cycle_time(clock_hz, rate_hz);
        let idle = Channel { length_bytes: 2, period: 65536, ..Channel::default() };
        Self { memory, clock_time, channels: [idle; 4] }
    }

    pub fn set_memory(&mut self, memory: Arc<[i8]>) {
        self.memory = memory;
    }

    /// For when the wave that a channel is reading has moved.
    pub fn relocate(&mut self, channel: usize, bytes: isize) {
        let channel = &mut self.channels[channel];
        // The silent word at address 0 stays where it is.
        if !channel.wrapped || channel.location != 0 {
            channel.address = channel.address.saturating_add_signed(bytes);
        }
    }

    pub fn has_wrapped(&self, channel: usize) -> bool {
        self.channels[channel].wrapped
    }

    /// The filters on the way to the sockets. `usual` is how the program leaves the LED filter.
    pub fn filters(hardware: &Hardware, usual: Led) -> Analogue {
        let has_led_filter = hardware.led_filter.unwrap_or(usual == Led::On);
        Analogue {
            gain: 0.24 / (128.0 * 64.0),
            high_pass_hz: if hardware.a1200 { 5.32 } else { 5.13 },
            low_pass_hz: Some(if hardware.a1200 { 34_400.0 } else { 4421.0 }),
            second_order_low_pass: has_led_filter.then_some((3090.5, 0.660)),
            width: hardware.stereo_width,
            is_wired: true,
        }
    }
}

impl Chip for Paula {
    const VOICES: usize = 4;

    fn write(&mut self, register: u16, value: u32) {
        if register == DMA_CONTROL {
            let start = value & DMA_SET != 0;
            for (_, channel) in
                self.channels.iter_mut().enumerate().filter(|(n, _)| value >> n & 1 != 0)
            {
                if start && !channel.running {
                    channel.address = channel.location;
                    channel.bytes_left = channel.length_bytes;
                    channel.wrapped = false;
                    channel.next_byte = 0;
                }
                channel.running = start;
            }
        } else if let Some(channel) =
            self.channels.get_mut(usize::from(register.wrapping_sub(LOCATION) >> 4))
        {
            let count = if value as u16 == 0 { 65536 } else { value & 0xFFFF };
            match LOCATION | register & 15 {
                LOCATION => channel.location = value as usize & !1,
                LENGTH => channel.length_bytes = 2 * count as usize,
                PERIOD => channel.period = count.max(MIN_PERIOD).into(),
                _ => channel.volume = (value & 127).min(64) as f32,
            }
        }
    }

    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer) {
        let end = time_of(frames);
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let sides =
                if matches!(index, 0 | 3) { [channel.volume, 0.0] } else { [0.0, channel.volume] };
            let voice = first_voice + index;
            mixer.set_level(voice, 0, sides.map(|volume| volume * f32::from(channel.held)));
            if !channel.running {
                continue;
            }
            let period = channel.period * self.clock_time;
            while channel.next_byte < end {
                let start = channel.next_byte;
                let count = ((end - start).div_ceil(period) as usize).min(RUN_SAMPLES);
                let mut bytes = [0; 1 + RUN_SAMPLES];
                bytes[0] = channel.held;
                channel.fetch(&self.memory, &mut bytes[1..=count]);
                channel.held = bytes[count];
                channel.next_byte += period * count as Time;
                mixer.play(voice, start, period, &bytes[..=count], sides);
            }
            channel.next_byte -= end;
        }
    }

    fn is_silent(&self) -> bool {
        self.channels.iter().all(|channel| !channel.running || channel.volume == 0.0)
    }
}
