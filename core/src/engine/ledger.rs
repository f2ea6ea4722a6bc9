//! What has been begun on the MIDI output and not yet ended.

use crate::model::message::cc;
use crate::model::{Action, Message};
use crate::set::{ChannelSet, KeySet};

#[derive(Clone, Copy)]
pub struct Ledger {
    /// On each channel.
    keys: [KeySet; 16],
    /// Each pedal's controller, and the channels on which it is down.
    pedals: [(u8, ChannelSet); 2],
}

impl Ledger {
    pub const EMPTY: Self = Self {
        keys: [KeySet::EMPTY; 16],
        pedals: [(cc::PEDAL, ChannelSet::EMPTY), (cc::SOSTENUTO, ChannelSet::EMPTY)],
    };

    /// Passes a message on, after a note-off for each key that it ends. A DAW's recording needs an
    /// end for every note, and many VST3 hosts drop outgoing controllers.
    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        let Message { channel, action } = message;
        let keys = &mut self.keys[usize::from(channel)];
        match action {
            Action::NoteOn(key, _) => keys.insert(key),
            Action::NoteOff(key) => keys.remove(key),
            _ if action.ends_all_notes() => {
                for key in std::mem::take(keys) {
                    out(Action::NoteOff(key).on(channel));
                }
            }
            Action::Control(controller, value) => {
                for (_, down) in self.pedals.iter_mut().filter(|(pedal, _)| *pedal == controller) {
                    down.set(channel, value != 0);
                }
            }
            _ => {}
        }
        out(message);
    }

    pub fn note(&mut self, message: Message) {
        self.send(message, drop);
    }

    pub fn is_ended_by(&self, Message { channel, action }: Message) -> bool {
        let keys = self.keys[usize::from(channel)];
        match action {
            Action::NoteOff(key) => keys.contains(key),
            _ if action.ends_all_notes() => !keys.is_empty(),
            Action::Control(controller, 0) => self
                .pedals
                .iter()
                .any(|&(pedal, down)| pedal == controller && down.contains(channel)),
            _ => false,
        }
    }

    /// What lifts every pedal and ends every note.
    pub fn endings(self) -> impl Iterator<Item = Message> {
        let lifts = self.pedals.into_iter().flat_map(|(pedal, channels)| {
            channels.iter().map(move |channel| Action::Control(pedal, 0).on(channel))
        });
        let sounding =
            ChannelSet::ALL.select(|channel| !self.keys[usize::from(channel)].is_empty());
        lifts
            .chain(sounding.iter().map(|channel| Action::Control(cc::ALL_NOTES_OFF, 0).on(channel)))
    }
}
