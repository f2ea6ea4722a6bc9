//! MIDI files as a DAW reads them.

use midly::{MetaMessage, Smf, Timing, TrackEventKind};

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// A channel message, or SysEx with its F0h.
    Midi(Vec<u8>),
    Name(String),
    Marker(String),
    Tempo(u32),
}

#[derive(Clone, Debug)]
pub struct Timed {
    pub seconds: f64,
    pub beats: f64,
    pub track: usize,
    pub item: Item,
}

pub fn read(bytes: &[u8]) -> Vec<Timed> {
    let file = Smf::parse(bytes).unwrap();
    let mut items = Vec::new();
    let Timing::Metrical(ticks_per_beat) = file.header.timing else { panic!("SMPTE timing") };
    assert_eq!(file.header.format, midly::Format::Parallel);
    for (track, events) in file.tracks.iter().enumerate() {
        let mut tick = 0;
        for event in events {
            tick += u64::from(event.delta.as_int());
            let item = match event.kind {
                TrackEventKind::Meta(MetaMessage::TrackName(name)) => {
                    Item::Name(String::from_utf8_lossy(name).into())
                }
                TrackEventKind::Meta(MetaMessage::Marker(text)) => {
                    Item::Marker(String::from_utf8_lossy(text).into())
                }
                TrackEventKind::Meta(MetaMessage::Tempo(us)) => Item::Tempo(us.into()),
                TrackEventKind::SysEx(data) => Item::Midi([&[0xF0], data].concat()),
                kind => {
                    let (Some(live), mut bytes) = (kind.as_live_event(), Vec::new()) else {
                        continue;
                    };
                    live.write_std(&mut bytes).unwrap();
                    Item::Midi(bytes)
                }
            };
            items.push(Timed {
                seconds: 0.0,
                beats: tick as f64 / f64::from(ticks_per_beat.as_int()),
                track,
                item,
            });
        }
    }
    items.sort_by(|a, b| a.beats.total_cmp(&b.beats));
    let mut seconds = 0.0;
    let mut beats = 0.0;
    let mut beat_seconds = 0.5;
    for timed in &mut items {
        seconds += (timed.beats - beats) * beat_seconds;
        timed.seconds = seconds;
        beats = timed.beats;
        if let Item::Tempo(us) = timed.item {
            beat_seconds = f64::from(us) / 1e6;
        }
    }
    items
}

/// The channel messages, each with its frame.
pub fn performance(bytes: &[u8], rate_hz: u32) -> Vec<(usize, [u8; 3])> {
    let message = |timed: Timed| match timed.item {
        Item::Midi(bytes) if bytes[0] < 0xF0 => Some((
            (timed.seconds * f64::from(rate_hz)).round() as usize,
            [bytes[0], bytes[1], bytes.get(2).copied().unwrap_or(0)],
        )),
        _ => None,
    };
    read(bytes).into_iter().filter_map(message).collect()
}

pub fn note_ons(items: &[Timed]) -> impl Iterator<Item = &Timed> {
    items.iter().filter(
        |timed| matches!(&timed.item, Item::Midi(bytes) if bytes[0] >> 4 == 9 && bytes[2] > 0),
    )
}

/// Where the music begins, after the rest that puts it on the bar.
pub fn start_seconds(items: &[Timed]) -> f64 {
    let marker = items.iter().find(|timed| timed.item == Item::Marker("start".into()));
    marker.map_or(0.0, |timed| timed.seconds)
}
