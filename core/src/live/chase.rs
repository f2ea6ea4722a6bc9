//! The latest program, wheel and controllers of every channel, to be said again in their order.

use arrayvec::ArrayVec;

use super::part::RESETTABLE;
use super::registered::{Entered, Entry, Parameter};
use super::zones::Zones;
use crate::model::message::cc;
use crate::model::system::Standard;
use crate::model::{Action, Message, PARTS, System};
use crate::set::ChannelSet;

const CONTROLLERS: [u8; 27] = [
    cc::BANK,
    cc::BANK_FINE,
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

fn slot_of(controller: u8) -> Option<usize> {
    CONTROLLERS.iter().position(|&known| known == controller)
}

/// The latest value in one slot of one channel.
#[derive(Clone, Copy)]
struct Said {
    channel: u8,
    slot: u8,
    value: u16,
}

impl Said {
    fn slot(self) -> usize {
        self.slot.into()
    }

    fn is_one_of(self, controllers: &[u8]) -> bool {
        CONTROLLERS.get(self.slot()).is_some_and(|controller| controllers.contains(controller))
    }

    /// The wheel and pressure spring back.
    fn is_sprung(self) -> bool {
        matches!(self.slot(), WHEEL | PRESSURE)
    }

    fn say(self, mut out: impl FnMut(Message)) {
        let Self { channel, value, .. } = self;
        let action = match self.slot() {
            slot @ ..PROGRAM => Action::Control(CONTROLLERS[slot], value as u8),
            PROGRAM => Action::Program(value as u8),
            WHEEL => Action::Wheel(value),
            PRESSURE => Action::Pressure(value as u8),
            DRUMS => Action::System(System::Drums(value != 0)),
            SET_VOICES => Action::System(System::Voices(value as u8)),
            slot => {
                let [coarse, fine] = value.to_be_bytes();
                let parameter = Parameter::ALL[slot - FIRST_REGISTERED];
                return Entered { parameter, coarse, fine }.messages(channel).for_each(out);
            }
        };
        out(action.on(channel));
    }
}

#[derive(Clone, Default)]
pub struct Chase {
    /// From the oldest, and no slot twice.
    said: ArrayVec<Said, { PARTS * SLOTS }>,
    entries: [Entry; PARTS],
    /// Of the last reset.
    standard: Option<Standard>,
    master_volume: Option<u8>,
    zones: Zones,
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
        let new = Said { channel, slot: slot as u8, value: value.into() };
        self.forget_where(|old| [old.channel, old.slot] == [new.channel, new.slot]);
        self.said.push(new);
    }

    fn forget_where(&mut self, test: impl Fn(Said) -> bool) {
        self.said.retain(|said| !test(*said));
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
                let before = self.zones;
                self.zones.declare(channel, coarse);
                self.follow_zones(before, self.zones);
            }
        } else if controller == cc::RESET_CONTROLLERS {
            let is_reset = |said: Said| said.is_sprung() || said.is_one_of(&RESETTABLE);
            self.forget_where(|said| said.channel == channel && is_reset(said));
        } else if let Some(slot) = slot_of(controller) {
            self.set(channel, slot, value);
        }
    }

    /// The Voices settings are not the music's to reset.
    fn reset(&mut self, standard: Standard) {
        self.forget_where(|said| said.slot() != SET_VOICES);
        self.entries = [Entry::NONE; PARTS];
        self.standard = Some(standard);
        self.master_volume = None;
        self.zones = Zones::default();
    }

    /// On every channel.
    pub fn forget(&mut self, controllers: &[u8]) {
        self.forget_where(|said| said.is_one_of(controllers));
    }

    /// And pressure, which springs back as the wheel does.
    pub fn forget_wheels(&mut self) {
        self.forget_where(Said::is_sprung);
    }

    pub fn follow_zones(&mut self, before: Zones, now: Zones) {
        let moved = now.moved_since(before);
        self.forget_where(|said| said.is_sprung() && moved.contains(said.channel));
    }

    pub fn forget_bend_ranges(&mut self) {
        self.forget_where(|said| said.slot() == FIRST_REGISTERED + Parameter::BendRange as usize);
    }

    /// Controller 4Bh is Sierra's again.
    pub fn forget_reset(&mut self) {
        if self.standard.take().is_some() {
            self.forget(&[cc::DECAY]);
        }
        self.master_volume = None;
    }

    /// The channels that have asked for voices, or been given an AGI divisor. A chip's driver acts
    /// on those even if no note follows.
    pub fn channels_felt_without_notes(&self) -> ChannelSet {
        const FELT: [u8; 3] = [cc::VOICES, cc::SHARE_VOICES, cc::DIVISOR_LOW];
        let felt =
            self.said.iter().filter(|said| said.is_one_of(&FELT) || said.slot() == SET_VOICES);
        felt.map(|said| said.channel).collect()
    }

    /// 0 for a channel that has had none.
    pub fn programs(&self) -> [u8; PARTS] {
        let mut programs = [0; PARTS];
        for said in self.said.iter().filter(|said| said.slot() == PROGRAM) {
            programs[usize::from(said.channel)] = said.value as u8;
        }
        programs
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

    pub fn replay(&self, channels: ChannelSet, mut out: impl FnMut(Message)) {
        for said in self.said.iter().filter(|said| channels.contains(said.channel)) {
            said.say(&mut out);
        }
    }
}
