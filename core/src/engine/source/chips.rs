//! Sound from the chips that Halfdome emulates.

use super::drivers::Drivers;
use super::faders::Faders;
use super::interface::Source;
use crate::driver::{ChipDriver, Fate, Setup, Status, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::chip_input::{CONTROL_STEP_SECONDS, ChipInput, Moment};
use crate::engine::midi_out::MidiOut;
use crate::model::bank::revision::Revision;
use crate::model::{Bank, Input, Settings};

pub struct ChipSource {
    drivers: Drivers<ChipDriver>,
    input: ChipInput,
    faders: Faders,
}

impl ChipSource {
    /// With a driver for each of the setups.
    pub fn new(bank: Option<&Bank>, setups: impl IntoIterator<Item = Setup>) -> Self {
        Self {
            drivers: Drivers::new(setups, |setup| registry::chip_driver(bank, setup)),
            input: ChipInput::default(),
            faders: Faders::open(),
        }
    }
}

impl Source for ChipSource {
    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.drivers.restart(setup);
        self.input = ChipInput::new(setup, settings);
    }

    fn configure(&mut self, settings: &Settings, now: Moment, _: &mut MidiOut) -> Analogue {
        let analogue = self.drivers.active().analogue(&settings.hardware);
        self.faders.set(settings, analogue.width, now);
        self.input.configure(settings, self.drivers.active_mut(), now);
        analogue
    }

    fn send(&mut self, input: Input, now: Moment, _: &mut MidiOut) {
        self.input.send(input, self.drivers.active_mut(), now);
    }

    fn step_seconds(&self) -> Option<f64> {
        self.input.step_seconds().or(self.faders.is_moving().then_some(CONTROL_STEP_SECONDS))
    }

    fn advance(&mut self, seconds: f64, now: Moment) {
        self.faders.advance(seconds);
        self.input.advance(seconds, self.drivers.active_mut(), now);
    }

    fn tick(&mut self) -> Fate {
        let driver = self.drivers.active_mut();
        let is_sounding = driver.tick() == Fate::Busy || !driver.port().is_silent();
        Fate::busy_if(is_sounding || self.faders.is_moving())
    }

    fn render(&mut self, frames: usize, mixer: Option<&mut Mixer>) {
        if let Some(mixer) = mixer {
            self.faders.render(self.drivers.active_mut(), frames, mixer);
        }
    }

    fn revise(&mut self, revision: &Revision) {
        for driver in self.drivers.each_mut() {
            driver.revise(revision);
        }
    }

    fn stop(&mut self, _: &mut MidiOut) {
        self.drivers.active_mut().stop();
    }

    fn status(&self) -> Status<'_> {
        self.drivers.active().status()
    }
}
