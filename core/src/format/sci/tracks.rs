//! Multi-track sounds, from SCI01 on: a list of tracks for each kind of hardware.
//!
//! A list is a hardware ID, its entries and FFh. Another FFh closes the lists.

use crate::model::message::cc;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::events::{self, Dialect, Ending};
use super::parsed::Parsed;
use crate::error::Result;
use crate::format::Bytes;
use crate::limits;
use crate::model::score::{Opening, Score, Timeline, Track, Tracks};
use crate::model::{Coding, Sample};

/// A header that gives the sound's priority may come before the lists.
const PRIORITY_MARK: u8 = 0xF0;
const PRIORITY_HEADER_BYTES: usize = 8;
pub const CLOSE: u8 = 0xFF;

/// The bits of a track's first byte, above its channel.
const DIRECT: u8 = 0x10;
pub const FIXED: u8 = 0x20;
const MUTED: u8 = 0x40;
/// The whole of that byte.
const SAMPLE_TRACK: u8 = 0xFE;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct ListEntry {
    pub zero: U16,
    pub offset: U16,
    pub bytes: U16,
}

/// The events follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct TrackHeader {
    pub flags_and_channel: u8,
    pub priority_and_voices: u8,
}

/// Three events, in Sierra's own tracks. The sequencer takes their values by position, so it
/// misreads a track that opens in any other way.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct OpeningRecord {
    pub program_change: [u8; 2],
    pub program: u8,
    pub volume_controller: [u8; 3],
    pub volume: u8,
    pub pan_controller: [u8; 2],
    pub pan: u8,
}

/// The 8-bit samples follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SampleTrackHeader {
    track: TrackHeader,
    rate_hz: U16,
    sample_bytes: U16,
    start: U16,
    /// 0 is the whole length.
    end: U16,
}

pub struct List {
    hardware: u8,
    entries: Vec<ListEntry>,
}

/// The hardware lists, if the resource has the look of a multi-track sound.
pub fn lists(data: &[u8]) -> Option<Vec<List>> {
    let has_priority = *data.first()? == PRIORITY_MARK;
    let mut at = if has_priority { PRIORITY_HEADER_BYTES } else { 0 };
    let mut lists = Vec::new();
    while *data.get(at)? != CLOSE && lists.len() < limits::TRACKS {
        let mut list = List { hardware: data[at], entries: Vec::new() };
        at += 1;
        while *data.get(at)? != CLOSE {
            list.entries.push(data.record(at).ok()?);
            at += size_of::<ListEntry>();
        }
        at += 1;
        lists.push(list);
    }

    let body = at + 1..data.len();
    let entries = || lists.iter().flat_map(|list| &list.entries);
    let sensible = entries().filter(|entry| body.contains(&entry.offset.into())).count();
    let is_convincing = match entries().count() {
        0 => body.len() <= 16,
        count => 2 * sensible > count,
    };
    (has_priority || !lists.is_empty() && is_convincing).then_some(lists)
}

struct Reader<'a> {
    data: &'a [u8],
    coding: Coding,
    sound: Tracks,
    /// Of each track that has been read, since lists share them.
    offsets: Vec<usize>,
    events: usize,
    sample: Option<Sample>,
    warnings: Vec<String>,
}

pub fn parse(data: &[u8], lists: &[List], coding: Coding) -> Result<Parsed> {
    let mut reader = Reader {
        data,
        coding,
        sound: Tracks::default(),
        offsets: Vec::new(),
        events: 0,
        sample: None,
        warnings: Vec::new(),
    };
    for list in lists {
        limits::check(list.entries.len(), limits::TRACKS, "tracks in a list")?;
        let mut indices = Vec::new();
        for &entry in &list.entries {
            if let Some(index) = reader.track(entry)?
                && !indices.contains(&index)
            {
                indices.push(index);
            }
        }
        reader.sound.lists.push((list.hardware, indices));
    }
    let Reader { sound, sample, warnings, .. } = reader;
    Ok(Parsed { score: Score::Tracks(sound), sample, generation: None, warnings })
}

impl Reader<'_> {
    /// The index of an entry's track, if it is one of music.
    fn track(&mut self, entry: ListEntry) -> Result<Option<usize>> {
        let offset = usize::from(entry.offset);
        let end = self.data.len().min(offset + usize::from(entry.bytes));
        let bytes = self.data.get(offset..end).unwrap_or_default();
        let Ok((header, stream)) = TrackHeader::read_from_prefix(bytes) else { return Ok(None) };
        let flags = header.flags_and_channel;
        if flags == SAMPLE_TRACK {
            if self.sample.is_none() {
                self.sample = sample_track(bytes, self.coding);
            }
            return Ok(None);
        }
        if let Some(known) = self.offsets.iter().position(|&known| known == offset) {
            return Ok(Some(known));
        }

        let written = events::parse(stream, Dialect::Track(0));
        let ending = written.ending;
        let direct = flags & DIRECT != 0;
        let from_start = direct_events(stream);
        let (opening, timeline) =
            if direct { (Opening::default(), from_start.clone()) } else { mapped_events(stream) };
        self.events += timeline.events.len().max(from_start.events.len());
        limits::check(self.events, limits::EVENTS, "events")?;
        limits::check(self.offsets.len() + 1, limits::TRACKS, "tracks")?;
        if ending != Ending::RanOut {
            self.warnings.extend(ending.warning(offset + size_of::<TrackHeader>()));
        }

        let channel = flags & 15;
        self.offsets.push(offset);
        let mut track = Track {
            channel,
            direct,
            fixed: flags & FIXED != 0 && !direct,
            muted: flags & MUTED != 0 && !direct,
            voices: header.priority_and_voices & 15,
            priority: header.priority_and_voices >> 4,
            opening,
            written_ticks: written.written_ticks,
            timeline: on_channel(timeline, channel),
            from_start: on_channel(from_start, channel),
            as_meant: None,
        };
        if !direct && !opens_as_sierras_do(stream) {
            let opening = Opening { program: 0, volume: 127, pan: 64 };
            let timeline = on_channel(written.timeline, channel);
            self.events += timeline.events.len();
            track.as_meant = Some(Box::new(Track { opening, timeline, ..track.clone() }));
        }
        self.sound.tracks.push(track);
        Ok(Some(self.offsets.len() - 1))
    }
}

fn on_channel(mut timeline: Timeline, channel: u8) -> Timeline {
    for event in &mut timeline.events {
        event.message.channel = channel;
    }
    timeline
}

fn opens_as_sierras_do(stream: &[u8]) -> bool {
    matches!(stream, [0, 0xC0..=0xCF, _, 0, 0xB0..=0xBF, _, _, 0, cc::PAN, ..])
}

/// Its first event does not wait, whatever its delta says.
fn direct_events(stream: &[u8]) -> Timeline {
    events::parse(&[&[0], stream.get(1..).unwrap_or_default()].concat(), Dialect::Track(0)).timeline
}

fn mapped_events(stream: &[u8]) -> (Opening, Timeline) {
    const CONTROLLER: u8 = 0xB0;
    let Ok((OpeningRecord { program, volume, pan, .. }, rest)) =
        OpeningRecord::read_from_prefix(stream)
    else {
        return Default::default();
    };
    (Opening { program, volume, pan }, events::parse(rest, Dialect::Track(CONTROLLER)).timeline)
}

fn sample_track(track: &[u8], coding: Coding) -> Option<Sample> {
    let (header, data) = SampleTrackHeader::read_from_prefix(track).ok()?;
    let end = if header.end == 0 { header.sample_bytes } else { header.end };
    let played = data.get(header.start.into()..data.len().min(end.into()))?;
    let is_there = header.rate_hz != 0 && !played.is_empty();
    is_there.then(|| Sample::from_bytes(played, coding, header.rate_hz.into()))
}
