//! The system exclusive messages that the firmware obeys.

use super::firmware::Firmware;
use super::pitch::SEMITONE;
use super::settings::slot_setting;
use crate::format::bank::fb01_sysex::{Dump, Place, YAMAHA};
use crate::model::Message;
use crate::model::bank::fb01::BANK_VOICES;

/// A setting's number and value, and the bytes after them.
fn split_setting(bytes: &[u8]) -> Option<(u8, u8, &[u8])> {
    match *bytes {
        [number @ ..slot_setting::FIRST_OF_VOICE, value, ref rest @ ..] => {
            Some((number, value, rest))
        }
        [number, low, high, ref rest @ ..] => Some((number, high << 4 | low & 15, rest)),
        _ => None,
    }
}

impl Firmware {
    /// From F0h to F7h.
    pub fn sysex(&mut self, message: &[u8]) {
        let [0xF0, YAMAHA, body @ .., 0xF7] = message else { return };
        if !body.is_ascii() {
            return;
        }
        if let Some(dump) = Dump::of(message) {
            return self.take_dump(&dump);
        }
        match *body {
            [0x75, 0x70, ref events @ ..] => self.each(events, Self::event),
            [0x75, 0x71, ref entries @ ..] => self.each(entries, Self::entry),
            [0x75, system, ref rest @ ..] if system == self.system.channel => self.addressed(rest),
            [channel @ 0x10..0x20, 0x15, ref setting @ ..] => {
                self.set_listeners(channel & 15, setting);
            }
            _ => {}
        }
    }

    fn take_dump(&mut self, dump: &Dump) {
        if dump.system_channel != self.system.channel {
            return;
        }
        match dump.place {
            Place::Slot(slot) => {
                if let Ok(voice) = dump.voice() {
                    self.take_voice(slot.into(), voice);
                }
            }
            Place::Bank(bank @ ..2) if !self.system.is_protected => {
                if let Ok(voices) = dump.bank() {
                    self.ram[BANK_VOICES * usize::from(bank)..][..BANK_VOICES]
                        .copy_from_slice(&voices);
                }
            }
            Place::Bank(_) => {}
        }
    }

    fn addressed(&mut self, bytes: &[u8]) {
        match *bytes {
            [0x10, number, value] => self.set_system(number, value),
            [slot @ 0x18..0x20, ref setting @ ..] => {
                if let Some((number, value, _)) = split_setting(setting) {
                    self.set_slot(usize::from(slot & 7), number, value);
                }
            }
            [slot @ 0x28..0x30, 0x40, number @ ..96] if !self.system.is_protected => {
                self.ram[usize::from(number)] = self.slots[usize::from(slot & 7)].voice;
            }
            _ => {}
        }
    }

    /// `obey` takes one item off the front of a list.
    fn each(&mut self, mut list: &[u8], obey: for<'a> fn(&mut Self, &'a [u8]) -> Option<&'a [u8]>) {
        while let Some(rest) = obey(self, list) {
            list = rest;
        }
    }

    fn set_listeners<'a>(&mut self, channel: u8, setting: &'a [u8]) -> Option<&'a [u8]> {
        let (number, value, rest) = split_setting(setting)?;
        for slot in self.slots_on(channel) {
            self.set_slot(slot, number, value);
        }
        Some(rest)
    }

    fn entry<'a>(&mut self, list: &'a [u8]) -> Option<&'a [u8]> {
        let (&address, setting) = list.split_first()?;
        let (number, value, rest) = split_setting(setting)?;
        if address & 15 == self.system.channel {
            self.set_slot(usize::from(address >> 4), number, value);
        }
        Some(rest)
    }

    /// A note's length is in MIDI clocks, which never come here, so it waits for its note-off.
    fn event<'a>(&mut self, list: &'a [u8]) -> Option<&'a [u8]> {
        let (&first, list) = list.split_first()?;
        let (kind, channel) = (first >> 4, first & 15);
        let Some(&length) = [2, 3, 5, 2, 1, 1, 2].get(usize::from(kind)) else {
            return self.set_listeners(channel, list);
        };
        let (data, rest) = list.split_at_checked(length)?;
        let byte = |index: usize| data.get(index).copied().unwrap_or(0);
        if kind >= 3 {
            self.message(Message::from_bytes([0x80 | first, byte(0), byte(1)])?);
            return Some(rest);
        }
        // The fraction counts 128ths.
        let key = SEMITONE * i32::from(byte(0)) + 2 * i32::from(byte(1));
        for slot in self.slots_on(channel) {
            match byte(2) {
                0 => self.note_off(slot, key),
                velocity => self.note_on(slot, key, velocity),
            }
        }
        Some(rest)
    }
}
