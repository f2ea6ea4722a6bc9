//! Writing SCI sounds. What is over [`MOST_BYTES`] is of no use, and the caller must refuse it.

use zerocopy::IntoBytes;

use super::events::{END, WAIT, WAIT_TICKS};
use super::sound::{MUSIC_ONLY, Sci0Channel, Sci0Header};
use super::tracks::{CLOSE, FIXED, ListEntry, OpeningRecord, TrackHeader};
use crate::model::message::{cc, data_bytes};
use crate::model::score::{CONTROL_CHANNEL, Opening, Timeline};
use crate::model::{Action, Message};

pub const MOST_BYTES: usize = 0xFFFF;
const LONGEST_DELTA_TICKS: u64 = WAIT_TICKS - 1;
/// It restates what every sound starts with.
const FILLER: Message =
    Message { channel: CONTROL_CHANNEL, action: Action::Control(cc::REWIND_ON_PAUSE, 0) };

/// How a wait that is too long for one delta is written.
#[derive(Clone, Copy)]
enum LongWait {
    /// By F8h.
    Marked,
    /// By events that do nothing. F8h lasts 241 ticks under Sierra's SCI0 drivers and 240 under
    /// ScummVM, so a sound with it would drift under one of them.
    Filled,
}

struct EventWriter {
    bytes: Vec<u8>,
    long_wait: LongWait,
    tick: u64,
    running_status: u8,
}

impl EventWriter {
    fn after(start: &[u8], long_wait: LongWait) -> Self {
        Self { bytes: start.into(), long_wait, tick: 0, running_status: 0 }
    }

    fn wait_until(&mut self, tick: u64) {
        while tick - self.tick > LONGEST_DELTA_TICKS {
            match self.long_wait {
                LongWait::Marked => {
                    self.bytes.push(WAIT);
                    self.tick += WAIT_TICKS;
                }
                LongWait::Filled => self.event(self.tick + LONGEST_DELTA_TICKS, FILLER),
            }
        }
        self.bytes.push((tick - self.tick) as u8);
        self.tick = tick;
    }

    fn event(&mut self, tick: u64, message: Message) {
        self.wait_until(tick);
        let [status, data @ ..] = message.to_bytes();
        if std::mem::replace(&mut self.running_status, status) != status {
            self.bytes.push(status);
        }
        self.bytes.extend(&data[..data_bytes(status)]);
    }

    fn write(mut self, timeline: &Timeline) -> Vec<u8> {
        for event in &timeline.events {
            self.event(event.tick, event.message);
        }
        self.wait_until(timeline.end_tick.max(self.tick));
        self.bytes.push(END);
        self.bytes
    }
}

/// The drivers skip the first delta, so the first event must be on tick 0.
pub fn single_stream(channels: [Sci0Channel; 16], timeline: &Timeline) -> Vec<u8> {
    let header = Sci0Header { kind: MUSIC_ONLY, channels };
    EventWriter::after(header.as_bytes(), LongWait::Filled).write(timeline)
}

/// What a track says of itself before its events.
pub struct TrackHead {
    pub channel: u8,
    pub is_drums: bool,
    pub voices: u8,
    pub opening: Opening,
}

pub fn track(head: &TrackHead, timeline: &Timeline) -> Vec<u8> {
    let &TrackHead { channel, is_drums, voices, opening } = head;
    let header = TrackHeader {
        flags_and_channel: if is_drums { FIXED | channel } else { channel },
        priority_and_voices: voices.min(15),
    };
    let level = if channel == CONTROL_CHANNEL { cc::REVERB } else { cc::VOLUME };
    let record = OpeningRecord {
        program_change: [0, 0xC0 | channel],
        program: opening.program,
        volume_controller: [0, 0xB0 | channel, level],
        volume: opening.volume,
        pan_controller: [0, cc::PAN],
        pan: opening.pan,
    };
    EventWriter::after(&[header.as_bytes(), record.as_bytes()].concat(), LongWait::Marked)
        .write(timeline)
}

/// Each list is a hardware ID and its tracks. Tracks that are alike are stored once.
pub fn multi_track(lists: &[(u8, Vec<Vec<u8>>)]) -> Vec<u8> {
    let list_bytes = |(_, tracks): &(u8, Vec<Vec<u8>>)| 2 + tracks.len() * size_of::<ListEntry>();
    let head_bytes = lists.iter().map(list_bytes).sum::<usize>() + 1;
    let mut head = Vec::new();
    let mut body: Vec<u8> = Vec::new();
    let mut offsets = std::collections::HashMap::new();
    for (hardware, tracks) in lists {
        head.push(*hardware);
        for track in tracks {
            let offset = *offsets.entry(track).or_insert_with(|| {
                body.extend(track);
                head_bytes + body.len() - track.len()
            });
            let entry = ListEntry {
                zero: 0.into(),
                offset: (offset as u16).into(),
                bytes: (track.len() as u16).into(),
            };
            head.extend(entry.as_bytes());
        }
        head.push(CLOSE);
    }
    head.push(CLOSE);
    [head, body].concat()
}
