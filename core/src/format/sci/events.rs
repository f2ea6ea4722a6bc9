//! The event stream that all SCI sounds share.

use crate::limits;
use crate::model::message::{cc, data_bytes};
use crate::model::score::{CONTROL_CHANNEL, Event, Timeline};
use crate::model::{Action, Message};

pub const WAIT: u8 = 0xF8;
pub const WAIT_TICKS: u64 = 240;
pub const END: u8 = 0xFC;
const NOTE_OFF: u8 = 0x80;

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

/// Who reads the stream.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// An SCI0 driver. It spends a tick on reading a long wait, and some tell the two forms of
    /// note-off apart. Controllers of our own stand for both in the events.
    SingleStream,
    /// The multi-track sequencer, which starts with this running status, or with none if it is 0.
    Track(u8),
}

pub struct Events {
    pub timeline: Timeline,
    pub ending: Ending,
    /// The length with every long wait as 240 ticks.
    pub written_ticks: u64,
}

struct Reader {
    dialect: Dialect,
    timeline: Timeline,
    extra_ticks: u64,
    /// One bit for each channel whose last note-off was 8xh.
    true_note_offs: u16,
}

pub fn parse(data: &[u8], dialect: Dialect) -> Events {
    let mut reader =
        Reader { dialect, timeline: Timeline::default(), extra_ticks: 0, true_note_offs: 0 };
    let ending = reader.read(data).unwrap_or(Ending::RanOut);
    Events {
        written_ticks: reader.timeline.end_tick - reader.extra_ticks,
        timeline: reader.timeline,
        ending,
    }
}

impl Reader {
    fn push(&mut self, message: Message) {
        self.timeline.events.push(Event { tick: self.timeline.end_tick, message });
    }

    fn long_wait(&mut self) {
        if self.dialect == Dialect::SingleStream {
            // Hosts drop a repeated value, so each differs from the last.
            self.push(
                Action::Control(cc::LONG_WAIT, 1 + self.extra_ticks as u8 % 2).on(CONTROL_CHANNEL),
            );
            self.extra_ticks += 1;
            self.timeline.end_tick += 1;
        }
        self.timeline.end_tick += WAIT_TICKS;
    }

    fn message(&mut self, bytes: [u8; 3]) {
        let Some(message) = Message::from_bytes(bytes) else { return };
        let is_true_note_off = bytes[0] & 0xF0 == NOTE_OFF;
        match message.action {
            Action::Control(controller, _) if cc::OURS.contains(&controller) => return,
            Action::NoteOff(_)
                if self.dialect == Dialect::SingleStream
                    && is_true_note_off != (self.true_note_offs >> message.channel & 1 != 0) =>
            {
                self.true_note_offs ^= 1 << message.channel;
                self.push(
                    Action::Control(cc::TRUE_NOTE_OFFS, 127 * u8::from(is_true_note_off))
                        .on(message.channel),
                );
            }
            _ => {}
        }
        self.push(message);
    }

    fn read(&mut self, data: &[u8]) -> Option<Ending> {
        let mut at = 0;
        let mut running = if let Dialect::Track(status) = self.dialect { status } else { 0 };
        while self.timeline.events.len() <= limits::EVENTS {
            let delta = *data.get(at)?;
            at += 1;
            match delta {
                END => return Some(Ending::Marked(at)),
                WAIT => {
                    self.long_wait();
                    continue;
                }
                _ => self.timeline.end_tick += u64::from(delta),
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
            self.message([running, bytes[0], bytes[bytes.len() - 1]]);
        }
        None
    }
}
