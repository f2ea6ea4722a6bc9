//! The latest program, wheel and controllers of every channel, to be said again in their order.

use super::part::RESETTABLE;
use super::registered::{Entered, Entry, Parameter};
use super::zones::Zones;
use crate::model::message::{cc, channels_in};
use crate::model::system::Standard;
use crate::model::{Action, Message, PARTS, System};

const CONTROLLERS: [u8; 26] = [
    cc::BANK,
    cc::MODULATION,
    cc::GLIDE_TIME,
    cc::VOLUME,
    cc::PAN,
    cc::EXPRESSION,
    cc::PEDAL,
    cc::GLIDE,
    cc::LEGATO,
    cc::RELEASE,
    cc::ATTACK,
    cc::BRIGHTNESS,
    cc::VOICES,
    cc::VIBRATO_RATE,
    cc::VIBRATO_DEPTH,
    cc::VELOCITY_OR_MUTE,
    cc::REVERB,
    cc::REVERB_SEND,
    cc::CHORUS_SEND,
    cc::SHARE_VOICES,
    cc::DIVISOR_HIGH,
    cc::DIVISOR_LOW,
    cc::ARPEGGIO,
    cc::TRUE_NOTE_OFFS,
    cc::MONO,
    cc::POLY,
];

/// A channel has a slot for each of those, and then these.
const PROGRAM: usize = CONTROLLERS.len();
const WHEEL: usize = PROGRAM + 1;
const PRESSURE: usize = WHEEL + 1;
const DRUMS: usize = PRESSURE + 1;
const SET_VOICES: usize = DRUMS + 1;
const FIRST_REGISTERED: usize = SET_VOICES + 1;
const SLOTS: usize = FIRST_REGISTERED + Parameter::ALL.len();

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Counts the messages. 0 is never set.
    order: u32,
    value: u16,
}

#[derive(Clone)]
pub struct Chase {
    slots: [[Slot; SLOTS]; PARTS],
    entries: [Entry; PARTS],
    count: u32,
    /// Of the last reset.
    standard: Option<Standard>,
    master_volume: Option<u8>,
    zones: Zones,
}

impl Default for Chase {
    fn default() -> Self {
        Self {
            slots: [[Slot::default(); SLOTS]; PARTS],
            entries: [Entry::NONE; PARTS],
            count: 0,
            standard: None,
            master_volume: None,
            zones: Zones::default(),
        }
    }
}

impl Chase {
    pub fn note(&mut self, Message { channel, action }: Message) {
        match action {
            Action::Program(program) => self.set(channel, PROGRAM, program),
            Action::Wheel(wheel) => self.set(channel, WHEEL, wheel),
            Action::Pressure(pressure) => self.set(channel, PRESSURE, pressure),
            Action::Control(controller, value) => self.control(channel, controller, value),
            Action::System(System::Drums(plays_drums)) => self.set(channel, DRUMS, plays_drums),
            Action::System(System::Voices(count)) => self.set(channel, SET_VOICES, count),
            Action::System(System::MasterVolume(volume)) => self.master_volume = Some(volume),
            Action::System(System::Reset(standard)) => self.reset(standard),
            Action::NoteOn(..) | Action::NoteOff(_) | Action::KeyPressure(..) => {}
        }
    }

    fn set(&mut self, channel: u8, slot: usize, value: impl Into<u16>) {
        self.count = self.count.saturating_add(1);
        self.slots[usize::from(channel)][slot] = Slot { order: self.count, value: value.into() };
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        if let Some(entered) = self.entries[usize::from(channel)].control(controller, value) {
            let Entered { parameter, coarse, fine } = entered;
            self.set(
                channel,
                FIRST_REGISTERED + parameter as usize,
                u16::from_be_bytes([coarse, fine]),
            );
            if parameter == Parameter::Zone {
                self.zones.declare(channel, coarse);
            }
        } else if controller == cc::RESET_CONTROLLERS {
            self.slots[usize::from(channel)][WHEEL..=PRESSURE].fill(Slot::default());
            self.forget(1 << channel, &RESETTABLE);
        } else if let Some(slot) = CONTROLLERS.iter().position(|&known| known == controller) {
            self.set(channel, slot, value);
        }
    }

    /// The Voices settings are not the music's to reset.
    fn reset(&mut self, standard: Standard) {
        let set_voices = self.slots.each_ref().map(|slots| slots[SET_VOICES]);
        *self = Self { standard: Some(standard), count: self.count, ..Self::default() };
        for (slots, voices) in self.slots.iter_mut().zip(set_voices) {
            slots[SET_VOICES] = voices;
        }
    }

    /// `channels` has a bit for each.
    pub fn forget(&mut self, channels: u16, controllers: &[u8]) {
        for channel in channels_in(channels) {
            for (slot, controller) in self.slots[usize::from(channel)].iter_mut().zip(CONTROLLERS) {
                if controllers.contains(&controller) {
                    *slot = Slot::default();
                }
            }
        }
    }

    fn forget_everywhere(&mut self, slot: usize) {
        for slots in &mut self.slots {
            slots[slot] = Slot::default();
        }
    }

    /// And pressure, which springs back as the wheel does.
    pub fn forget_wheels(&mut self) {
        self.forget_everywhere(WHEEL);
        self.forget_everywhere(PRESSURE);
    }

    pub fn forget_bend_ranges(&mut self) {
        self.forget_everywhere(FIRST_REGISTERED + Parameter::BendRange as usize);
    }

    /// Controller 4Bh is Sierra's again.
    pub fn forget_reset(&mut self) {
        if self.standard.take().is_some() {
            self.forget(!0, &[cc::DECAY]);
        }
        self.master_volume = None;
    }

    /// A bit for each channel on which any of the controllers has been set.
    pub fn channels_with(&self, controllers: &[u8]) -> u16 {
        let has = |slots: &[Slot; SLOTS]| {
            let mut set = slots.iter().zip(CONTROLLERS).filter(|(slot, _)| slot.order != 0);
            let has_voices = slots[SET_VOICES].order != 0 && controllers.contains(&cc::VOICES);
            has_voices || set.any(|(_, controller)| controllers.contains(&controller))
        };
        (0..PARTS).filter(|&channel| has(&self.slots[channel])).map(|channel| 1 << channel).sum()
    }

    pub fn program(&self, channel: usize) -> Option<u8> {
        let slot = self.slots[channel][PROGRAM];
        (slot.order != 0).then_some(slot.value as u8)
    }

    pub fn zones(&self) -> Zones {
        self.zones
    }

    /// What must come before any channel's state.
    pub fn opening(&self) -> impl Iterator<Item = Message> + use<> {
        let systems =
            [self.standard.map(System::Reset), self.master_volume.map(System::MasterVolume)];
        systems.into_iter().flatten().map(|system| Action::System(system).on(0))
    }

    /// `channels` has a bit for each.
    pub fn replay(&self, channels: u16, mut out: impl FnMut(Message)) {
        let mut set = arrayvec::ArrayVec::<_, { PARTS * SLOTS }>::new();
        for channel in channels_in(channels) {
            let slots = self.slots[usize::from(channel)].iter().enumerate();
            set.extend(
                slots
                    .filter(|(_, slot)| slot.order != 0)
                    .map(|(index, slot)| (slot.order, channel, index as u8)),
            );
        }
        set.sort_unstable();
        for (_, channel, index) in set {
            self.say(channel, index.into(), &mut out);
        }
    }

    fn say(&self, channel: u8, slot: usize, mut out: impl FnMut(Message)) {
        let value = self.slots[usize::from(channel)][slot].value;
        let action = match slot {
            ..PROGRAM => Action::Control(CONTROLLERS[slot], value as u8),
            PROGRAM => Action::Program(value as u8),
            WHEEL => Action::Wheel(value),
            PRESSURE => Action::Pressure(value as u8),
            DRUMS => Action::System(System::Drums(value != 0)),
            SET_VOICES => Action::System(System::Voices(value as u8)),
            _ => {
                let [coarse, fine] = value.to_be_bytes();
                let parameter = Parameter::ALL[slot - FIRST_REGISTERED];
                return Entered { parameter, coarse, fine }.messages(channel).for_each(out);
            }
        };
        out(action.on(channel));
    }
}
