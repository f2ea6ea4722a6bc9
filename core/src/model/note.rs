//! What a host can say about single notes, beyond what MIDI can.

use super::message::{Action, Message, cc};

/// Which notes are meant. A field that is `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteAddress {
    /// From 0 to 15.
    pub channel: Option<u8>,
    /// From 0 to 127.
    pub key: Option<u8>,
    /// The number that the host gave the note when it began.
    pub id: Option<i32>,
}

/// Something that happens to a note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NoteAction {
    /// It begins, with a velocity from 1 to 127. The address needs a channel and a key.
    On(u8),
    /// Its key comes up.
    Off,
    /// It stops at once, without its release.
    Choke,
    /// Semitones from its key.
    Tuning(f32),
    /// A linear gain. A chip cannot go above its full volume.
    Volume(f32),
    /// From −1 (left) to 1 (right), on top of the part's.
    Pan(f32),
    /// From 0 to 1.
    Pressure(f32),
    /// From 0 to 1, on top of the modulation wheel.
    Vibrato(f32),
    /// From −1 to 1, on top of the part's.
    Brightness(f32),
}

/// Anything that is played into a machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Message(Message),
    Note(NoteAddress, NoteAction),
}

impl NoteAddress {
    /// False for one that may mean many notes.
    pub(crate) fn is_whole(self) -> bool {
        self.channel.is_some() && self.key.is_some()
    }

    /// True if it is, or includes, the address of a note. An id counts only where both have one: not
    /// every host gives it with every event.
    pub(crate) fn means(self, note: Self) -> bool {
        let has_id = match (self.id, note.id) {
            (Some(wanted), Some(own)) => wanted == own,
            (Some(_), None) => self.key.is_some(),
            (None, _) => true,
        };
        self.key.is_none_or(|key| Some(key) == note.key)
            && self.channel.is_none_or(|channel| Some(channel) == note.channel)
            && has_id
    }
}

impl Input {
    /// With MIDI's notes and key pressure put as a host would put them.
    pub fn by_note(self) -> Self {
        let Self::Message(Message { channel, action }) = self else { return self };
        let address = |key| NoteAddress { channel: Some(channel), key: Some(key), id: None };
        match action {
            Action::NoteOn(key, velocity) => Self::Note(address(key), NoteAction::On(velocity)),
            Action::NoteOff(key) => Self::Note(address(key), NoteAction::Off),
            Action::KeyPressure(key, value) => {
                Self::Note(address(key), NoteAction::Pressure(f32::from(value) / 127.0))
            }
            _ => self,
        }
    }

    /// The nearest that MIDI has, if it has anything.
    pub fn as_message(self) -> Option<Message> {
        let (address, action) = match self {
            Self::Message(message) => return Some(message),
            Self::Note(address, action) => (address, action),
        };
        let action = match (address.key, action) {
            (Some(key), NoteAction::On(velocity)) => Action::NoteOn(key, velocity),
            (Some(key), NoteAction::Off | NoteAction::Choke) => Action::NoteOff(key),
            (Some(key), NoteAction::Pressure(share)) => {
                Action::KeyPressure(key, (share.clamp(0.0, 1.0) * 127.0).round() as u8)
            }
            (None, NoteAction::Off | NoteAction::Choke) if address.id.is_none() => {
                Action::Control(cc::ALL_NOTES_OFF, 0)
            }
            _ => return None,
        };
        Some(action.on(address.channel?))
    }
}
