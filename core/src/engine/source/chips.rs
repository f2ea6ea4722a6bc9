//! Sound from the chips that Halfdome emulates.

use super::drivers::Drivers;
use super::faders::Faders;
use super::interface::{FirstUse, Source};
use crate::driver::{ChipDriver, Setup, Voice, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::chip_input::{CONTROL_STEP_SECONDS, ChipInput, Moment};
use crate::engine::midi_out::MidiOut;
use crate::model::bank::revision::Revision;
use crate::model::device::Connection;
use crate::model::message::{cc, channels_in};
use crate::model::{Action, Bank, Device, Hardware, Input, Message, Settings};

pub struct ChipSource {
    drivers: Drivers<ChipDriver>,
    input: ChipInput,
    faders: Faders,
    /// One bit for each channel that the clip has used on the MIDI output.
    echoed: u16,
}

impl ChipSource {
    /// `None` if none of the devices has chips.
    pub fn new(blueprint: &Blueprint, bank: impl Fn(Device) -> Option<Bank>) -> Option<Self> {
        let all = blueprint.devices.iter().copied();
        let devices = all.filter(|device| device.info().connection == Connection::Chips);
        Some(Self {
            drivers: Drivers::new(devices, blueprint.rate_hz, bank, registry::chip_driver)?,
            input: ChipInput::new(blueprint.settings),
            faders: Faders::open(),
            echoed: 0,
        })
    }
}

impl Source for ChipSource {
    fn plays(&self, device: Device) -> bool {
        self.drivers.has(device)
    }

    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.drivers.restart(setup);
        self.input.restart(setup, settings);
    }

    fn configure(&mut self, settings: &Settings, now: Moment, _: &mut MidiOut) {
        self.faders.set(settings, self.analogue(&settings.hardware).width);
        self.input.configure(settings, self.drivers.active_mut(), now);
    }

    fn send(&mut self, input: Input, now: Moment, _: &mut MidiOut) {
        self.input.send(input, self.drivers.active_mut(), now);
    }

    fn settle(&mut self) {
        self.faders.jump();
    }

    fn step_seconds(&self) -> Option<f64> {
        self.input.step_seconds().or(self.faders.is_moving().then_some(CONTROL_STEP_SECONDS))
    }

    fn advance(&mut self, seconds: f64, now: Moment) {
        self.faders.advance(seconds);
        self.input.advance(seconds, self.drivers.active_mut(), now);
    }

    /// Chips leave the MIDI output free, so a DAW can record the clip from it.
    fn echo(&mut self, message: Message, midi: &mut MidiOut) {
        if !matches!(message.action, Action::Control(cc::PERIOD_MARK, _)) {
            self.echoed |= 1 << message.channel;
        }
        for portable in message.portable() {
            midi.send_message(portable);
        }
    }

    fn first_use(&self, message: Message) -> FirstUse {
        match message.action {
            Action::Program(_) => FirstUse::Wait,
            _ => FirstUse::CatchUp,
        }
    }

    fn felt_without_notes(&self) -> &'static [u8] {
        &[cc::VOICES, cc::SHARE_VOICES, cc::DIVISOR_LOW]
    }

    fn revise(&mut self, revision: &Revision) {
        for driver in self.drivers.each_mut() {
            driver.revise(revision);
        }
    }

    fn stop(&mut self, midi: &mut MidiOut) {
        self.drivers.active_mut().stop();
        for channel in channels_in(std::mem::take(&mut self.echoed)) {
            midi.send_message(Action::Control(cc::PEDAL, 0).on(channel));
            midi.send_message(Action::Control(cc::ALL_NOTES_OFF, 0).on(channel));
        }
    }

    fn tick(&mut self) {
        self.drivers.active_mut().tick();
    }

    fn is_idle(&mut self) -> bool {
        let driver = self.drivers.active_mut();
        driver.is_idle() && driver.port().is_silent()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.drivers.active().analogue(hardware)
    }

    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        self.faders.render(self.drivers.active_mut(), frames, mixer);
    }

    fn voices(&self) -> &[Voice] {
        self.drivers.active().voices()
    }

    fn dropped_notes(&self) -> u32 {
        self.drivers.active().dropped_notes()
    }
}
