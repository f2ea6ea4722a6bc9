//! MIDI for a module at the end of a cable, and for some modules a preview of how it would sound.

use super::chips::render_chips;
use super::drivers::Drivers;
use super::interface::{FirstUse, Source};
use super::midi_strips::MidiStrips;
use super::preview::Preview;
use crate::driver::module::outbox::Outgoing;
use crate::driver::{ModuleDriver, Setup, Timing, Voice, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::midi_out::MidiOut;
use crate::model::device::Connection;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Hardware, Message, PARTS, Settings};

pub struct ModuleSource {
    drivers: Drivers<ModuleDriver>,
    strips: MidiStrips,
    preview: Preview,
    is_previewed: bool,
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
            is_previewed: false,
        })
    }

    /// Passes on what the driver has made.
    fn forward(&mut self, timing: Timing, midi: &mut MidiOut) {
        for outgoing in self.drivers.active_mut().port().drain() {
            midi.send(outgoing);
            if let Outgoing::Message(message) = outgoing
                && self.is_previewed
            {
                self.preview.send(message, timing);
            }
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
        self.preview.reset(setup);
        self.is_previewed = setup.device.info().connection == Connection::CableWithPreview;
    }

    fn configure(&mut self, settings: &Settings, midi: &mut MidiOut) {
        let driver = self.drivers.active_mut();
        self.strips.configure(settings, |message| driver.message(message, Timing::OnTick));
        self.forward(Timing::OnTick, midi);
    }

    fn send(&mut self, message: Message, timing: Timing, midi: &mut MidiOut) {
        let driver = self.drivers.active_mut();
        self.strips.send(message, |message| driver.message(message, timing));
        self.forward(timing, midi);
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
        self.drivers.active_mut().stop();
        self.forward(Timing::OnTick, midi);
    }

    fn refresh(&mut self, midi: &mut MidiOut) {
        self.drivers.active_mut().refresh();
        self.forward(Timing::OnTick, midi);
    }

    fn tick(&mut self) {
        self.drivers.active_mut().tick();
        self.preview.driver.tick();
    }

    fn is_idle(&mut self) -> bool {
        let preview = &mut self.preview.driver;
        let is_quiet = !self.is_previewed || preview.is_idle() && preview.port().is_silent();
        is_quiet && self.drivers.active().is_idle()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.preview.driver.analogue(hardware)
    }

    /// The strips have had their say in MIDI already.
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        if self.is_previewed {
            render_chips(&mut *self.preview.driver, &[[1.0; 2]; PARTS], frames, mixer);
        }
    }

    fn voices(&self) -> &[Voice] {
        if self.is_previewed {
            self.preview.driver.voices()
        } else {
            self.drivers.active().voices()
        }
    }

    fn dropped_notes(&self) -> u32 {
        self.preview.driver.dropped_notes().saturating_add(self.drivers.active().dropped_notes())
    }
}
