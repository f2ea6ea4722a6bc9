//! The whole unit, with a bank in it, at the end of one of Sierra's drivers.

use std::sync::Arc;

use super::firmware::{Firmware, SLOTS};
use super::pitch::SEMITONE;
use super::port;
use crate::chip::opp::CHANNELS;
use crate::driver::board::{Chips, Write};
use crate::driver::module::outbox::Outgoing;
use crate::driver::voice::{Voice, VoiceState};
use crate::driver::{Driver, Fate, ModuleDriver, Setup, Status, Timing};
use crate::dsp::{Analogue, Mixer};
use crate::model::bank::fb01::{Fb01Bank, Fb01Voice};
use crate::model::bank::revision::Revision;
use crate::model::{Hardware, Message};

/// The firmware's tick, in the chip's samples: 10.048 ms.
const TICK_SAMPLES: u64 = 628;

pub struct Unit {
    bank: Arc<Fb01Bank>,
    driver: Box<ModuleDriver>,
    firmware: Firmware,
    voices: [Voice; CHANNELS],
}

impl Unit {
    pub fn new(bank: Arc<Fb01Bank>, driver: Box<ModuleDriver>, setup: &Setup) -> Self {
        let mut unit = Self { bank, driver, firmware: Firmware::new(), voices: Default::default() };
        unit.reset(setup);
        unit
    }

    /// In the order that the driver sent them.
    fn take_messages(&mut self) {
        for outgoing in self.driver.port().drain() {
            match outgoing {
                Outgoing::Message(message) => self.firmware.message(message),
                Outgoing::SysEx(bytes, length) => self.firmware.sysex(&bytes[..length]),
            }
        }
        self.show_voices();
    }

    fn fill_ram(&mut self) {
        for (index, voice) in self.firmware.ram.iter_mut().enumerate() {
            *voice = self.bank.voices.get(index).copied().unwrap_or(Fb01Voice::EMPTY);
        }
    }

    /// A release stays with the part that played it.
    fn show_voices(&mut self) {
        let drivers_voices = self.driver.status().voices;
        for slot in &self.firmware.slots {
            // The multi-track driver has a MIDI channel for each of its voices, and not for each part.
            let drivers_own = drivers_voices.get(usize::from(slot.midi_channel));
            let part = drivers_own.map_or(Some(slot.midi_channel), |voice| voice.channel);
            for channel in slot.channels {
                let note = &self.firmware.notes[channel];
                let voice = &mut self.voices[channel];
                voice.state = if note.is_sounding { VoiceState::Keyed } else { VoiceState::Idle };
                if note.is_sounding {
                    voice.channel = part;
                    voice.key = (note.key / SEMITONE) as u8;
                }
            }
        }
    }
}

impl Driver for Unit {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.fill_ram();
        self.firmware.switch_on(setup.rate_hz);
        self.driver.reset(setup);
        self.voices = [Voice { in_use: true, ..Voice::default() }; _];
    }

    fn message(&mut self, message: Message, timing: Timing) {
        self.driver.message(message, timing);
        self.take_messages();
    }

    fn tick(&mut self) -> Fate {
        self.driver.tick()
    }

    fn stop(&mut self) {
        self.driver.stop();
        self.take_messages();
    }

    fn revise(&mut self, revision: &Revision) {
        let Some(bank) = revision.fb01(&self.bank) else { return };
        self.bank = bank;
        self.fill_ram();
        for slot in 0..SLOTS {
            let stored = self.firmware.stored_voice(slot);
            if std::mem::replace(&mut self.firmware.slots[slot].voice, stored) != stored {
                self.firmware.apply_voice(slot);
            }
        }
    }

    fn port(&mut self) -> &mut Self::Port {
        self
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        port::analogue(hardware)
    }

    fn status(&self) -> Status<'_> {
        Status::of(&self.voices)
    }
}

impl Chips for Unit {
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        loop {
            let (card, _) = self.firmware.port.board.chip_of_mut(0);
            let tick_sample = (card.samples() + 1).next_multiple_of(TICK_SAMPLES);
            if !card.render_until(tick_sample, frames, 0, mixer) {
                return;
            }
            self.firmware.tick();
        }
    }

    fn is_silent(&self) -> bool {
        self.firmware.port.board.is_silent()
    }

    fn start_trace(&mut self) {
        self.firmware.port.board.start_trace();
    }

    fn take_trace(&mut self) -> Vec<Write> {
        self.firmware.port.board.take_trace()
    }
}
