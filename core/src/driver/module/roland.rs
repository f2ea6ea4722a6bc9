//! The drivers for the MT-32, General MIDI and the Casio, which pass messages on.

use std::sync::Arc;

use super::outbox::Outbox;
use super::patch_map::MapStage;
use crate::driver::interface::{Driver, Timing};
use crate::driver::setup::Setup;
use crate::live::{
    EXPRESSIVE, Entry, MODULE_BEND_SEMITONES, Parameter, Tuning, WHEEL_SEMITONES, rescale_wheel,
};
use crate::model::bank::midi::{MidiBank, mt32_address, mt32_write};
use crate::model::message::{WHEEL_CENTRE, bend_range, cc};
use crate::model::{Action, Device, Generation, Message};
use crate::set::ChannelSet;

pub const REVERB: u32 = mt32_address([0x10, 0x00, 0x01]);
pub const PART_CHANNELS: u32 = mt32_address([0x10, 0x00, 0x0D]);
pub const MASTER_VOLUME: u32 = mt32_address([0x10, 0x00, 0x16]);
const PART_OFF: u8 = 0x10;
/// The upload's last message. The multi-track driver takes its checksum for a seventh byte.
const SIGN_OFF: u32 = mt32_address([0x52, 0x00, 0x0A]);
const SIGN_OFF_WITH_CHECKSUM: [u8; 7] = [0x16, 0x16, 0x16, 0x16, 0x16, 0x16, 0x20];
/// The master volume that the multi-track drivers start with.
const STARTING_VOLUME: u8 = 12;
/// What Sierra's start-up data sets, and what the MT-32's patches have.
pub const BEND_SEMITONES: u8 = MODULE_BEND_SEMITONES;
/// The controllers that the multi-track MT-32 driver forwards when they change.
const REMEMBERED: [u8; 4] = [cc::MODULATION, cc::VOLUME, cc::PAN, cc::PEDAL];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// SCI0: everything but the sequencer's own controllers.
    Forward,
    /// SCI01 and SCI1 on the MT-32: a few controllers, and no repeats.
    Filter,
    /// Through the bank's map, with fewer controllers still.
    Map,
}

#[derive(Clone, Copy, Default)]
struct Sent {
    program: Option<u8>,
    wheel: Option<u16>,
    controls: [Option<u8>; REMEMBERED.len()],
    entry: Entry,
    /// A player has asked the module for a wider bend range, so the wheel goes to it as it is.
    is_widened: bool,
}

pub struct MidiDriver {
    bank: Arc<MidiBank>,
    setup: Setup,
    style: Style,
    stage: Option<MapStage>,
    sent: [Sent; 16],
    reverb: Option<u8>,
    used: ChannelSet,
    outbox: Outbox,
}

/// The bank's own map, at the master volume where the driver applies that itself.
pub fn map_stage(bank: &MidiBank, setup: &Setup) -> Option<MapStage> {
    let map = bank.map.clone().filter(|_| !setup.already_mapped)?;
    let master = if bank.system.is_none() { setup.volume.unwrap_or(STARTING_VOLUME) } else { 15 };
    let mut stage = MapStage::new(map).with_master(master);
    let is_first_gm_driver = setup.device == Device::Gm && setup.generation == Generation::Sci1;
    stage.lifts_pedal = !is_first_gm_driver || setup.is_performed();
    Some(stage)
}

/// The controllers that Sierra's drivers would filter out, and a player expects to get through.
fn is_players_own(controller: u8) -> bool {
    Entry::is_part_of_one(controller)
        || EXPRESSIVE.contains(&controller)
        || controller == cc::SOSTENUTO
}

impl MidiDriver {
    pub fn new(bank: Arc<MidiBank>, setup: &Setup) -> Self {
        let sent = [Sent::default(); 16];
        let mut driver = Self {
            bank,
            setup: *setup,
            style: Style::Forward,
            stage: None,
            sent,
            reverb: None,
            used: ChannelSet::EMPTY,
            outbox: Outbox::new(),
        };
        driver.reset(setup);
        driver
    }

    /// What the MT-32 is told before the first message.
    fn begin(&mut self) {
        if self.setup.device != Device::Mt32 || self.style == Style::Map {
            return;
        }
        if self.style == Style::Forward {
            let parts = self.setup.mt32_parts.map(|channel| channel.unwrap_or(PART_OFF));
            self.outbox.send_sysex(mt32_write(PART_CHANNELS, &parts));
        } else if self.bank.system.is_some() {
            self.outbox.send_sysex(mt32_write(SIGN_OFF, &SIGN_OFF_WITH_CHECKSUM));
        }
        self.outbox.send_sysex(mt32_write(MASTER_VOLUME, &[self.master_volume()]));

        let takes_default = self.style == Style::Forward && !self.setup.sets_reverb;
        let default = self.bank.system.as_ref().map(|system| system.default_reverb);
        if let Some(preset) = self.reverb.take().or(default.filter(|_| takes_default)) {
            self.select_reverb(preset);
        }
    }

    /// The MT-32's, from 0 to 100.
    fn master_volume(&self) -> u8 {
        if self.style == Style::Filter {
            return ((100 * u32::from(self.setup.volume.unwrap_or(STARTING_VOLUME)) + 7) / 15)
                as u8;
        }
        let full = self.bank.system.as_ref().map_or(100, |system| system.volume);
        match self.setup.master() {
            15 => full,
            master => master as u8 * (full / 15),
        }
    }

    fn select_reverb(&mut self, preset: u8) {
        let settings =
            self.bank.system.as_ref().and_then(|system| system.reverbs.get(usize::from(preset)));
        if let Some(settings) = settings.filter(|_| self.reverb != Some(preset)) {
            self.outbox.send_sysex(mt32_write(REVERB, settings));
            self.reverb = Some(preset);
        }
    }

    fn passes(&mut self, Message { channel, action }: Message) -> bool {
        let sent = &mut self.sent[usize::from(channel)];
        match (self.style, action) {
            (
                _,
                Action::NoteOn(..)
                | Action::NoteOff(_)
                | Action::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _),
            ) => true,
            (_, Action::Control(cc::REWIND_ON_PAUSE | cc::CUE | cc::SHARE_VOICES, _)) => false,
            // General MIDI has since given these two other meanings.
            (_, Action::Control(cc::VOICES | cc::VELOCITY_OR_MUTE, _)) => {
                self.style == Style::Forward && self.setup.device != Device::Gm
            }
            (Style::Forward, _) | (Style::Map, Action::Program(_) | Action::Wheel(_)) => true,
            (Style::Map, Action::Control(number, _)) => {
                matches!(number, cc::VOLUME | cc::PAN | cc::PEDAL)
            }
            (Style::Filter, Action::Program(program)) => sent.program != Some(program),
            (Style::Filter, Action::Wheel(wheel)) => sent.wheel.replace(wheel) != Some(wheel),
            (Style::Filter, Action::Control(number, value)) => REMEMBERED
                .iter()
                .position(|&known| known == number)
                .is_some_and(|slot| sent.controls[slot].replace(value) != Some(value)),
            _ => false,
        }
    }

    fn bend_semitones(&self, channel: u8) -> u8 {
        let patch = self.sent[usize::from(channel)].program.zip(self.bank.translation.as_ref());
        patch
            .and_then(|(program, patches)| patches.programs[usize::from(program)].bend_semitones)
            .unwrap_or(BEND_SEMITONES)
    }
}

impl Driver for MidiDriver {
    type Port = Outbox;
    fn reset(&mut self, setup: &Setup) {
        let has_map = self.bank.map.is_some() && !setup.already_mapped;
        // An early MT32.DRV has a program map, but is otherwise an SCI0 driver.
        self.style = match setup.device {
            _ if has_map && self.bank.system.is_none() => Style::Map,
            Device::Mt32 if !setup.generation.is_sci0() => Style::Filter,
            _ => Style::Forward,
        };
        self.stage = map_stage(&self.bank, setup);
        self.setup = *setup;
        self.sent = [Sent::default(); 16];
        self.reverb = None;
        self.used = ChannelSet::EMPTY;
    }

    fn message(&mut self, mut message: Message, _: Timing) {
        if self.used.is_empty() {
            self.begin();
        }
        self.used.insert(message.channel);
        let sent = &mut self.sent[usize::from(message.channel)];
        let is_played = self.setup.tuning == Tuning::Concert;
        match message.action {
            Action::Control(cc::REVERB, preset) => return self.select_reverb(preset),
            Action::Control(number, value) if is_played && is_players_own(number) => {
                let entered = sent.entry.control(number, value);
                sent.is_widened |=
                    entered.is_some_and(|entered| entered.parameter == Parameter::BendRange);
                return self.outbox.send(message);
            }
            Action::Wheel(wheel) if is_played && !sent.is_widened => {
                message.action = Action::Wheel(rescale_wheel(
                    wheel,
                    WHEEL_SEMITONES,
                    self.bend_semitones(message.channel),
                ));
            }
            _ => {}
        }
        if !self.passes(message) {
            return;
        }
        let mut send = |message: Message| {
            if let Action::Program(program) = message.action {
                self.sent[usize::from(message.channel)].program = Some(program);
            }
            self.outbox.send(message);
        };
        match &mut self.stage {
            Some(stage) => stage.send(message, send),
            None => send(message),
        }
    }

    fn port(&mut self) -> &mut Outbox {
        &mut self.outbox
    }

    fn stop(&mut self) {
        const PARTS: ChannelSet = ChannelSet::from_bits(0b11_1111_1110);
        let all_parts = !self.used.is_empty()
            && self.setup.device == Device::Mt32
            && self.style == Style::Forward;
        let channels =
            std::mem::take(&mut self.used) | if all_parts { PARTS } else { ChannelSet::EMPTY };
        for channel in channels {
            for number in [cc::ALL_NOTES_OFF, cc::PEDAL, cc::MODULATION] {
                self.outbox.send(Action::Control(number, 0).on(channel));
            }
            self.outbox.send(Action::Wheel(WHEEL_CENTRE).on(channel));
            if std::mem::take(&mut self.sent[usize::from(channel)].is_widened) {
                for message in bend_range(channel, BEND_SEMITONES) {
                    self.outbox.send(message);
                }
            }
        }
    }

    /// The MT-32 copies a patch when it is selected, so a new upload is not heard until then.
    fn refresh(&mut self) {
        if !self.used.is_empty() {
            self.begin();
        }
        for (channel, sent) in (0..).zip(self.sent) {
            if let Some(program) = sent.program {
                self.outbox.send(Action::Program(program).on(channel));
            }
        }
    }
}
