//! Writing Standard MIDI Files of type 1.

use midly::live::LiveEvent;
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use crate::error::{Result, error};
use crate::model::{Action, Message};

const MAX_DELTA: u64 = (1 << 28) - 1;

pub enum Item {
    Message(Message),
    /// With its F0h and F7h.
    SysEx(Vec<u8>),
    /// Microseconds for each beat.
    Tempo(u32),
    /// Such as 6 and 8.
    Signature(u8, u8),
    Name(String),
    Marker(String),
    End,
}

/// Items with their ticks. Those on one tick keep their order.
pub type Track = Vec<(u64, Item)>;

fn kind(item: &Item) -> Option<TrackEventKind<'_>> {
    Some(match item {
        // A true note-off is what a DAW expects to edit.
        &Item::Message(Message { channel, action: Action::NoteOff(key) }) => TrackEventKind::Midi {
            channel: channel.into(),
            message: MidiMessage::NoteOff { key: key.into(), vel: 64.into() },
        },
        Item::Message(message) => match LiveEvent::parse(&message.to_bytes()) {
            Ok(LiveEvent::Midi { channel, message }) => TrackEventKind::Midi { channel, message },
            _ => return None,
        },
        Item::SysEx(bytes) => TrackEventKind::SysEx(bytes.get(1..)?),
        Item::Tempo(us) => TrackEventKind::Meta(MetaMessage::Tempo((*us).into())),
        &Item::Signature(counts, unit) => TrackEventKind::Meta(MetaMessage::TimeSignature(
            counts,
            unit.max(1).ilog2() as u8,
            24,
            8,
        )),
        Item::Name(name) => TrackEventKind::Meta(MetaMessage::TrackName(name.as_bytes())),
        Item::Marker(text) => TrackEventKind::Meta(MetaMessage::Marker(text.as_bytes())),
        Item::End => return None,
    })
}

pub fn write(ticks_per_beat: u16, mut tracks: Vec<Track>) -> Result<Vec<u8>> {
    for track in tracks.iter_mut() {
        track.sort_by_key(|item| item.0);
    }
    let mut file = Smf::new(Header::new(Format::Parallel, Timing::Metrical(ticks_per_beat.into())));
    for track in &tracks {
        let end =
            (track.last().map_or(0, |item| item.0), TrackEventKind::Meta(MetaMessage::EndOfTrack));
        let mut events = Vec::new();
        let mut now = 0;
        for (tick, kind) in
            track.iter().filter_map(|(tick, item)| Some((*tick, kind(item)?))).chain([end])
        {
            if tick - now > MAX_DELTA {
                return Err(error!(TooLarge, "it has a rest too long for a MIDI file"));
            }
            events.push(TrackEvent { delta: ((tick - now) as u32).into(), kind });
            now = tick;
        }
        file.tracks.push(events);
    }
    let mut bytes = Vec::new();
    file.write_std(&mut bytes)?;
    Ok(bytes)
}
