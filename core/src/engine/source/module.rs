//! MIDI for a module at the end of a cable, and for some modules a preview of how it would sound.

use super::drivers::Drivers;
use super::interface::Source;
use super::midi_strips::MidiStrips;
use super::preview::{Preview, Tap};
use crate::driver::module::outbox::Outgoing;
use crate::driver::{Fate, ModuleDriver, Setup, Status, Timing, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::cable_input::CableInput;
use crate::engine::chip_input::Moment;
use crate::engine::ledger::Ledger;
use crate::engine::midi_out::MidiOut;
use crate::model::device::Connection;
use crate::model::{Bank, Device, Input, Settings};

pub struct ModuleSource {
    drivers: Drivers<ModuleDriver>,
    strips: MidiStrips,
    preview: Option<Preview>,
    input: CableInput,
    /// Sierra's drivers do not end all that they begin.
    sent: Ledger,
}

fn send(outgoing: Outgoing, sent: &mut Ledger, midi: &mut MidiOut) {
    if let Outgoing::Message(message) = outgoing {
        sent.note(message);
    }
    midi.send(outgoing);
}

impl ModuleSource {
    pub fn new(device: Device, bank: Option<&Bank>, blueprint: &Blueprint) -> Self {
        let setups = registry::editions(device, blueprint.rate_hz);
        let has_preview = device.info().connection == Connection::CableWithPreview;
        Self {
            drivers: Drivers::new(setups, |setup| registry::module_driver(bank, setup)),
            strips: MidiStrips::new(blueprint.settings),
            preview: has_preview.then(|| Preview::new(device, bank, blueprint)),
            input: CableInput::default(),
            sent: Ledger::EMPTY,
        }
    }

    /// Passes on what the driver has made.
    fn forward(&mut self, now: Moment, midi: &mut MidiOut) {
        for outgoing in self.drivers.active_mut().port().drain() {
            send(outgoing, &mut self.sent, midi);
            let Some(preview) = &mut self.preview else { continue };
            match outgoing {
                Outgoing::Message(message) => {
                    preview.hear(Tap::Cable, Input::Message(message), now)
                }
                Outgoing::SysEx(bytes, length) => preview.driver.sysex(&bytes[..length]),
            }
        }
    }

    /// As [`Self::forward`], for what the preview has no need of.
    fn forward_to_module(&mut self, midi: &mut MidiOut) {
        for outgoing in self.drivers.active_mut().port().drain() {
            send(outgoing, &mut self.sent, midi);
        }
    }
}

impl Source for ModuleSource {
    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.drivers.restart(setup);
        self.strips = MidiStrips::new(settings);
        self.input = CableInput::new(setup, settings);
        if let Some(preview) = &mut self.preview {
            preview.reset(setup, settings);
        }
    }

    fn configure(&mut self, settings: &Settings, now: Moment, midi: &mut MidiOut) -> Analogue {
        self.input.configure(settings);
        let analogue = self.preview.as_mut().map(|preview| preview.configure(settings, now));
        let driver = self.drivers.active_mut();
        self.strips.configure(settings, |message| driver.message(message, Timing::OnTick));
        self.forward(now, midi);
        analogue.unwrap_or(Analogue::plain(0.0))
    }

    fn send(&mut self, input: Input, now: Moment, midi: &mut MidiOut) {
        let driver = self.drivers.active_mut();
        self.input.send(input, |message| {
            self.strips.send(message, |message| driver.message(message, now.timing))
        });
        self.forward(now, midi);
        if let Some(preview) = &mut self.preview {
            preview.hear(Tap::Player, input, now);
        }
    }

    fn step_seconds(&self) -> Option<f64> {
        self.preview.as_ref()?.step_seconds()
    }

    fn advance(&mut self, seconds: f64, now: Moment) {
        if let Some(preview) = &mut self.preview {
            preview.advance(seconds, now);
        }
    }

    fn tick(&mut self) -> Fate {
        let fates =
            [Some(self.drivers.active_mut().tick()), self.preview.as_mut().map(Preview::tick)];
        Fate::busy_if(fates.contains(&Some(Fate::Busy)))
    }

    fn render(&mut self, frames: usize, mixer: Option<&mut Mixer>) {
        if let Some(preview) = &mut self.preview {
            preview.render(frames, mixer);
        }
    }

    fn refresh(&mut self, midi: &mut MidiOut) {
        self.drivers.active_mut().refresh();
        self.forward_to_module(midi);
    }

    fn stop(&mut self, midi: &mut MidiOut) {
        if let Some(preview) = &mut self.preview {
            preview.stop();
        }
        self.drivers.active_mut().stop();
        self.forward_to_module(midi);
        midi.end(std::mem::replace(&mut self.sent, Ledger::EMPTY));
    }

    fn status(&self) -> Status<'_> {
        let own = self.drivers.active().status();
        let Some(heard) = self.preview.as_ref().map(|preview| preview.driver.status()) else {
            return own;
        };
        Status { dropped_notes: heard.dropped_notes.saturating_add(own.dropped_notes), ..heard }
    }
}
