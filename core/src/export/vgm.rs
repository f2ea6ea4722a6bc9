//! A clip as a VGM file: the register writes that its driver makes, with their times.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromZeros, Immutable, IntoBytes};

use super::job::Job;
use super::offline::Performance;
use crate::chip::opl2::{CHANNELS, LEFT_ONLY, RIGHT_ONLY, register};
use crate::chip::sn76496::Variant;
use crate::chip::{NTSC_CLOCK_HZ, opp, saa1099};
use crate::driver::Write;
use crate::error::{Result, error};
use crate::limits;
use crate::model::device::VgmChip;

const RATE_HZ: f64 = 44_100.0;

/// Lets the last FM notes die away, in a file that does not loop.
const FM_TAIL_SECONDS: f64 = 1.0;

/// Set in a clock, it means two of the chip.
const TWO_CHIPS: u32 = 1 << 30;
/// With that, it puts one on each side.
const PANNED: u32 = 1 << 31;

mod command {
    pub const SN76496: u8 = 0x50;
    pub const YM2151: u8 = 0x54;
    pub const OPL2: u8 = 0x5A;
    pub const SECOND_OPL2: u8 = 0xAA;
    pub const SAA1099: u8 = 0xBD;
    pub const WAIT: u8 = 0x61;
    pub const END: u8 = 0x66;
}

/// Version 1.71. Each offset counts from the field that holds it.
#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    magic: [u8; 4],
    end_offset: U32,
    version: U32,
    sn76496_clock_hz: U32,
    _ym2413_clock_hz: U32,
    tag_offset: U32,
    total_samples: U32,
    loop_offset: U32,
    loop_samples: U32,
    _frame_rate_hz: U32,
    noise_taps: U16,
    noise_bits: u8,
    /// Bit 0: divisor 0 is 1024. Bit 1: inverted. Bit 2: no stereo. Bit 4: the noise uses XNOR.
    sn76496_flags: u8,
    _ym2612_clock_hz: U32,
    ym2151_clock_hz: U32,
    data_offset: U32,
    _yet_more_clocks: [U32; 6],
    opl2_clock_hz: U32,
    _later_clocks: [U32; 29],
    saa1099_clock_hz: U32,
    _rest: [U32; 13],
}

impl Header {
    fn new(chip: VgmChip) -> Self {
        let mut header = Self::new_zeroed();
        header.magic = *b"Vgm ";
        header.version.set(if chip == VgmChip::TwoSaa1099s { 0x171 } else { 0x151 });
        header
            .data_offset
            .set((size_of::<Self>() - std::mem::offset_of!(Self, data_offset)) as u32);

        let clock_hz = NTSC_CLOCK_HZ as u32;
        match chip {
            VgmChip::Opl2 => header.opl2_clock_hz.set(clock_hz),
            VgmChip::TwoOpl2s => header.opl2_clock_hz.set(clock_hz | TWO_CHIPS | PANNED),
            VgmChip::Ym2151 => header.ym2151_clock_hz.set(opp::CLOCK_HZ),
            VgmChip::TwoSaa1099s => {
                header.saa1099_clock_hz.set(saa1099::CLOCK_HZ as u32 | TWO_CHIPS)
            }
            VgmChip::Sn76496 => {
                header.sn76496_clock_hz.set(clock_hz);
                header.noise_taps.set(0x0C);
                header.noise_bits = 17;
                header.sn76496_flags = 0x05;
            }
            VgmChip::Ncr8496 | VgmChip::Ps1 => {
                let variant = if chip == VgmChip::Ps1 { Variant::Ps1 } else { Variant::Ncr8496 };
                header.sn76496_clock_hz.set(variant.clock_hz() as u32);
                header.noise_taps.set(0x22);
                header.noise_bits = 16;
                header.sn76496_flags = 0x17;
            }
        }
        header
    }
}

#[derive(Clone, Copy, Default)]
struct FmKey {
    is_down: bool,
    moved_at_sample: Option<u64>,
}

#[derive(Clone, Copy)]
struct LoopPoint {
    byte: usize,
    sample: u64,
}

/// The last write to each register, in the order in which they were made.
#[derive(Default)]
struct Snapshot {
    writes: Vec<((usize, u16), Write)>,
    /// The SN76496 has one port, and a byte with its top bit set names the register.
    latched: u16,
}

impl Snapshot {
    fn follow(&mut self, write: Write, chip: VgmChip) {
        let mut register = write.register;
        if matches!(chip, VgmChip::Sn76496 | VgmChip::Ncr8496 | VgmChip::Ps1) {
            let is_latch = write.value & 0x80 != 0;
            if is_latch {
                self.latched = write.value as u16 & 0x70;
            }
            register = self.latched | u16::from(is_latch);
        }
        if chip == VgmChip::Ym2151 {
            // These two registers hold part of their address in their value.
            match register as u8 {
                _ if register == opp::WAIT => return,
                opp::register::KEYS => register |= (write.value as u16 & 7) << 8,
                opp::register::LFO_DEPTH => register |= (write.value as u16 & 0x80) << 8,
                _ => {}
            }
        }
        let place = (write.chip, register);
        self.writes.retain(|&(known, _)| known != place);
        self.writes.push((place, write));
    }
}

#[derive(Default)]
struct Commands {
    bytes: Vec<u8>,
    samples: u64,
    keys: [FmKey; CHANNELS],
    loop_point: Option<LoopPoint>,
}

impl Commands {
    fn wait_until(&mut self, sample: u64) {
        while self.samples < sample {
            let wait = (sample - self.samples).min(0xFFFF) as u16;
            self.bytes.push(command::WAIT);
            self.bytes.extend(wait.to_le_bytes());
            self.samples += u64::from(wait);
        }
    }

    /// The chip must run between a key's coming up and going down again, or it sees neither.
    fn wait_for_key(&mut self, address: u8, value: u8) {
        let channel = usize::from(address.wrapping_sub(register::KEY_AND_BLOCK));
        let is_down = value & 0x20 != 0;
        if let Some(&key) = self.keys.get(channel)
            && key.is_down != is_down
        {
            self.wait_until(key.moved_at_sample.map_or(0, |moved| moved + 2));
            self.keys[channel] = FmKey { is_down, moved_at_sample: Some(self.samples) };
        }
    }

    /// Players know the YM2151, which has no level ramp, and its test register elsewhere.
    fn write_as_ym2151(&mut self, address: u8, value: u8) {
        const TEST: u8 = 0x01;
        let write = match address {
            _ if address < opp::register::KEYS => return,
            opp::register::TEST => [TEST, value],
            opp::register::TOTAL_LEVEL..opp::register::ATTACK => {
                [address, value & !opp::register::RAMP]
            }
            _ => [address, value],
        };
        self.bytes.push(command::YM2151);
        self.bytes.extend(write);
    }

    fn write(&mut self, write: Write, chip: VgmChip) {
        let address = write.register as u8;
        let value = write.value as u8;
        match chip {
            VgmChip::Sn76496 | VgmChip::Ncr8496 | VgmChip::Ps1 => {
                self.bytes.extend([command::SN76496, value])
            }
            VgmChip::TwoSaa1099s => {
                self.bytes.extend([command::SAA1099, (write.chip as u8) << 7 | address, value])
            }
            VgmChip::Ym2151 if write.register == opp::WAIT => {
                self.wait_until(self.samples + sample_of(f64::from(value) / opp::SAMPLE_RATE_HZ))
            }
            VgmChip::Ym2151 => self.write_as_ym2151(address, value),
            VgmChip::Opl2 | VgmChip::TwoOpl2s => {
                self.wait_for_key(address, value);
                // SBPRO.DRV sends the right side to the first chip.
                if write.register & LEFT_ONLY == 0 {
                    self.bytes.extend([command::OPL2, address, value]);
                }
                if write.register & RIGHT_ONLY == 0 && chip == VgmChip::TwoOpl2s {
                    self.bytes.extend([command::SECOND_OPL2, address, value]);
                }
            }
        }
    }

    fn into_file(self, chip: VgmChip, tag: &[u8]) -> Vec<u8> {
        use std::mem::offset_of;
        let tag_at = size_of::<Header>() + self.bytes.len() + 1;
        let mut header = Header::new(chip);
        header.tag_offset.set((tag_at - offset_of!(Header, tag_offset)) as u32);
        header.end_offset.set((tag_at + tag.len() - offset_of!(Header, end_offset)) as u32);
        header.total_samples.set(self.samples as u32);
        if let Some(point) = self.loop_point {
            let loop_at = size_of::<Header>() + point.byte;
            header.loop_offset.set((loop_at - offset_of!(Header, loop_offset)) as u32);
            header.loop_samples.set((self.samples - point.sample) as u32);
        }
        [header.as_bytes(), &self.bytes, &[command::END], tag].concat()
    }
}

fn sample_of(seconds: f64) -> u64 {
    (seconds * RATE_HZ).round() as u64
}

pub fn file(job: &Job) -> Result<Vec<u8>> {
    let device = job.settings.device;
    let Some(chip) = device.info().vgm else {
        return Err(error!(
            Unsupported,
            "a .vgm file is for adlib, sbpro, pcjr, tandy, ps1, cms or fb01; for {device}, export a .log or a .mid"
        ));
    };
    let mut job = job.clone();
    job.settings.chips = 1;
    let arrangement = job.rack.arrangement(&job.settings)?;
    let rate = arrangement.tick_rate(&job.settings);

    let loops = arrangement.loop_ticks() > 0 && (arrangement.loop_tick.is_some() || job.passes > 1);
    let passes = if loops { job.passes.max(1) } else { 1 };
    let last_turn = arrangement.loop_end_tick(passes);
    limits::check(rate.to_seconds(last_turn) as usize, limits::SECONDS, "seconds")?;
    let tail_seconds = if device.info().is_fm() && !loops { FM_TAIL_SECONDS } else { 0.0 };
    let end_tick = if loops { last_turn } else { arrangement.last_tick() };
    let end = sample_of(rate.to_seconds(end_tick) + tail_seconds);
    let mut loop_start =
        loops.then(|| sample_of(rate.to_seconds(last_turn - arrangement.loop_ticks())));

    let mut commands = Commands::default();
    let mut snapshot = Snapshot::default();
    let performance = Performance { job: &job, arrangement: &arrangement, passes, tail_seconds };
    performance.register_writes(|seconds, writes| {
        let now = sample_of(seconds);
        if let Some(start) = loop_start.take_if(|start| now >= *start) {
            commands.wait_until(start);
            commands.loop_point =
                Some(LoopPoint { byte: commands.bytes.len(), sample: commands.samples });
            // A player comes back here with the registers as the end left them.
            for &(_, write) in &snapshot.writes {
                commands.write(write, chip);
            }
        }
        // A loop's end is also its start, so what closes the sound there is left out.
        if now < end || now == end && (!loops || arrangement.gap_ticks == 0) {
            for &write in writes {
                commands.wait_until(now);
                commands.write(write, chip);
                if loop_start.is_some() {
                    snapshot.follow(write, chip);
                }
            }
        }
    });
    commands.wait_until(end);
    Ok(commands.into_file(chip, &job.tags().gd3()))
}
