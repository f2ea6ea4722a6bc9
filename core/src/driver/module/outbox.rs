//! The MIDI that a driver has to send, in room that is reserved beforehand.

use crate::model::Message;

/// The longest SysEx message that a driver makes while it plays.
pub const SHORT_SYSEX_BYTES: usize = 20;
const CAPACITY: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outgoing {
    Message(Message),
    SysEx([u8; SHORT_SYSEX_BYTES], usize),
}

/// It is emptied after every message that the driver is given.
pub struct Outbox(Vec<Outgoing>);

impl Outbox {
    pub fn new() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }

    fn push(&mut self, outgoing: Outgoing) {
        if self.0.len() < CAPACITY {
            self.0.push(outgoing);
        }
    }

    pub fn send(&mut self, message: Message) {
        self.push(Outgoing::Message(message));
    }

    pub fn send_sysex(&mut self, message: impl Iterator<Item = u8>) {
        let mut bytes = [0; SHORT_SYSEX_BYTES];
        let mut length = 0;
        for (cell, byte) in bytes.iter_mut().zip(message) {
            *cell = byte;
            length += 1;
        }
        self.push(Outgoing::SysEx(bytes, length));
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Outgoing> {
        self.0.drain(..)
    }
}
