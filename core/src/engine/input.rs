//! The patch maps that stand in front of a device.

use crate::driver::module::patch_map::{MapStage, send_through};
use crate::model::{Action, Input, NoteAction, NoteAddress};
use crate::rack::InputMaps;

/// The default passes everything on unchanged.
#[derive(Default)]
pub struct InputStage {
    maps: [Option<MapStage>; 2],
}

impl InputStage {
    pub fn new(maps: &InputMaps) -> Self {
        Self::with_stages(maps.clone().map(|map| map.map(MapStage::new)))
    }

    pub fn with_stages(maps: [Option<MapStage>; 2]) -> Self {
        Self { maps }
    }

    pub fn send(&mut self, input: Input, mut out: impl FnMut(Input)) {
        match input {
            Input::Message(message) if !matches!(message.action, Action::KeyPressure(..)) => {
                send_through(&mut self.maps, message, &mut |mapped| out(Input::Message(mapped)));
            }
            _ => self.send_by_note(input.by_note(), out),
        }
    }

    /// A map moves keys, so it is asked where it would put the note's own beginning or end.
    fn send_by_note(&mut self, input: Input, mut out: impl FnMut(Input)) {
        let Input::Note(
            address @ NoteAddress { channel: Some(channel), key: Some(key), .. },
            action,
        ) = input
        else {
            return out(input);
        };
        let probe = match action {
            NoteAction::On(velocity) => Action::NoteOn(key, velocity),
            _ => Action::NoteOff(key),
        };
        let at = |key| NoteAddress { key: Some(key), ..address };
        send_through(&mut self.maps, probe.on(channel), &mut |mapped| match mapped.action {
            Action::NoteOn(key, velocity) => out(Input::Note(at(key), NoteAction::On(velocity))),
            Action::NoteOff(key) => out(Input::Note(at(key), action)),
            _ => {}
        });
    }
}
