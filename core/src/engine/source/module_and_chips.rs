//! A MIDI module that is emulated too. Its chips and its cable each have a driver of their own, so
//! the parts' strips can act on the one through the mixer and on the other as MIDI.

use super::chips::ChipSource;
use super::interface::Source;
use super::module::ModuleSource;
use crate::driver::{Fate, Setup, Status};
use crate::dsp::{Analogue, Mixer};
use crate::engine::chip_input::Moment;
use crate::engine::midi_out::MidiOut;
use crate::model::bank::revision::Revision;
use crate::model::{Input, Settings};

pub struct ModuleAndChips {
    module: ModuleSource,
    chips: ChipSource,
    are_chips_heard: bool,
}

impl ModuleAndChips {
    pub fn new(module: ModuleSource, chips: ChipSource) -> Self {
        Self { module, chips, are_chips_heard: true }
    }
}

impl Source for ModuleAndChips {
    fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.module.restart(setup, settings);
        self.chips.restart(setup, settings);
        self.are_chips_heard = !setup.hardware.fb01_is_silent;
    }

    fn configure(&mut self, settings: &Settings, now: Moment, midi: &mut MidiOut) -> Analogue {
        self.module.configure(settings, now, midi);
        self.chips.configure(settings, now, midi)
    }

    fn send(&mut self, input: Input, now: Moment, midi: &mut MidiOut) {
        self.module.send(input, now, midi);
        if self.are_chips_heard {
            self.chips.send(input, now, midi);
        }
    }

    fn step_seconds(&self) -> Option<f64> {
        self.chips.step_seconds()
    }

    fn advance(&mut self, seconds: f64, now: Moment) {
        self.chips.advance(seconds, now);
    }

    fn tick(&mut self) -> Fate {
        Fate::busy_if([self.module.tick(), self.chips.tick()].contains(&Fate::Busy))
    }

    fn render(&mut self, frames: usize, mixer: Option<&mut Mixer>) {
        self.chips.render(frames, mixer);
    }

    fn revise(&mut self, revision: &Revision) {
        self.chips.revise(revision);
    }

    fn refresh(&mut self, midi: &mut MidiOut) {
        self.module.refresh(midi);
    }

    fn stop(&mut self, midi: &mut MidiOut) {
        self.module.stop(midi);
        self.chips.stop(midi);
    }

    fn status(&self) -> Status<'_> {
        if self.are_chips_heard { self.chips.status() } else { self.module.status() }
    }
}
