//! The keys that are down at some place in a sound.

use crate::model::message::cc;
use crate::model::{Action, Message, PARTS};

/// The velocity of each key of each channel, or 0.
#[derive(Clone)]
pub struct Sounding([[u8; 128]; PARTS]);

impl Default for Sounding {
    fn default() -> Self {
        Self([[0; 128]; PARTS])
    }
}

impl Sounding {
    pub fn follow(&mut self, message: Message) {
        match message.action {
            Action::NoteOn(key, velocity) => {
                self.0[usize::from(message.channel)][usize::from(key)] = velocity;
            }
            _ => self.follow_endings(message),
        }
    }

    pub fn follow_endings(&mut self, Message { channel, action }: Message) {
        let keys = &mut self.0[usize::from(channel)];
        match action {
            Action::NoteOff(key) => keys[usize::from(key)] = 0,
            Action::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _) => keys.fill(0),
            _ => {}
        }
    }

    /// The channel, key and velocity of each.
    pub fn notes(&self) -> impl Iterator<Item = (u8, u8, u8)> {
        let sounding = (0..).zip(&self.0).filter(|(_, keys)| **keys != [0; 128]);
        sounding.flat_map(|(channel, keys)| {
            let all = (0..128).zip(keys).map(move |(key, &velocity)| (channel, key, velocity));
            all.filter(|&(.., velocity)| velocity != 0)
        })
    }
}
