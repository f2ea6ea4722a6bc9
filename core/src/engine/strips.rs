//! Each part's gain, pan, mute and solo: as gains for a chip's voices, or as MIDI for a synthesiser.

use crate::model::message::cc;
use crate::model::{Action, Message, PARTS, Settings};

#[derive(Clone, Copy, PartialEq)]
struct Strip {
    gain: f32,
    pan: f32,
    heard: bool,
}

pub struct Strips {
    strips: [Strip; PARTS],
    pub gains: [[f32; 2]; PARTS],
    /// The volume and pan that the music last set, on the channels that it has used.
    written: [Option<[u8; 2]>; PARTS],
}

const DEFAULTS: [u8; 2] = [127, 64];

impl Strips {
    pub fn new(settings: &Settings) -> Self {
        let within =
            |value: f32, low: f32| if value.is_finite() { value.clamp(low, 1.0) } else { 0.0 };
        let strips: [Strip; PARTS] = std::array::from_fn(|index| {
            let part = settings.parts[index];
            Strip {
                gain: within(part.gain, 0.0),
                pan: within(part.pan, -1.0),
                heard: settings.is_heard(index),
            }
        });
        let gains = strips.map(|strip| {
            [1.0 - strip.pan, 1.0 + strip.pan]
                .map(|side| side.min(1.0) * strip.gain * f32::from(strip.heard))
        });
        Self { strips, gains, written: [None; PARTS] }
    }

    /// `out` gets what a synthesiser must be told of the change.
    pub fn configure(&mut self, settings: &Settings, mut out: impl FnMut(Message)) {
        let old = std::mem::replace(self, Self::new(settings));
        self.written = old.written;
        for part in 0..PARTS {
            let (Some([volume, pan]), before, now) =
                (self.written[part], old.strips[part], self.strips[part])
            else {
                continue;
            };
            let changes = [
                (before.gain != now.gain, Action::Control(cc::VOLUME, volume)),
                (before.pan != now.pan, Action::Control(cc::PAN, pan)),
                (before.heard && !now.heard, Action::Control(cc::PEDAL, 0)),
                (before.heard && !now.heard, Action::Control(cc::ALL_NOTES_OFF, 0)),
            ];
            changes
                .into_iter()
                .filter(|change| change.0)
                .filter_map(|change| self.apply(change.1.on(part as u8)))
                .for_each(&mut out);
        }
    }

    /// The message as a synthesiser should get it, if at all.
    pub fn apply(&mut self, message: Message) -> Option<Message> {
        let part = usize::from(message.channel);
        let strip = self.strips[part];
        let written = self.written[part].get_or_insert(DEFAULTS);
        let action = match message.action {
            Action::NoteOn(..) if !strip.heard => return None,
            Action::Control(cc::VOLUME, volume) => {
                written[0] = volume;
                // General MIDI squares the volume.
                Action::Control(cc::VOLUME, (f32::from(volume) * strip.gain.sqrt()).round() as u8)
            }
            Action::Control(cc::PAN, pan) => {
                written[1] = pan;
                Action::Control(
                    cc::PAN,
                    (f32::from(pan) + 64.0 * strip.pan).round().min(127.0) as u8,
                )
            }
            action => action,
        };
        Some(action.on(message.channel))
    }

    /// For a channel's first use: the messages that put a moved strip into effect.
    pub fn opening(&self, channel: u8) -> impl Iterator<Item = Message> + use<> {
        let strip = self.strips[usize::from(channel)];
        let unused = self.written[usize::from(channel)].is_none();
        let moved = [(strip.gain != 1.0, cc::VOLUME), (strip.pan != 0.0, cc::PAN)]
            .into_iter()
            .zip(DEFAULTS);
        moved
            .filter(move |((moved, _), _)| unused && *moved)
            .map(move |((_, number), value)| Action::Control(number, value).on(channel))
    }
}
