//! `MT540.DRV` and `CSM1.DRV`: SCI0 on a Casio, which has four slots on MIDI channels 1 to 4.

use std::sync::Arc;

use arrayvec::ArrayVec;

use super::outbox::Outbox;
use crate::driver::interface::{Driver, Timing};
use crate::driver::setup::Setup;
use crate::model::bank::midi::CasioBank;
use crate::model::message::cc;
use crate::model::sci0_version::CasioModel;
use crate::model::{Action, Message};

/// As a count of voices, it marks the channel of drums.
pub const DRUMS: u8 = 127;
const NOTES_OF_SLOT: [usize; 4] = [6, 4, 2, 4];
const DRUM_SLOT: usize = 3;
const BASS_SLOT: usize = 2;
/// A fixed key of a program below this outlasts later programs from here up.
const SECOND_HALF: u8 = 48;

/// The tones that a model's driver treats specially.
struct Tones {
    drums: u8,
    /// It exists only in one slot.
    bass: u8,
    /// It is the bass, played higher.
    raised: u8,
}

fn tones_of(model: CasioModel) -> Tones {
    match model {
        CasioModel::Mt540 => Tones { drums: 8, bass: 18, raised: 20 },
        CasioModel::Csm1 => Tones { drums: 13, bass: 28, raised: 30 },
    }
}

#[derive(Default)]
struct Slot {
    channel: Option<u8>,
    is_drums: bool,
    tone: Option<u8>,
    fixed_key: u8,
    held: ArrayVec<u8, 6>,
}

pub struct Casio {
    bank: Arc<CasioBank>,
    model: CasioModel,
    slots: [Slot; 4],
    raised_slot: Option<usize>,
    outbox: Outbox,
}

impl Casio {
    pub fn new(bank: Arc<CasioBank>, setup: &Setup) -> Self {
        Self {
            bank,
            model: setup.generation.sci0_version().casio,
            slots: Default::default(),
            raised_slot: None,
            outbox: Outbox::new(),
        }
    }

    fn send(&mut self, slot: usize, action: Action) {
        self.outbox.send(action.on(slot as u8));
    }

    fn send_tone(&mut self, slot: usize) {
        if let Some(tone) = self.slots[slot].tone {
            self.send(slot, Action::Program(tone));
        }
    }

    fn seat(&mut self, channel: u8, voices: u8) {
        if voices == DRUMS && !self.slots[DRUM_SLOT].is_drums {
            self.slots[DRUM_SLOT] = Slot {
                channel: Some(channel),
                is_drums: true,
                tone: Some(tones_of(self.model).drums),
                ..Slot::default()
            };
            self.send_tone(DRUM_SLOT);
        } else if let Some(free) = self.slots.iter_mut().find(|slot| slot.channel.is_none()) {
            free.channel = Some(channel);
        } else {
            // The driver writes past its table of slots, and so leaves a false note in the first.
            self.slots[0].held.clear();
            self.slots[0].held.push(channel);
        }
    }

    fn change_program(&mut self, mut slot: usize, program: u8) {
        let Some(&(tone, fixed_key)) = self.bank.of(self.model).programs.get(usize::from(program))
        else {
            return;
        };
        if program < SECOND_HALF || fixed_key != 0 {
            self.slots[slot].fixed_key = fixed_key;
        }
        let Tones { bass, raised, .. } = tones_of(self.model);
        let sent = if tone == raised { bass } else { tone };
        if sent == bass && slot != BASS_SLOT {
            self.slots.swap(slot, BASS_SLOT);
            self.send_tone(slot);
            slot = BASS_SLOT;
        }
        if tone == raised {
            self.raised_slot = Some(slot);
        } else if self.raised_slot == Some(slot) {
            self.raised_slot = None;
        }
        self.slots[slot].tone = Some(sent);
        self.send_tone(slot);
    }

    fn key(&self, slot: usize, written: u8) -> Option<u8> {
        let key = match self.slots[slot] {
            Slot { is_drums: true, .. } => return self.bank.of(self.model).drum_key(written),
            Slot { fixed_key: 0, .. } => written,
            Slot { fixed_key, .. } => fixed_key,
        };
        let raised = match key.saturating_add(24) {
            _ if self.raised_slot != Some(slot) => key,
            low @ ..60 => low + 12,
            high => high,
        };
        (raised < 128).then_some(raised)
    }

    fn note_on(&mut self, slot: usize, key: u8, velocity: u8) {
        if self.slots[slot].held.len() < NOTES_OF_SLOT[slot] {
            self.slots[slot].held.push(key);
            self.send(slot, Action::NoteOn(key, velocity));
        }
    }

    fn note_off(&mut self, slot: usize, key: u8) {
        if let Some(index) = self.slots[slot].held.iter().position(|&held| held == key) {
            self.slots[slot].held.remove(index);
            self.send(slot, Action::NoteOff(key));
        }
    }
}

impl Driver for Casio {
    type Port = Outbox;

    fn reset(&mut self, setup: &Setup) {
        self.model = setup.generation.sci0_version().casio;
        self.slots = Default::default();
        self.raised_slot = None;
    }

    fn message(&mut self, Message { channel, action }: Message, _: Timing) {
        let Some(slot) = self.slots.iter().position(|slot| slot.channel == Some(channel)) else {
            if let Action::Control(cc::VOICES, voices @ 1..) = action {
                self.seat(channel, voices);
            }
            return;
        };
        match action {
            Action::NoteOn(key, velocity) => {
                if let Some(key) = self.key(slot, key) {
                    self.note_on(slot, key, velocity);
                }
            }
            Action::NoteOff(key) => {
                if let Some(key) = self.key(slot, key) {
                    self.note_off(slot, key);
                }
            }
            Action::Program(program) if !self.slots[slot].is_drums => {
                self.change_program(slot, program)
            }
            Action::Control(cc::PEDAL, _) => self.send(slot, action),
            _ => {}
        }
    }

    fn port(&mut self) -> &mut Outbox {
        &mut self.outbox
    }

    fn stop(&mut self) {
        for slot in 0..self.slots.len() {
            for key in self.slots[slot].held.take() {
                self.send(slot, Action::NoteOff(key));
            }
            if self.slots[slot].channel.is_some() {
                self.send(slot, Action::Control(cc::PEDAL, 0));
            }
        }
    }
}
