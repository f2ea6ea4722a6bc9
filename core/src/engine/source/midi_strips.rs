//! A module has no mixer of ours behind it, so each part's strip must speak MIDI.

use super::strip::Strip;
use crate::model::message::cc;
use crate::model::{Action, Message, PARTS, Settings};

/// What the music last set on a channel.
#[derive(Clone, Copy)]
struct Written {
    volume: u8,
    pan: u8,
    is_sostenuto_down: bool,
}

pub struct MidiStrips {
    strips: [Strip; PARTS],
    /// `None` for a channel that has not been used, and so is told nothing.
    written: [Option<Written>; PARTS],
}

fn volume(strip: Strip, written: Written) -> Action {
    // General MIDI squares the volume.
    Action::Control(cc::VOLUME, (f32::from(written.volume) * strip.gain.sqrt()).round() as u8)
}

fn pan(strip: Strip, written: Written) -> Action {
    Action::Control(cc::PAN, (f32::from(written.pan) + 64.0 * strip.pan).round().min(127.0) as u8)
}

impl MidiStrips {
    pub fn new(settings: &Settings) -> Self {
        Self { strips: Strip::all(settings), written: [None; PARTS] }
    }

    /// `out` gets what the module must be told of the change.
    pub fn configure(&mut self, settings: &Settings, mut out: impl FnMut(Message)) {
        let before = std::mem::replace(&mut self.strips, Strip::all(settings));
        for (part, old) in before.into_iter().enumerate() {
            let Some(written) = self.written[part] else { continue };
            let new = self.strips[part];
            let channel = part as u8;
            if new.gain != old.gain {
                out(volume(new, written).on(channel));
            }
            if new.pan != old.pan {
                out(pan(new, written).on(channel));
            }
            if old.is_heard && !new.is_heard {
                if written.is_sostenuto_down {
                    out(Action::Control(cc::SOSTENUTO, 0).on(channel));
                }
                out(Action::Control(cc::PEDAL, 0).on(channel));
                out(Action::Control(cc::ALL_NOTES_OFF, 0).on(channel));
            }
        }
    }

    /// `out` gets the message as the module should have it, if at all.
    pub fn send(&mut self, Message { channel, action }: Message, mut out: impl FnMut(Message)) {
        let strip = self.strips[usize::from(channel)];
        let is_first_use = self.written[usize::from(channel)].is_none();
        let written = self.written[usize::from(channel)].get_or_insert(Written {
            volume: 127,
            pan: 64,
            is_sostenuto_down: false,
        });
        if is_first_use && strip.gain != 1.0 {
            out(volume(strip, *written).on(channel));
        }
        if is_first_use && strip.pan != 0.0 {
            out(pan(strip, *written).on(channel));
        }

        match action {
            Action::NoteOn(..) if !strip.is_heard => {}
            Action::Control(cc::VOLUME, value) => {
                written.volume = value;
                out(volume(strip, *written).on(channel));
            }
            Action::Control(cc::PAN, value) => {
                written.pan = value;
                out(pan(strip, *written).on(channel));
            }
            Action::Control(cc::SOSTENUTO, value) => {
                written.is_sostenuto_down = value != 0;
                out(action.on(channel));
            }
            _ => out(action.on(channel)),
        }
    }
}
