//! Multi-track sounds, from SCI01 on: a list of tracks for each kind of hardware.

use super::events::{self, Ending};
use super::sound::{Parsed, ending_warning};
use crate::error::Result;
use crate::format::Bytes;
use crate::limits;
use crate::model::Sample;
use crate::model::score::{Score, Track, Tracks};

const PRIORITY_HEADER: u8 = 0xF0;
const SAMPLE_TRACK: u8 = 0xFE;
const CLOSE: u8 = 0xFF;

/// A hardware ID, with the offset and size of each of its tracks.
type List = (u8, Vec<(usize, usize)>);

/// The hardware lists, if the resource has the look of a multi-track sound.
pub(super) fn lists(data: &[u8]) -> Option<Vec<List>> {
    let has_priority = *data.first()? == PRIORITY_HEADER;
    let mut at = if has_priority { 8 } else { 0 };
    let mut lists = Vec::<List>::new();
    while *data.get(at)? != CLOSE && lists.len() < limits::TRACKS {
        let id = data[at];
        let mut entries = Vec::new();
        at += 1;
        while *data.get(at)? != CLOSE {
            entries.push((data.le16(at + 2).ok()?, data.le16(at + 4).ok()?));
            at += 6;
        }
        at += 1;
        lists.push((id, entries));
    }
    let entries = || lists.iter().flat_map(|list| &list.1);
    let sensible = entries().filter(|(offset, _)| (at + 1..data.len()).contains(offset)).count();
    let convincing = match entries().count() {
        0 => data.len() - (at + 1) <= 16,
        count => 2 * sensible > count,
    };
    (has_priority || !lists.is_empty() && convincing).then_some(lists)
}

pub(super) fn parse(data: &[u8], lists: &[List], signed_samples: bool) -> Result<Parsed> {
    let mut sound = Tracks::default();
    let mut sample = None;
    let mut warnings = Vec::new();
    let mut offsets = Vec::new();
    let mut events = 0;
    for (id, entries) in lists {
        limits::check(entries.len(), limits::TRACKS, "tracks in a list")?;
        let mut list = Vec::new();
        for &(offset, size) in entries {
            let Some(chunk @ [flags, voices, ..]) = data.get(offset..data.len().min(offset + size))
            else {
                continue;
            };
            if *flags == SAMPLE_TRACK {
                sample = sample.or_else(|| sample_track(chunk, signed_samples));
                continue;
            }
            if let Some(index) = offsets.iter().position(|&known| known == offset) {
                list.extend(Some(index).filter(|index| !list.contains(index)));
                continue;
            }
            let (mut timeline, ending) = events::parse(&chunk[2..]);
            events += timeline.events.len();
            limits::check(events, limits::EVENTS, "events")?;
            limits::check(offsets.len() + 1, limits::TRACKS, "tracks")?;
            warnings
                .extend(ending_warning(ending, offset + 2).filter(|_| ending != Ending::RanOut));
            for event in &mut timeline.events {
                event.message.channel = flags & 15;
            }
            list.push(offsets.len());
            offsets.push(offset);
            sound.tracks.push(Track {
                channel: flags & 15,
                direct: flags & 0x10 != 0,
                fixed: flags & 0x30 == 0x20,
                muted: flags & 0x50 == 0x40,
                voices: voices & 15,
                priority: voices >> 4,
                timeline,
            });
        }
        sound.lists.push((*id, list));
    }
    Ok(Parsed { score: Score::Tracks(sound), sample, generation: None, warnings })
}

fn sample_track(chunk: &[u8], signed: bool) -> Option<Sample> {
    let [rate_hz, length, start, end] = [2, 4, 6, 8].map(|at| chunk.le16(at).unwrap_or(0));
    let data = chunk.get(10..)?;
    let played = data.get(start..if end == 0 { length } else { end }.min(data.len()))?;
    (rate_hz > 0 && !played.is_empty()).then(|| Sample::from_bytes(played, signed, rate_hz as u32))
}
