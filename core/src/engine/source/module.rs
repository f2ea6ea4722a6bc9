//! MIDI for a module at the end of a cable, and for some modules a preview of how it would sound.

use super::drivers::Drivers;
use super::interface::{FirstUse, Source};
use super::midi_strips::MidiStrips;
use super::preview::{Preview, Tap};
use crate::driver::module::outbox::Outgoing;
use crate::driver::{ModuleDriver, Setup, Timing, Voice, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::cable_input::CableInput;
use crate::engine::chip_input::Moment;
use crate::engine::midi_out::MidiOut;
use crate::model::device::Connection;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Hardware, Input, Message, Settings};

pub struct ModuleSource {
    drivers: Drivers<ModuleDriver>,
    strips: MidiStrips,
    preview: Preview,
    input: CableInput,
}

impl ModuleSource {
    /// `None` if none of the devices is a module.
    pub fn new(blueprint: &Blueprint, bank: impl Fn(Device) -> Option<Bank>) -> Option<Self> {
        let all = blueprint.devices.iter().copied();
        let devices = all.filter(|device| device.info().connection != Connection::Chips);
        Some(Self {
            drivers: Drivers::new(devices, blueprint.rate_hz, bank, registry::module_driver)?,
            strips: MidiStrips::new(blueprint.settings),
            preview: Preview::new(blueprint),
            input: CableInput::new(blueprint.settings),
        })
    }

    /// Passes on what the driver has made.
    fn forward(&mut self, now: Moment, midi: &mut MidiOut) {
        for outgoing in self.drivers.active_mut().port().drain() {
            midi.send(outgoing);
            match outgoing {
                Outgoing::Message(message) => {
                    self.preview.hear(Tap::Cable, Input::Message(message), now)
                }
                Outgoing::SysEx(bytes, length) => self.preview.driver.sysex(&bytes[..length]),
            }
        }
    }

    /// As [`Self::forward`], for what the preview has no need of.
    fn forward_to_module(&mut self, midi: &mut MidiOut) {
        for outgoing in self.drivers.active_mut().port().drain() {
            midi.send(outgoing);
        }
    }
}

impl Source for ModuleSource {
    fn plays(&self, device: Device) -> bool {
        self.drivers.has(device)
    }

    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.drivers.restart(setup);
        self.strips = MidiStrips::new(settings);
        self.input.restart(setup, settings);
        self.preview.reset(setup, settings);
    }

    fn configure(&mut self, settings: &Settings, now: Moment, midi: &mut MidiOut) {
        self.input.configure(settings);
        self.preview.configure(settings, now);
        let driver = self.drivers.active_mut();
        self.strips.configure(settings, |message| driver.message(message, Timing::OnTick));
        self.forward(now, midi);
    }

    fn send(&mut self, input: Input, now: Moment, midi: &mut MidiOut) {
        let driver = self.drivers.active_mut();
        self.input.send(input, |message| {
            self.strips.send(message, |message| driver.message(message, now.timing))
        });
        self.forward(now, midi);
        self.preview.hear(Tap::Player, input, now);
    }

    fn settle(&mut self) {
        self.preview.faders.jump();
    }

    fn step_seconds(&self) -> Option<f64> {
        self.preview.step_seconds()
    }

    fn advance(&mut self, seconds: f64, now: Moment) {
        self.preview.advance(seconds, now);
    }

    /// Hosts reset every channel when they stop; that is no reason to start on an unused one.
    fn first_use(&self, message: Message) -> FirstUse {
        match message.action {
            Action::NoteOn(..) => FirstUse::CatchUp,
            Action::Program(_) | Action::Control(cc::VOLUME | cc::PAN | cc::REVERB, _) => {
                FirstUse::CatchUpWithIt
            }
            _ => FirstUse::Wait,
        }
    }

    fn stop(&mut self, midi: &mut MidiOut) {
        self.preview.stop();
        self.drivers.active_mut().stop();
        self.forward_to_module(midi);
    }

    fn refresh(&mut self, midi: &mut MidiOut) {
        self.drivers.active_mut().refresh();
        self.forward_to_module(midi);
    }

    fn tick(&mut self) {
        self.drivers.active_mut().tick();
        self.preview.driver.tick();
    }

    fn is_idle(&mut self) -> bool {
        self.preview.is_idle() && self.drivers.active().is_idle()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.preview.driver.analogue(hardware)
    }

    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        self.preview.render(frames, mixer);
    }

    fn is_restless(&self) -> bool {
        self.preview.has_mt32()
    }

    fn rest(&mut self, frames: usize, is_asleep: bool) {
        self.preview.rest(frames, is_asleep);
    }

    fn voices(&self) -> &[Voice] {
        if self.preview.tap.is_some() {
            self.preview.driver.voices()
        } else {
            self.drivers.active().voices()
        }
    }

    fn dropped_notes(&self) -> u32 {
        self.preview.driver.dropped_notes().saturating_add(self.drivers.active().dropped_notes())
    }
}
