//! SCI sound resources: telling the three formats apart, and the two with a single stream.

use super::events::{self, END, Ending};
use super::tracks;
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::limits;
use crate::model::score::{Score, Stream, Timeline};
use crate::model::{DRUM_CHANNEL, Device, Generation, Sample};

const SCI0_HEADER_BYTES: usize = 33;
const EARLY_HEADER_BYTES: usize = 17;
const SAMPLE_FOLLOWS: u8 = 2;

pub struct Parsed {
    pub score: Score,
    pub sample: Option<Sample>,
    /// `None` for a multi-track sound, whose generation only its game can tell.
    pub generation: Option<Generation>,
    pub warnings: Vec<String>,
}

pub fn parse(data: &[u8], signed_samples: bool) -> Result<Parsed> {
    if let Some(lists) = tracks::lists(data) {
        return tracks::parse(data, &lists, signed_samples);
    }
    let flag = data.byte(0)?;
    ensure!(
        matches!(flag, 0 | SAMPLE_FOLLOWS),
        "it has no track lists, and no SCI0 sound starts with {flag:02X}h"
    );
    let like_sci0 = data.iter().skip(1).step_by(2).take(15).all(|byte| byte & 0x7F <= 15);
    let order = if like_sci0 {
        [SCI0_HEADER_BYTES, EARLY_HEADER_BYTES]
    } else {
        [EARLY_HEADER_BYTES, SCI0_HEADER_BYTES]
    };
    let readings =
        order.map(|start| data.get(start..).map(|stream| (start, events::parse(stream))));
    let readings = || readings.iter().flatten();
    let marked = readings().find(|(_, (_, ending))| matches!(ending, Ending::Marked(_)));
    let cut_short = || readings().find(|(_, (timeline, _))| timeline.has_notes(|_| true));
    let (start, (timeline, ending)) = marked
        .or_else(cut_short)
        .cloned()
        .ok_or_else(|| error!(Malformed, "no events follow its header"))?;
    limits::check(timeline.events.len(), limits::EVENTS, "events")?;

    let sample = match ending {
        Ending::Marked(end) if flag == SAMPLE_FOLLOWS => appended_sample(&data[start + end..]),
        _ => None,
    };
    let (stream, generation) = match start {
        SCI0_HEADER_BYTES => (sci0_stream(data, timeline), Generation::Sci0),
        _ => (early_stream(data, timeline), Generation::Early),
    };
    let warnings = ending_warning(ending, start).into_iter().collect();
    Ok(Parsed {
        score: Score::Stream(Box::new(stream)),
        sample,
        generation: Some(generation),
        warnings,
    })
}

pub(super) fn ending_warning(ending: Ending, start: usize) -> Option<String> {
    match ending {
        Ending::Marked(_) => None,
        Ending::RanOut => Some(format!("the events from offset {start} have no end mark")),
        Ending::Garbled(at) => {
            Some(format!("the events stop making sense at offset {}", start + at))
        }
    }
}

fn sci0_stream(header: &[u8], timeline: Timeline) -> Stream {
    let masks: [u8; 16] = std::array::from_fn(|channel| header[2 + 2 * channel]);
    let rhythm = header[1 + 2 * usize::from(DRUM_CHANNEL)] & 0x80 != 0;
    let on = |channel: usize| {
        if channel == 9 { rhythm } else { masks[channel] & Device::Mt32.info().mask != 0 }
    };
    Stream {
        voices: std::array::from_fn(|channel| header[1 + 2 * channel] & 0x7F),
        masks,
        mt32_parts: std::array::from_fn(|part| on(part + 1).then_some(part as u8 + 1)),
        timeline,
    }
}

/// Rewrites the one byte of each channel as SCI0's two.
fn early_stream(header: &[u8], timeline: Timeline) -> Stream {
    let mut stream = Stream { voices: [0; 16], masks: [0; 16], mt32_parts: [None; 9], timeline };
    let mut part = 0;
    for (channel, &byte) in header[1..EARLY_HEADER_BYTES].iter().enumerate() {
        let voices = byte >> 4;
        let melodic = byte & 9 == 1;
        let flags = [
            (melodic && voices < 15, Device::AdLib),
            (melodic && voices < 15, Device::Fb01),
            (byte & 2 != 0, Device::Pcjr),
            (byte & 4 != 0, Device::Speaker),
        ];
        stream.voices[channel] = voices;
        stream.masks[channel] =
            flags.iter().filter(|flag| flag.0).map(|flag| flag.1.info().mask).sum();
        if melodic && channel <= 10 && part < 9 {
            stream.mt32_parts[part] = Some(channel as u8);
            part += 1;
        } else if byte & 9 == 9 && channel < 15 {
            stream.mt32_parts[8] = Some(channel as u8);
        }
    }
    stream
}

/// The flag may be set with no sample there.
fn appended_sample(tail: &[u8]) -> Option<Sample> {
    let sample = &tail[tail.iter().position(|&byte| byte != END)?..];
    let rate_hz = sample.le16(14).ok()?;
    let length = sample.le16(32).ok()?;
    let data = sample.get(44..)?;
    let data = &data[..length.min(data.len())];
    (rate_hz > 0 && !data.is_empty()).then(|| Sample::from_bytes(data, false, rate_hz as u32))
}
