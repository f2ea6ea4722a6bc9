//! SCI sound resources: telling the three formats apart, and the two with a single stream.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::events::{self, Dialect, END, Ending, Events};
use super::parsed::Parsed;
use super::tracks;
use crate::error::{Result, ensure, error};
use crate::format::{Bytes, records};
use crate::limits;
use crate::model::score::{CONTROL_CHANNEL, Score, Stream};
use crate::model::{Coding, DRUM_CHANNEL, Device, Generation, Sample};

/// Values of a single-stream sound's first byte.
pub const MUSIC_ONLY: u8 = 0;
const SAMPLE_FOLLOWS: u8 = 2;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Sci0Channel {
    /// On channel 10, bit 7 switches the MT-32's rhythm part on.
    pub voices: u8,
    /// A bit for each device that plays it.
    pub mask: u8,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Sci0Header {
    pub kind: u8,
    pub channels: [Sci0Channel; 16],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct EarlyHeader {
    kind: u8,
    /// The voices in the high nibble, and the flags of [`early`] in the low.
    channels: [u8; 16],
}

mod early {
    /// For the AdLib, the FB-01 and the MT-32.
    pub const SYNTHESISER: u8 = 1;
    pub const PCJR: u8 = 2;
    pub const SPEAKER: u8 = 4;
    /// With the first it marks the MT-32's rhythm channel, and alone the control channel.
    pub const SPECIAL: u8 = 8;
    /// As a count of voices: the AdLib and the FB-01 leave it out.
    pub const NOT_PLAYED: u8 = 15;
}

/// It follows the end of the events, and unsigned 8-bit samples follow it.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SampleHeader {
    unknown: [u8; 14],
    rate_hz: U16,
    more_unknown: [u8; 16],
    sample_bytes: U16,
    last_unknown: [u8; 10],
}

/// The events as they read if the header is that of one generation.
struct Reading {
    generation: Generation,
    start: usize,
    events: Events,
}

impl Reading {
    fn of(data: &[u8], generation: Generation) -> Option<Self> {
        let start = if generation == Generation::Early {
            size_of::<EarlyHeader>()
        } else {
            size_of::<Sci0Header>()
        };
        Some(Self {
            generation,
            start,
            events: events::parse(data.get(start..)?, Dialect::SingleStream),
        })
    }
}

/// The likelier header goes first. One that leads to an end mark wins, or else one with notes.
fn best_reading(data: &[u8]) -> Option<Reading> {
    let mut channels = records::<Sci0Channel>(data.get(1..)?).take(CONTROL_CHANNEL.into());
    let mut order = [Generation::Sci0, Generation::Early];
    if channels.any(|channel| channel.voices & 0x7F > 15) {
        order.reverse();
    }
    let mut readings: Vec<_> =
        order.into_iter().filter_map(|generation| Reading::of(data, generation)).collect();
    let marked =
        readings.iter().position(|reading| matches!(reading.events.ending, Ending::Marked(_)));
    let cut_short =
        || readings.iter().position(|reading| reading.events.timeline.has_notes(|_| true));
    Some(readings.swap_remove(marked.or_else(cut_short)?))
}

/// `coding` is that of a multi-track sound's samples, which only the Amiga has signed.
pub fn parse(data: &[u8], coding: Coding) -> Result<Parsed> {
    if let Some(lists) = tracks::lists(data) {
        return tracks::parse(data, &lists, coding);
    }
    let kind = data.byte(0)?;
    ensure!(
        matches!(kind, MUSIC_ONLY | SAMPLE_FOLLOWS),
        "it has no track lists, and no SCI0 sound starts with {kind:02X}h"
    );
    let Reading { generation, start, events } =
        best_reading(data).ok_or_else(|| error!(Malformed, "no events follow its header"))?;
    limits::check(events.timeline.events.len(), limits::EVENTS, "events")?;
    let ending = events.ending;

    let sample = match ending {
        Ending::Marked(end) if kind == SAMPLE_FOLLOWS => appended_sample(&data[start + end..]),
        _ => None,
    };
    let stream = match generation {
        Generation::Early => early_stream(&data.record(0)?, events),
        _ => sci0_stream(&data.record(0)?, events),
    };
    Ok(Parsed {
        score: Score::Stream(Box::new(stream)),
        sample,
        generation: Some(generation),
        warnings: ending.warning(start).into_iter().collect(),
    })
}

fn sci0_stream(header: &Sci0Header, Events { timeline, written_ticks, .. }: Events) -> Stream {
    // The MT-32's parts are on channels 2 to 9, and its rhythm part on the tenth.
    let mt32_part = |part: usize| {
        let number = part as u8 + 1;
        let channel = header.channels[usize::from(number)];
        let flag = if number == DRUM_CHANNEL {
            channel.voices & 0x80
        } else {
            channel.mask & Device::Mt32.info().mask
        };
        (flag != 0).then_some(number)
    };
    Stream {
        voices: header.channels.map(|channel| channel.voices & 0x7F),
        masks: header.channels.map(|channel| channel.mask),
        drum_channels: (0..16)
            .map(|number| u16::from(header.channels[number].voices >> 7) << number)
            .sum(),
        written_ticks,
        mt32_parts: std::array::from_fn(mt32_part),
        timeline,
    }
}

/// Rewrites the one byte of each channel as SCI0's two.
fn early_stream(header: &EarlyHeader, Events { timeline, written_ticks, .. }: Events) -> Stream {
    let mut stream = Stream {
        voices: [0; 16],
        masks: [0; 16],
        drum_channels: 0,
        written_ticks,
        mt32_parts: [None; 9],
        timeline,
    };
    let mut next_part = 0;
    for (channel, byte) in header.channels.into_iter().enumerate() {
        let voices = byte >> 4;
        let role = byte & (early::SYNTHESISER | early::SPECIAL);
        let is_melodic = role == early::SYNTHESISER;
        let is_rhythm = role == early::SYNTHESISER | early::SPECIAL;

        stream.voices[channel] = voices;
        let mask = &mut stream.masks[channel];
        if is_melodic && voices != early::NOT_PLAYED {
            *mask |= Device::AdLib.info().mask | Device::Fb01.info().mask;
        }
        if byte & early::PCJR != 0 {
            *mask |= Device::Pcjr.info().mask;
        }
        if byte & early::SPEAKER != 0 {
            *mask |= Device::Speaker.info().mask;
        }

        if is_melodic && channel <= 10 && next_part < stream.mt32_parts.len() {
            stream.mt32_parts[next_part] = Some(channel as u8);
            next_part += 1;
        } else if is_rhythm && channel < CONTROL_CHANNEL.into() {
            stream.mt32_parts[8] = Some(channel as u8);
        }
    }
    stream
}

/// The first byte may promise a sample that is not there.
fn appended_sample(tail: &[u8]) -> Option<Sample> {
    let start = tail.iter().position(|&byte| byte != END)?;
    let (header, data) = SampleHeader::read_from_prefix(&tail[start..]).ok()?;
    let data = &data[..data.len().min(header.sample_bytes.into())];
    let is_there = header.rate_hz != 0 && !data.is_empty();
    is_there.then(|| Sample::from_bytes(data, Coding::Unsigned, header.rate_hz.into()))
}
