//! Between the framework's events and MIDI bytes.

use std::borrow::{Borrow, BorrowMut};

use halfdome_core::{MidiEvent, SysEx};
use nice_plug::midi::MidiResult;
use nice_plug::prelude::{NoteEvent, SysExMessage};

const ALL_NOTES_OFF: u8 = 123;

/// It lends the engine's own bytes to the host, since some hosts read them after the call.
#[derive(Clone, Debug, PartialEq)]
pub struct HostSysEx(SysEx);

impl Borrow<[u8]> for HostSysEx {
    fn borrow(&self) -> &[u8] {
        self.0.bytes()
    }
}

impl BorrowMut<[u8]> for HostSysEx {
    fn borrow_mut(&mut self) -> &mut [u8] {
        self.0.bytes_mut()
    }
}

impl SysExMessage for HostSysEx {
    type Buffer = Self;

    /// Sierra's drivers ignore SysEx in the music, and so does Halfdome.
    fn from_buffer(_: &[u8]) -> Option<Self> {
        None
    }

    fn as_buffer(&self) -> (Self, usize) {
        (self.clone(), self.0.bytes().len())
    }
}

pub fn incoming(event: &NoteEvent<HostSysEx>, mut send: impl FnMut([u8; 3])) {
    match *event {
        // No 7-bit value is one half, but Ardour sends that for every controller on loading.
        NoteEvent::MidiCC { value, .. }
        | NoteEvent::MidiChannelPressure { pressure: value, .. }
            if value == 0.5 => {}
        // CLAP can leave the channel or the key open, to mean all of them.
        NoteEvent::NoteOff { channel, key, .. } | NoteEvent::Choke { channel, key, .. } => {
            for channel in channel.number().map_or(0..16, |number| number % 16..number % 16 + 1) {
                send(
                    key.number()
                        .map_or([0xB0 | channel, ALL_NOTES_OFF, 0], |key| [0x80 | channel, key, 0]),
                );
            }
        }
        _ => {
            if let Some(MidiResult::Basic(bytes)) = event.as_midi() {
                send(bytes);
            }
        }
    }
}

pub fn outgoing(frame: usize, event: MidiEvent) -> Option<NoteEvent<HostSysEx>> {
    match event {
        MidiEvent::Message(bytes) => NoteEvent::from_midi(frame as u32, &bytes).ok(),
        MidiEvent::SysEx(message) => {
            Some(NoteEvent::MidiSysEx { timing: frame as u32, message: HostSysEx(message) })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ardours_blanket_of_halves_is_dropped_and_real_values_pass() {
        let mut sent = Vec::new();
        for value in [0.5, 63.0 / 127.0, 64.0 / 127.0] {
            incoming(&NoteEvent::MidiCC { timing: 0, channel: 2, cc: 0x4B, value }, |bytes| {
                sent.push(bytes)
            });
        }
        assert_eq!(sent, [[0xB2, 0x4B, 63], [0xB2, 0x4B, 64]]);
    }
}
