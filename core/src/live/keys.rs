//! The notes that are being held, by a finger or by a pedal.

use arrayvec::ArrayVec;

use super::zones::Zones;
use crate::model::expression::within;
use crate::model::message::cc;
use crate::model::{Action, Input, Message, NoteAction, NoteAddress, System};
use crate::set::ChannelSet;

/// Beyond this many, the oldest is let go.
const MOST_KEYS: usize = 160;

/// What a second note-on for a key that is down means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubling {
    /// The key sounds until each has had its note-off.
    Counts,
    /// The first is over. Sierra's music often has one note-off for both.
    Replaces,
}

/// What a host or key pressure has said of one note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    pub semitones: f32,
    pub gain: f32,
    pub pan: f32,
    pub pressure: f32,
    pub vibrato: f32,
    pub brightness: f32,
}

impl Touch {
    pub const NONE: Self =
        Self { semitones: 0.0, gain: 1.0, pan: 0.0, pressure: 0.0, vibrato: 0.0, brightness: 0.0 };

    pub fn follow(&mut self, action: NoteAction) {
        match action {
            NoteAction::Tuning(semitones) => self.semitones = within(semitones, -120.0, 120.0),
            NoteAction::Volume(gain) => self.gain = within(gain, 0.0, 4.0),
            NoteAction::Pan(pan) => self.pan = within(pan, -1.0, 1.0),
            NoteAction::Pressure(share) => self.pressure = within(share, 0.0, 1.0),
            NoteAction::Vibrato(share) => self.vibrato = within(share, 0.0, 1.0),
            NoteAction::Brightness(offset) => self.brightness = within(offset, -1.0, 1.0),
            NoteAction::On(_) | NoteAction::Off | NoteAction::Choke => {}
        }
    }

    /// What would turn an untouched note into this one.
    fn actions(self) -> impl Iterator<Item = NoteAction> {
        let all = [
            NoteAction::Tuning(self.semitones),
            NoteAction::Volume(self.gain),
            NoteAction::Pan(self.pan),
            NoteAction::Vibrato(self.vibrato),
            NoteAction::Brightness(self.brightness),
        ];
        let pressure = (self.pressure > 0.0).then_some(NoteAction::Pressure(self.pressure));
        all.into_iter().filter(move |_| self != Self::NONE).chain(pressure)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    /// Counts note-ons, so no two have the same.
    pub serial: u64,
    pub channel: u8,
    /// The channel, or the manager of its MPE zone.
    pub part: u8,
    pub number: u8,
    pub velocity: u8,
    pub id: Option<i32>,
    pub is_down: bool,
    /// It was down when the sostenuto pedal was pressed.
    pub is_caught: bool,
    /// It came up while the arpeggio's latch was on.
    pub is_latched: bool,
    pub touch: Touch,
}

impl Key {
    pub fn address(&self) -> NoteAddress {
        NoteAddress { channel: Some(self.channel), key: Some(self.number), id: self.id }
    }

    pub fn is_at(&self, address: NoteAddress) -> bool {
        address.means(self.address())
    }

    /// True if a message on this channel concerns it.
    pub fn hears(&self, channel: u8) -> bool {
        self.channel == channel || self.part == channel
    }
}

#[derive(Clone, Default)]
pub struct Keys {
    /// From the oldest.
    held: ArrayVec<Key, MOST_KEYS>,
    /// The channels on which that pedal is down.
    pedals: ChannelSet,
    sostenutos: ChannelSet,
    latches: bool,
    serial: u64,
}

impl Keys {
    pub fn held(&self) -> &[Key] {
        &self.held
    }

    /// A key too many lets go of the oldest, which may be anybody's.
    pub fn crowded_out_by(&self, input: Input) -> Option<&Key> {
        let is_press = matches!(input, Input::Note(_, NoteAction::On(_)));
        self.held.first().filter(|_| is_press && self.held.is_full())
    }

    pub fn with_serial(&self, serial: u64) -> Option<&Key> {
        self.held
            .binary_search_by_key(&serial, |key| key.serial)
            .ok()
            .map(|index| &self.held[index])
    }

    pub fn follow(&mut self, input: Input, zones: Zones, doubling: Doubling) {
        match input.by_note() {
            Input::Note(address, action @ NoteAction::On(_)) if doubling == Doubling::Replaces => {
                self.follow_note(address, NoteAction::Off, zones);
                self.follow_note(address, action, zones);
            }
            Input::Note(address, action) => self.follow_note(address, action, zones),
            Input::Message(Message { channel, action: Action::Control(number, value) }) => {
                self.control(channel, number, value)
            }
            Input::Message(Message { action: Action::System(System::Reset(_)), .. }) => {
                self.clear()
            }
            Input::Message(_) => return,
        }
        self.let_go();
    }

    /// While it is on, a chord is held until the next begins.
    pub fn set_latch(&mut self, is_on: bool) {
        self.latches = is_on;
        for key in &mut self.held {
            key.is_latched &= is_on;
        }
        self.let_go();
    }

    /// Of the keys that nothing holds.
    fn let_go(&mut self) {
        let pedals = self.pedals;
        let is_pedalled = |key: &Key| pedals.contains(key.part) || pedals.contains(key.channel);
        self.held.retain(|key| key.is_down || key.is_caught || key.is_latched || is_pedalled(key));
    }

    /// The full address of each key that an address means.
    pub fn resolve(&self, address: NoteAddress) -> ArrayVec<NoteAddress, MOST_KEYS> {
        self.held.iter().filter(|key| key.is_down && key.is_at(address)).map(Key::address).collect()
    }

    pub fn is_down(&self, address: NoteAddress) -> bool {
        self.held.iter().any(|key| key.is_down && key.is_at(address))
    }

    /// Gives a copy, and keeps only the pedals.
    pub fn hand_over(&mut self) -> Self {
        let copy = self.clone();
        self.held.clear();
        copy
    }

    pub fn clear(&mut self) {
        self.held.clear();
        self.pedals = ChannelSet::EMPTY;
        self.sostenutos = ChannelSet::EMPTY;
    }

    fn follow_note(&mut self, address: NoteAddress, action: NoteAction, zones: Zones) {
        let matching = self.held.iter_mut().filter(|key| key.is_at(address));
        match action {
            NoteAction::On(velocity) => self.press(address, velocity, zones),
            NoteAction::Off => {
                // Of two notes on one key, a note-off ends the older.
                let count = if address.is_whole() { 1 } else { MOST_KEYS };
                for key in matching.filter(|key| key.is_down).take(count) {
                    key.is_down = false;
                    key.is_latched = self.latches;
                }
            }
            NoteAction::Choke => self.held.retain(|key| !key.is_at(address)),
            _ => {
                for key in matching {
                    key.touch.follow(action);
                }
            }
        }
    }

    fn press(&mut self, address: NoteAddress, velocity: u8, zones: Zones) {
        let (Some(channel), Some(number)) = (address.channel, address.key) else { return };

        if self.latches && !self.held.iter().any(|key| key.is_down) {
            self.held.retain(|key| !key.is_latched);
        }
        // As on a piano, a key that a pedal holds is struck afresh, and stays held.
        let is_same = |key: &Key| [key.number, key.channel] == [number, channel];
        let is_caught = self.held.iter().any(|key| is_same(key) && key.is_caught);
        self.held.retain(|key| key.is_down || !is_same(key));
        if self.held.is_full() {
            self.held.remove(0);
        }

        self.serial += 1;
        self.held.push(Key {
            serial: self.serial,
            channel,
            part: zones.part_of(channel),
            number,
            velocity,
            id: address.id,
            is_down: true,
            is_caught,
            is_latched: false,
            touch: Touch::NONE,
        });
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        let is_down = value >= 64;
        let concerned = self.held.iter_mut().filter(|key| key.hears(channel));
        match controller {
            cc::PEDAL => self.pedals.set(channel, is_down),
            // A continuous pedal sends many values on its way, and only the first catches keys.
            cc::SOSTENUTO if is_down != self.sostenutos.contains(channel) => {
                self.sostenutos.set(channel, is_down);
                for key in concerned {
                    key.is_caught = is_down && key.is_down;
                }
            }
            cc::RESET_CONTROLLERS => {
                for key in concerned {
                    key.touch.pressure = 0.0;
                }
                self.control(channel, cc::PEDAL, 0);
                self.control(channel, cc::SOSTENUTO, 0);
            }
            cc::ALL_SOUND_OFF => self.held.retain(|key| !key.hears(channel)),
            // The mode messages all imply it.
            cc::ALL_NOTES_OFF.. => {
                for key in concerned {
                    key.is_down = false;
                    key.is_latched = false;
                }
            }
            _ => {}
        }
    }

    /// What brings a fresh machine, whose sustain pedals are as they were, to hold these keys.
    pub fn replay(&self, wanted: impl Fn(&Key) -> bool, mut out: impl FnMut(Input)) {
        let keys = self.held.iter().filter(|key| wanted(key));
        let strike = |key: &Key, out: &mut dyn FnMut(Input)| {
            out(Input::Note(key.address(), NoteAction::On(key.velocity)));
            for action in key.touch.actions() {
                out(Input::Note(key.address(), action));
            }
        };

        for key in keys.clone().filter(|key| key.is_caught) {
            strike(key, &mut out);
        }
        for channel in self.sostenutos {
            out(Input::Message(Action::Control(cc::SOSTENUTO, 127).on(channel)));
        }
        for key in keys.clone().filter(|key| !key.is_caught) {
            strike(key, &mut out);
        }
        for key in keys.filter(|key| !key.is_down) {
            out(Input::Note(key.address(), NoteAction::Off));
        }
    }
}
