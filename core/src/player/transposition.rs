//! Moves a clip's notes, and leaves alone whatever only looks like one.

use super::arrangement::Arrangement;
use crate::driver::agi::TOP_KEY;
use crate::model::{Action, DRUM_CHANNEL, Family, Message, Settings};

/// Below this, a note silences SCI0's PCjr driver.
const LOWEST_KEY: i16 = 2;

#[derive(Clone, Copy, Default)]
pub struct Transposition {
    semitones: i8,
    has_drums: bool,
}

impl Arrangement {
    pub fn transposition(&self, settings: &Settings) -> Transposition {
        let has_rhythm_part = settings.device.info().family == Family::Midi;
        let has_drums = has_rhythm_part || self.setup(settings, 0).drums;
        Transposition { semitones: settings.transpose_semitones, has_drums }
    }
}

impl Transposition {
    pub fn is_drum(self, channel: u8) -> bool {
        self.has_drums && channel == DRUM_CHANNEL
    }

    /// What would leave the keyboard comes back by octaves.
    fn key(self, key: u8) -> u8 {
        let keys = LOWEST_KEY..i16::from(TOP_KEY);
        if !keys.contains(&key.into()) {
            return key;
        }
        let mut moved = i16::from(key) + i16::from(self.semitones);
        while !keys.contains(&moved) {
            moved += if moved < keys.start { 12 } else { -12 };
        }
        moved as u8
    }

    pub fn apply(self, message: Message) -> Message {
        let action = match message.action {
            _ if self.semitones == 0 || self.is_drum(message.channel) => return message,
            Action::NoteOn(key, velocity) => Action::NoteOn(self.key(key), velocity),
            Action::NoteOff(key) => Action::NoteOff(self.key(key)),
            Action::KeyPressure(key, pressure) => Action::KeyPressure(self.key(key), pressure),
            other => other,
        };
        action.on(message.channel)
    }
}
