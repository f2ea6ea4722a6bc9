//! The drivers for the Yamaha FB-01 and the IBM Music Feature.

use super::outbox::Outbox;
use super::roland::BEND_SEMITONES;
use crate::driver::curves::{FM_SCI01, at};
use crate::driver::fb01::slot_setting::{
    BANK, BEND_RANGE, CHANNEL, HIGHEST_KEY, LOWEST_KEY, NOTE_COUNT, VOICE,
};
use crate::driver::fb01::{output_level, system_setting::OUTPUT_LEVEL};
use crate::driver::interface::{Driver, Timing};
use crate::driver::setup::Setup;
use crate::driver::voices::{Change, Cut, Envelope, Fate, Layout, Note, Policy, Release, Synth};
use crate::dsp::Analogue;
use crate::live::{Curve, WHEEL_SEMITONES, rescale_wheel};
use crate::model::bank::midi::fb01_message;
use crate::model::message::cc;
use crate::model::{Action, Hardware, Message};

const SLOTS: usize = 8;
const VOICES_PER_BANK: u8 = 48;

/// What a message addresses.
const SYSTEM: u8 = 0x10;
const FIRST_SLOT: u8 = 0x18;

struct Unit {
    outbox: Outbox,
    banks: [u8; SLOTS],
    ready: bool,
}

impl Unit {
    fn new() -> Self {
        Self { outbox: Outbox::new(), banks: [0; SLOTS], ready: false }
    }

    fn set(&mut self, slot: usize, setting: u8, value: u8) {
        self.outbox.send_sysex(fb01_message(&[FIRST_SLOT + slot as u8, setting, value]));
    }

    /// Sets the unit up before its first note, with slot *k* on channel *k*.
    fn prepare(&mut self, notes_each: u8, setup: &Setup) {
        if std::mem::replace(&mut self.ready, true) {
            return;
        }
        self.banks = [0; SLOTS];
        let level = output_level(setup.master());
        self.outbox.send_sysex(fb01_message(&[SYSTEM, OUTPUT_LEVEL, level]));
        for slot in 0..SLOTS {
            let settings = [
                (NOTE_COUNT, notes_each),
                (CHANNEL, slot as u8),
                (HIGHEST_KEY, 127),
                (LOWEST_KEY, 0),
                (BANK, 0),
                (VOICE, 10),
            ];
            for (setting, value) in settings {
                self.set(slot, setting, value);
            }
        }
    }

    fn select(&mut self, slot: usize, channel: u8, program: u8) {
        let bank = u8::from(program >= VOICES_PER_BANK);
        if std::mem::replace(&mut self.banks[slot], bank) != bank {
            self.set(slot, BANK, bank);
        }
        self.outbox.send(Action::Program(program % VOICES_PER_BANK).on(channel));
    }
}

/// SCI0: a slot for each channel, with the unit sharing out its own voices.
pub struct Fb01Sci0 {
    unit: Unit,
    setup: Setup,
    channels: [Option<u8>; SLOTS],
}

impl Fb01Sci0 {
    pub fn new(setup: &Setup) -> Self {
        Self { unit: Unit::new(), setup: *setup, channels: [None; SLOTS] }
    }
}

impl Driver for Fb01Sci0 {
    type Port = Outbox;

    fn reset(&mut self, setup: &Setup) {
        self.unit.ready = false;
        self.setup = *setup;
        self.channels = [None; SLOTS];
    }

    fn message(&mut self, message: Message, _: Timing) {
        self.unit.prepare(0, &self.setup);
        let channel = message.channel;
        let slot = self.channels.iter().position(|&owner| owner == Some(channel));
        match (message.action, slot) {
            (Action::Control(cc::VOICES, count), _) => {
                let Some(free) = slot.or(self.channels.iter().position(Option::is_none)) else {
                    return;
                };
                if self.channels[free].replace(channel).is_none() {
                    self.unit.set(free, CHANNEL, channel);
                }
                self.unit.set(free, NOTE_COUNT, count.min(SLOTS as u8));
            }
            (Action::Program(program), Some(slot)) => self.unit.select(slot, channel, program),
            (_, Some(_)) => self.unit.outbox.send(message),
            (_, None) => {}
        }
    }

    fn port(&mut self) -> &mut Outbox {
        &mut self.unit.outbox
    }

    fn stop(&mut self) {
        for &channel in self.channels.iter().flatten() {
            for number in [cc::PEDAL, cc::ALL_NOTES_OFF] {
                self.unit.outbox.send(Action::Control(number, 0).on(channel));
            }
        }
    }
}

/// Multi-track: eight slots of one note each, given out as AdLib voices are.
pub struct Fb01Slots {
    unit: Unit,
    owners: [Option<u8>; SLOTS],
}

impl Fb01Slots {
    pub fn new() -> Self {
        Self { unit: Unit::new(), owners: [None; SLOTS] }
    }

    /// Each voice brings a bend range of its own, which may be 0, so a player's is set again.
    fn select(&mut self, note: Note) {
        self.unit.select(note.voice, note.voice as u8, note.channel.program);
        if note.bend_semitones.is_some() {
            self.unit.set(note.voice, BEND_RANGE, BEND_SEMITONES);
        }
    }

    fn send(&mut self, note: Note, change: Change) {
        let slot = note.voice as u8;
        let channel = note.channel;
        let action = match change {
            Change::Program => return self.select(note),
            Change::Pitch if note.bend_semitones.is_some() => {
                Action::Wheel(rescale_wheel(channel.wheel, WHEEL_SEMITONES, BEND_SEMITONES))
            }
            Change::Pitch => Action::Wheel(channel.wheel),
            Change::Volume => {
                Action::Control(cc::VOLUME, 2 * at(&FM_SCI01, note.volume() / 2) as u8)
            }
            Change::Pan => Action::Control(cc::PAN, channel.pan),
            Change::Pedal => Action::Control(cc::PEDAL, 127 * u8::from(channel.pedal)),
            Change::Granted | Change::Divisor | Change::Colour | Change::Instrument => return,
        };
        self.unit.outbox.send(action.on(slot));
    }

    /// True if the slot has changed owner, and so has been sent everything.
    fn claim(&mut self, note: Note) -> bool {
        self.unit.prepare(1, note.setup);
        let changed =
            self.owners[note.voice].replace(note.channel.number) != Some(note.channel.number);
        if changed {
            for change in
                [Change::Program, Change::Pitch, Change::Volume, Change::Pan, Change::Pedal]
            {
                self.send(note, change);
            }
        }
        changed
    }
}

impl Synth for Fb01Slots {
    type Port = Outbox;

    fn reset(&mut self, _: &Setup) -> Layout {
        self.unit.ready = false;
        self.owners = [None; SLOTS];
        Layout::new(Policy::Pool, 1, SLOTS, 0xFF)
    }

    fn port(&mut self) -> &mut Outbox {
        &mut self.unit.outbox
    }

    fn analogue(&self, _: &Hardware, _: &Setup) -> Analogue {
        Analogue::plain(1.0)
    }

    fn start(&mut self, note: Note) {
        self.claim(note);
        let velocity = match note.setup.curve {
            Curve::Full => note.velocity,
            _ => (note.velocity / 2).max(1),
        };
        self.unit.outbox.send(Action::NoteOn(note.key, velocity).on(note.voice as u8));
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        self.cut(note, Cut::AtOnce);
        Fate::Free
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.unit.outbox.send(Action::Control(cc::ALL_NOTES_OFF, 0).on(note.voice as u8));
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        if !self.claim(note) {
            self.send(note, change);
        }
        Envelope::Continues
    }
}
