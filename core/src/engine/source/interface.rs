//! What a machine asks of its source of sound.

use crate::driver::{Fate, Setup, Status};
use crate::dsp::{Analogue, Mixer};
use crate::engine::chip_input::Moment;
use crate::engine::midi_out::MidiOut;
use crate::model::bank::revision::Revision;
use crate::model::{Hardware, Input, Settings};

/// One device's drivers and what they drive. None of this allocates.
pub trait Source: Send {
    /// Changes to the setup's driver, and starts it afresh.
    fn restart(&mut self, setup: &Setup, settings: &Settings);

    /// Applies what can change without a fresh start, and says what follows its converters.
    fn configure(&mut self, settings: &Settings, now: Moment, midi: &mut MidiOut) -> Analogue;

    fn send(&mut self, input: Input, now: Moment, midi: &mut MidiOut);

    /// How soon [`Self::advance`] is due, if anything is moving.
    fn step_seconds(&self) -> Option<f64>;

    fn advance(&mut self, seconds: f64, now: Moment);

    /// It is free if neither ticks nor rendering can change anything until the next message.
    fn tick(&mut self) -> Fate;

    /// What follows its converters, if the notes have changed that since this was last asked.
    fn moved_analogue(&mut self, _hardware: &Hardware) -> Option<Analogue> {
        None
    }

    /// With no mixer, time passes unheard.
    fn render(&mut self, frames: usize, mixer: Option<&mut Mixer>);

    /// Takes up an edit of its bank.
    fn revise(&mut self, _revision: &Revision) {}

    /// Says again what an upload may have undone.
    fn refresh(&mut self, _midi: &mut MidiOut) {}

    /// Ends every note.
    fn stop(&mut self, midi: &mut MidiOut);

    fn status(&self) -> Status<'_>;
}
