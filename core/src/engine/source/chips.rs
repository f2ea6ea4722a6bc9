//! Sound from the chips that Halfdome emulates.

use super::drivers::Drivers;
use super::faders::Faders;
use super::interface::Source;
use crate::driver::{ChipDriver, Fate, Setup, Status, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::chip_input::{ChipInput, Moment};
use crate::engine::midi_out::MidiOut;
use crate::live::CONTROL_STEP_SECONDS;
use crate::model::bank::revision::Revision;
use crate::model::{Bank, Hardware, Input, Settings};

pub struct ChipSource {
    drivers: Drivers<ChipDriver>,
    pub input: ChipInput,
    faders: Faders,
    /// As the notes last had it.
    filter: Option<bool>,
}

impl ChipSource {
    /// With a driver for each of the setups.
    pub fn new(bank: Option<&Bank>, setups: impl IntoIterator<Item = Setup>) -> Self {
        Self {
            drivers: Drivers::new(setups, |setup| registry::chip_driver(bank, setup)),
            input: ChipInput::default(),
            faders: Faders::open(),
            filter: None,
        }
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        let led_filter = self.filter.or(hardware.led_filter);
        self.drivers.active().analogue(&Hardware { led_filter, ..*hardware })
    }
}

impl Source for ChipSource {
    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.drivers.restart(setup);
        self.input.restart(setup, settings);
        self.filter = None;
    }

    fn configure(&mut self, settings: &Settings, now: Moment, _: &mut MidiOut) -> Analogue {
        let analogue = self.analogue(&settings.hardware);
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
        Fate::busy_if(is_sounding || self.faders.is_moving() || self.input.is_waiting())
    }

    fn moved_analogue(&mut self, hardware: &Hardware) -> Option<Analogue> {
        let filter = self.input.filter().filter(|&filter| Some(filter) != self.filter)?;
        self.filter = Some(filter);
        Some(self.analogue(hardware))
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
