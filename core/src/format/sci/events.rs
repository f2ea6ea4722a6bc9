//! The event stream that all SCI sounds share.

use crate::limits;
use crate::model::Message;
use crate::model::message::data_bytes;
use crate::model::score::{Event, Timeline};

const WAIT: u8 = 0xF8;
const WAIT_TICKS: u64 = 240;
pub const END: u8 = 0xFC;

/// How a stream stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// At an end mark; the next byte is at this offset.
    Marked(usize),
    RanOut,
    /// At a byte that no event can start with, at this offset.
    Garbled(usize),
}

impl Ending {
    /// `start` is the offset of the stream in its resource.
    pub fn warning(self, start: usize) -> Option<String> {
        match self {
            Self::Marked(_) => None,
            Self::RanOut => Some(format!("the events from offset {start} have no end mark")),
            Self::Garbled(at) => {
                Some(format!("the events stop making sense at offset {}", start + at))
            }
        }
    }
}

pub fn parse(data: &[u8]) -> (Timeline, Ending) {
    let mut timeline = Timeline::default();
    let ending = read(data, &mut timeline).unwrap_or(Ending::RanOut);
    (timeline, ending)
}

fn read(data: &[u8], timeline: &mut Timeline) -> Option<Ending> {
    let mut at = 0;
    let mut running = 0;
    while timeline.events.len() <= limits::EVENTS {
        let delta = *data.get(at)?;
        at += 1;
        match delta {
            END => return Some(Ending::Marked(at)),
            WAIT => {
                timeline.end_tick += WAIT_TICKS;
                continue;
            }
            _ => timeline.end_tick += u64::from(delta),
        }
        match *data.get(at)? {
            END => return Some(Ending::Marked(at + 1)),
            // The drivers skip SysEx, which has no length field.
            0xF0 => {
                at += data[at..].iter().position(|&byte| byte == 0xF7)? + 1;
                continue;
            }
            status @ 0x80..0xF0 => {
                running = status;
                at += 1;
            }
            ..0x80 if running != 0 => {}
            _ => return Some(Ending::Garbled(at)),
        }
        // Data is taken by count: real sounds have bytes above 127 in it.
        let bytes = data.get(at..at + data_bytes(running))?;
        at += bytes.len();
        let message = Message::from_bytes([running, bytes[0], bytes[bytes.len() - 1]]);
        timeline.events.extend(message.map(|message| Event { tick: timeline.end_tick, message }));
    }
    None
}
