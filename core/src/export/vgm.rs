//! A clip as a VGM file: the register writes that its driver makes, with their times.

use super::Job;
use crate::chip::NTSC_CLOCK_HZ;
use crate::chip::opl2::{LEFT_ONLY, RIGHT_ONLY};
use crate::driver::Write;
use crate::error::{Result, error};
use crate::limits;
use crate::model::{Device, Family};
use crate::player::offline;

const RATE_HZ: f64 = 44_100.0;
const HEADER_BYTES: usize = 0x80;
/// Lets the last FM notes die away, in a file that does not loop.
const FM_TAIL_SECONDS: f64 = 1.0;
/// Set in a clock, it means two of the chip; with the top bit too, one on each side.
const TWO_CHIPS: u32 = 1 << 30;
const PANNED: u32 = 1 << 31;

#[derive(Default)]
struct Stream {
    bytes: Vec<u8>,
    samples: u64,
    /// Whether each OPL2 channel's key is down, and when it last moved.
    keys: [(bool, Option<u64>); 9],
}

impl Stream {
    fn wait_until(&mut self, sample: u64) {
        while self.samples < sample {
            let wait = (sample - self.samples).min(0xFFFF) as u16;
            self.bytes.extend([0x61].into_iter().chain(wait.to_le_bytes()));
            self.samples += u64::from(wait);
        }
    }

    fn write(&mut self, Write { register, value, .. }: Write, device: Device) {
        if device.info().family == Family::Psg {
            return self.bytes.extend([0x50, value as u8]);
        }
        // The chip must run between a key's coming up and going down again, or it sees neither.
        let channel = usize::from(register as u8).wrapping_sub(0xB0);
        if let Some(&(down, moved)) =
            self.keys.get(channel).filter(|key| key.0 != (value & 0x20 != 0))
        {
            self.wait_until(moved.map_or(0, |moved| moved + 2));
            self.keys[channel] = (!down, Some(self.samples));
        }
        if register & RIGHT_ONLY == 0 {
            self.bytes.extend([0x5A, register as u8, value as u8]);
        }
        if register & LEFT_ONLY == 0 && device == Device::SbPro {
            self.bytes.extend([0xAA, register as u8, value as u8]);
        }
    }
}

pub fn file(job: &Job) -> Result<Vec<u8>> {
    let settings = crate::model::Settings { chips: 1, ..job.settings };
    let device = job.settings.device;
    let fm = device.info().family == Family::Fm;
    if !fm && device.info().family != Family::Psg {
        return Err(error!(
            Unsupported,
            "a .vgm file is for adlib, sbpro, pcjr or tandy, not {device}"
        ));
    }
    let arrangement = job.rack.arrangement(&settings)?;
    let rate = arrangement.tick_rate(&settings);
    let loops = arrangement.loop_ticks() > 0 && (arrangement.loop_tick.is_some() || job.passes > 1);
    // The registers are not the same on the second pass as on the first, so the second is the loop.
    let passes = if loops { job.passes.max(2) } else { 1 };
    let sample_of = |seconds: f64| (seconds * RATE_HZ).round() as u64;
    let last_turn =
        arrangement.total_ticks(passes) - (arrangement.end_tick - arrangement.turn_tick);
    limits::check(rate.to_seconds(last_turn) as usize, limits::SECONDS, "seconds")?;
    let tail_seconds = if fm && !loops { FM_TAIL_SECONDS } else { 0.0 };
    let end = sample_of(
        rate.to_seconds(if loops { last_turn } else { arrangement.end_tick }) + tail_seconds,
    );
    let loop_start =
        loops.then(|| sample_of(rate.to_seconds(last_turn - arrangement.loop_ticks())));

    let mut stream = Stream::default();
    let mut loop_point = None;
    offline::perform(
        &arrangement,
        &job.rack,
        &settings,
        passes,
        tail_seconds,
        |seconds, driver| {
            if let Some(start) =
                loop_start.filter(|&start| loop_point.is_none() && sample_of(seconds) >= start)
            {
                stream.wait_until(start);
                loop_point = Some((stream.bytes.len(), stream.samples));
            }
            for write in driver
                .output()
                .trace()
                .into_iter()
                .flat_map(|trace| trace.drain(..))
                .filter(|_| sample_of(seconds) <= end)
            {
                stream.wait_until(sample_of(seconds));
                stream.write(write, device);
            }
        },
    );
    stream.wait_until(end);

    let mut file = [&[0; HEADER_BYTES][..], &stream.bytes, &[0x66]].concat();
    let tag_at = file.len();
    file.extend(tag(job.rack.clip.as_ref().map_or("", |clip| &clip.name), device.label()));
    let length = file.len();
    let clock = NTSC_CLOCK_HZ as u32;
    let mut set = |at: usize, value: u32| file[at..at + 4].copy_from_slice(&value.to_le_bytes());
    // Offsets count from the field that holds them.
    let offsets = [(0x04, length), (0x14, tag_at), (0x34, HEADER_BYTES)]
        .into_iter()
        .chain(loop_point.map(|point| (0x1C, HEADER_BYTES + point.0)));
    for (at, target) in offsets {
        set(at, (target - at) as u32);
    }
    set(0x00, u32::from_le_bytes(*b"Vgm "));
    set(0x08, 0x151);
    set(0x18, stream.samples as u32);
    set(0x20, loop_point.map_or(0, |point| stream.samples - point.1) as u32);
    match device {
        Device::AdLib => set(0x50, clock),
        Device::SbPro => set(0x50, clock | TWO_CHIPS | PANNED),
        _ => {
            set(0x0C, clock);
            // The noise's taps and width, then flags: divisor 0 is 1024, no stereo; for the NCR, inverted and XNOR.
            set(
                0x28,
                u32::from_le_bytes(if device == Device::Pcjr {
                    [0x0C, 0, 17, 0x05]
                } else {
                    [0x22, 0, 16, 0x17]
                }),
            );
        }
    }
    Ok(file)
}

/// A GD3 tag: eleven UTF-16 strings, of which the first is the title and the fifth the system.
fn tag(title: &str, system: &str) -> Vec<u8> {
    let fields = [title, "", "", "", system, "", "", "", "", "Halfdome", ""];
    let text: Vec<u8> = fields
        .iter()
        .flat_map(|field| field.encode_utf16().chain([0]))
        .flat_map(u16::to_le_bytes)
        .collect();
    [&b"Gd3 \0\x01\0\0"[..], &(text.len() as u32).to_le_bytes(), &text].concat()
}
