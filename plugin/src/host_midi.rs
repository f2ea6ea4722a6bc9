//! Between the framework's events and the engine's.

use std::borrow::{Borrow, BorrowMut};

use arrayvec::ArrayVec;
use halfdome_core::{MidiEvent, NoteAction, NoteAddress, SysEx};
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, SysExMessage};

/// The longest that an MT-32 takes: 256 bytes of data.
const LONGEST_SYSEX_BYTES: usize = 266;

#[expect(clippy::large_enum_variant, reason = "the audio thread cannot box it")]
#[derive(Clone, Debug, PartialEq)]
pub enum HostSysEx {
    Incoming(ArrayVec<u8, LONGEST_SYSEX_BYTES>),
    /// It lends the engine's own bytes to the host, since some hosts read them after the call.
    Outgoing(SysEx),
}

impl Borrow<[u8]> for HostSysEx {
    fn borrow(&self) -> &[u8] {
        match self {
            Self::Incoming(bytes) => bytes,
            Self::Outgoing(message) => message.bytes(),
        }
    }
}

impl BorrowMut<[u8]> for HostSysEx {
    fn borrow_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Incoming(bytes) => bytes,
            Self::Outgoing(message) => message.bytes_mut(),
        }
    }
}

impl SysExMessage for HostSysEx {
    type Buffer = Self;

    fn from_buffer(message: &[u8]) -> Option<Self> {
        message.try_into().ok().map(Self::Incoming)
    }

    fn as_buffer(&self) -> (Self, usize) {
        (self.clone(), Borrow::<[u8]>::borrow(self).len())
    }
}

/// Something that the host has played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Played<'a> {
    Midi([u8; 3]),
    Note(NoteAddress, NoteAction),
    SysEx(&'a [u8]),
}

fn note(voice_id: VoiceID, channel: Channel, key: Key, action: NoteAction) -> Played<'static> {
    Played::Note(
        NoteAddress { channel: channel.number(), key: key.number(), id: voice_id.id() },
        action,
    )
}

/// A CLAP note-on of no velocity is still a note, and a MIDI one has been made a note-off by now.
fn note_on(velocity: f32) -> NoteAction {
    NoteAction::On((velocity * 127.0).round() as u8)
}

pub fn incoming(event: &NoteEvent<HostSysEx>, api: PluginApi) -> Option<Played<'_>> {
    use NoteEvent::*;
    // The framework has VST3's brightness and expression the wrong way round.
    let is_swapped = api == PluginApi::Vst3;
    let brightness = |share: f32| NoteAction::Brightness(2.0 * share - 1.0);
    Some(match *event {
        // No 7-bit value is one half, but Ardour sends that for every controller on loading.
        MidiCC { value, .. } | MidiChannelPressure { pressure: value, .. } if value == 0.5 => {
            return None;
        }
        NoteOn { voice_id, channel, key, velocity: 0.0, .. } if api != PluginApi::Clap => {
            note(voice_id, channel, key, NoteAction::Off)
        }
        NoteOn { voice_id, channel, key, velocity, .. } => {
            note(voice_id, channel, key, note_on(velocity))
        }
        NoteOff { voice_id, channel, key, .. } => note(voice_id, channel, key, NoteAction::Off),
        Choke { voice_id, channel, key, .. } => note(voice_id, channel, key, NoteAction::Choke),
        PolyPressure { voice_id, channel, key, pressure, .. } => {
            note(voice_id, channel, key, NoteAction::Pressure(pressure))
        }
        PolyVolume { voice_id, channel, key, gain, .. } => {
            note(voice_id, channel, key, NoteAction::Volume(gain))
        }
        PolyPan { voice_id, channel, key, pan, .. } => {
            note(voice_id, channel, key, NoteAction::Pan(pan))
        }
        PolyTuning { voice_id, channel, key, tuning, .. } => {
            note(voice_id, channel, key, NoteAction::Tuning(tuning))
        }
        PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            note(voice_id, channel, key, NoteAction::Vibrato(vibrato))
        }
        PolyBrightness { voice_id, channel, key, brightness: share, .. } if !is_swapped => {
            note(voice_id, channel, key, brightness(share))
        }
        PolyExpression { voice_id, channel, key, expression: share, .. } if is_swapped => {
            note(voice_id, channel, key, brightness(share))
        }
        MidiSysEx { message: HostSysEx::Incoming(ref bytes), .. } => Played::SysEx(bytes),
        _ => match event.as_midi()? {
            MidiResult::Basic(bytes) => Played::Midi(bytes),
            MidiResult::SysEx(..) => return None,
        },
    })
}

pub fn outgoing(frame: usize, event: MidiEvent) -> Option<NoteEvent<HostSysEx>> {
    match event {
        MidiEvent::Message(bytes) => NoteEvent::from_midi(frame as u32, &bytes).ok(),
        MidiEvent::SysEx(message) => Some(NoteEvent::MidiSysEx {
            timing: frame as u32,
            message: HostSysEx::Outgoing(message),
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ardours_blanket_of_halves_is_dropped_and_real_values_pass() {
        let control = |value| NoteEvent::MidiCC { timing: 0, channel: 2, cc: 0x4B, value };
        let events = [0.5, 63.0 / 127.0, 64.0 / 127.0].map(control);
        let sent = events.each_ref().map(|event| incoming(event, PluginApi::Vst3));
        assert_eq!(
            sent,
            [None, Some(Played::Midi([0xB2, 0x4B, 63])), Some(Played::Midi([0xB2, 0x4B, 64]))]
        );
    }
}
