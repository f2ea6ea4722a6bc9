//! The MIDI that an engine has for its host.

use std::sync::Arc;

use super::ledger::Ledger;
use crate::driver::module::outbox::{Outgoing, SHORT_SYSEX_BYTES};
use crate::model::{Action, Message};

/// More than this between two readings is dropped, but for what ends a note.
const CAPACITY: usize = 4096;
/// Enough to end every key and lift every pedal.
const RESERVE: usize = 16 * (128 + 2);
const SPARE_SYSEX_BUFFERS: usize = 128;

/// A whole SysEx message. Its bytes belong to the engine, so dropping it frees nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct SysEx {
    buffer: Arc<[u8]>,
    length: usize,
}

impl SysEx {
    /// From F0h to F7h.
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// A copy to change. This allocates.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut Arc::make_mut(&mut self.buffer)[..self.length]
    }
}

/// One message for the MIDI output.
#[derive(Clone, Debug, PartialEq)]
pub enum MidiEvent {
    /// A channel message. One with a single data byte is padded with 0.
    Message([u8; 3]),
    /// A system exclusive message.
    SysEx(SysEx),
}

pub struct MidiOut {
    events: Vec<(usize, MidiEvent)>,
    /// Where in the block the engine is.
    pub frame: usize,
    ledger: Ledger,
    /// Used in turn, so that a host that reads a message late still finds it whole.
    buffers: Vec<Arc<[u8]>>,
    next_buffer: usize,
}

impl MidiOut {
    pub fn new() -> Self {
        let buffers = (0..SPARE_SYSEX_BUFFERS).map(|_| [0; SHORT_SYSEX_BYTES].into()).collect();
        Self {
            events: Vec::with_capacity(CAPACITY + RESERVE),
            frame: 0,
            ledger: Ledger::EMPTY,
            buffers,
            next_buffer: 0,
        }
    }

    pub fn continue_from(&mut self, old: &mut Self) {
        self.ledger = old.ledger;
        // SysEx stays behind with the engine that owns its bytes.
        for (_, event) in old.events.iter().filter(|event| matches!(event.1, MidiEvent::Message(_)))
        {
            if self.events.len() < CAPACITY + RESERVE {
                self.events.push((0, event.clone()));
            }
        }
    }

    /// Ends every note that has been sent, and lifts every pedal.
    pub fn end_everything(&mut self) {
        self.end(self.ledger);
    }

    /// Ends what one sender has left sounding.
    pub fn end(&mut self, own: Ledger) {
        for message in own.endings() {
            self.send_message(message);
        }
    }

    fn push(&mut self, event: MidiEvent) {
        if self.events.len() < CAPACITY {
            self.events.push((self.frame, event));
        }
    }

    pub fn send_message(&mut self, message: Message) {
        if let Action::System(system) = message.action {
            if let Some(bytes) = system.to_sysex(message.channel) {
                self.send_short_sysex(&bytes);
            }
            return;
        }
        if self.events.len() >= CAPACITY && !self.ledger.is_ended_by(message) {
            return;
        }
        self.ledger.send(message, |message| {
            if self.events.len() < CAPACITY + RESERVE {
                self.events.push((self.frame, MidiEvent::Message(message.to_bytes())));
            }
        });
    }

    pub fn send(&mut self, outgoing: Outgoing) {
        match outgoing {
            Outgoing::Message(message) => self.send_message(message),
            Outgoing::SysEx(bytes, length) => self.send_short_sysex(&bytes[..length]),
        }
    }

    fn send_short_sysex(&mut self, bytes: &[u8]) {
        self.next_buffer = (self.next_buffer + 1) % SPARE_SYSEX_BUFFERS;
        if let Some(buffer) = Arc::get_mut(&mut self.buffers[self.next_buffer]) {
            buffer[..bytes.len()].copy_from_slice(bytes);
            let buffer = self.buffers[self.next_buffer].clone();
            self.push(MidiEvent::SysEx(SysEx { buffer, length: bytes.len() }));
        }
    }

    /// Sends one message of a bank's upload.
    pub fn send_stored(&mut self, message: &Arc<[u8]>) {
        self.push(match **message {
            [0xF0, ..] => {
                MidiEvent::SysEx(SysEx { buffer: message.clone(), length: message.len() })
            }
            _ => MidiEvent::Message(std::array::from_fn(|i| message.get(i).copied().unwrap_or(0))),
        });
    }

    pub fn drain(&mut self) -> impl Iterator<Item = (usize, MidiEvent)> {
        self.events.drain(..)
    }
}
