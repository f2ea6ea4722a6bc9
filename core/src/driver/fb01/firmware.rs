//! The Music Feature's firmware: its state, its tick, and what it does with a channel message.

use super::port::{LFO_FIELDS, Port};
use super::slot::{Note, Slot};
use crate::chip::opp::{CHANNELS, register};
use crate::driver::board::Board;
use crate::model::bank::fb01::{BANK_VOICES, Fb01Voice};
use crate::model::message::cc;
use crate::model::modulation::VoiceField;
use crate::model::{Action, Message};
use crate::set::VoiceSet;

use super::pitch::SEMITONE;
use super::settings::slot_setting;

pub const SLOTS: usize = 8;

pub struct Firmware {
    pub port: Port,
    /// Banks 0 and 1. The ROM's five are taken to be empty.
    pub ram: [Fb01Voice; 2 * BANK_VOICES],
    pub slots: [Slot; SLOTS],
    pub notes: [Note; CHANNELS],
    pub system: System,
}

pub struct System {
    /// A voice brings its own bend range, glide, mono and vibrato controller.
    pub combines: bool,
    /// Only the keys with this remainder by 2 are heard.
    pub key_parity: Option<u8>,
    pub channel: u8,
    pub is_protected: bool,
    pub tuning: i8,
    pub level: u8,
}

impl System {
    const AT_POWER_ON: Self = Self {
        combines: true,
        key_parity: None,
        channel: 0,
        is_protected: false,
        tuning: 0,
        level: 127,
    };
}

impl Firmware {
    /// It must then be switched on.
    pub fn new() -> Self {
        Self {
            port: Port { board: Board::new() },
            ram: [Fb01Voice::EMPTY; _],
            slots: std::array::from_fn(Slot::new),
            notes: Default::default(),
            system: System::AT_POWER_ON,
        }
    }

    /// The RAM is kept.
    pub fn switch_on(&mut self, rate_hz: u32) {
        self.port.switch_on(1, rate_hz);
        self.notes = Default::default();
        self.system = System::AT_POWER_ON;
        self.load_first_configuration();
    }

    /// The first slot has all eight channels.
    pub fn load_first_configuration(&mut self) {
        const LFO: [u8; 4] = [204, 4, 0, 2];
        for (field, value) in LFO_FIELDS.into_iter().zip(LFO) {
            self.port.write_lfo(0, field, value);
        }
        self.slots = std::array::from_fn(Slot::new);
        self.set_note_count(0, CHANNELS as u8);
        self.panic();
    }

    pub fn panic(&mut self) {
        for address in register::SUSTAIN_RELEASE..=0xFF {
            self.port.write(0, address, 0x0F);
        }
        for channel in 0..CHANNELS {
            self.port.write_keys(channel, 0);
        }
        for slot in 0..SLOTS {
            self.reset(slot);
        }
    }

    /// Moves the glides, and tunes what is sounding. A release is not bent.
    pub fn tick(&mut self) {
        for slot in 0..SLOTS {
            for channel in self.slots[slot].channels {
                self.notes[channel].glide.step(self.slots[slot].glide_time);
                if self.notes[channel].is_sounding {
                    self.tune(slot, channel);
                }
            }
        }
    }

    pub fn slots_on(&self, midi_channel: u8) -> VoiceSet {
        (0..SLOTS).filter(|&slot| self.slots[slot].midi_channel == midi_channel).collect()
    }

    pub fn message(&mut self, Message { channel, action }: Message) {
        for slot in self.slots_on(channel) {
            match action {
                Action::NoteOn(key, velocity) => {
                    self.note_on(slot, SEMITONE * i32::from(key), velocity)
                }
                Action::NoteOff(key) => self.note_off(slot, SEMITONE * i32::from(key)),
                Action::Program(program) => self.set_slot(slot, slot_setting::VOICE, program),
                Action::Wheel(wheel) => self.slots[slot].wheel = wheel,
                Action::Pressure(value) => self.offer_vibrato(slot, 1, value),
                Action::Control(controller, value) => self.control(slot, controller, value),
                Action::KeyPressure(..) | Action::System(_) => {}
            }
        }
    }

    fn control(&mut self, slot: usize, controller: u8, value: u8) {
        const BREATH: u8 = 2;
        const FOOT: u8 = 4;
        match (controller, value) {
            (cc::MODULATION, _) => self.offer_vibrato(slot, 2, value),
            (BREATH, _) => self.offer_vibrato(slot, 3, value),
            (FOOT, _) => self.offer_vibrato(slot, 4, value),
            (cc::GLIDE_TIME, _) => self.set_slot(slot, slot_setting::GLIDE_TIME, value),
            (cc::PAN, _) => self.set_slot(slot, slot_setting::PAN, value),
            (cc::VOLUME, _) => {
                self.slots[slot].volume = value;
                self.refresh_levels(slot);
            }
            (cc::PEDAL, 64..) => self.slots[slot].is_pedal_down = true,
            (cc::PEDAL, _) => {
                self.slots[slot].is_pedal_down = false;
                self.release_unheld(slot);
            }
            (cc::SOSTENUTO, _) => self.sostenuto(slot, value >= 64),
            (cc::GLIDE, 127) => self.slots[slot].may_glide = true,
            (cc::GLIDE, 0) => {
                self.slots[slot].may_glide = false;
                self.finish_glides(slot);
            }
            (cc::ALL_NOTES_OFF, _) => self.release_all(slot),
            (cc::MONO, 1) => self.set_slot(slot, slot_setting::MONO, 1),
            (cc::POLY, _) => self.set_slot(slot, slot_setting::MONO, 0),
            _ => {}
        }
    }

    /// The slot's controller sets the depth for every slot, so at 0 it takes away a voice's own vibrato.
    fn offer_vibrato(&mut self, slot: usize, controller: u8, value: u8) {
        let slot = &self.slots[slot];
        if slot.vibrato_controller == controller && slot.note_count != 0 {
            self.port.write_lfo(0, VoiceField::VibratoDepth, value);
        }
    }
}
