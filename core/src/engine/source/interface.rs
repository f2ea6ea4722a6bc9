//! What a machine asks of its source of sound.

use crate::driver::{Setup, Voice};
use crate::dsp::{Analogue, Mixer};
use crate::engine::chip_input::Moment;
use crate::engine::midi_out::MidiOut;
use crate::model::bank::revision::Revision;
use crate::model::{Device, Hardware, Input, Message, Settings};

/// What to do with a message for a channel whose remembered state the driver has not yet had.
#[derive(PartialEq)]
pub enum FirstUse {
    /// Only remember it.
    Wait,
    /// Send the channel's state, and then the message.
    CatchUp,
    /// Remember it, and send the channel's state, which now holds it.
    CatchUpWithIt,
}

/// None of this allocates.
pub trait Source: Send {
    fn plays(&self, device: Device) -> bool;

    /// Changes to the setup's driver, and starts it afresh.
    fn restart(&mut self, setup: &Setup, settings: &Settings);

    /// Applies what can change without a fresh start.
    fn configure(&mut self, settings: &Settings, now: Moment, midi: &mut MidiOut);

    fn send(&mut self, input: Input, now: Moment, midi: &mut MidiOut);

    /// Brings the faders to their settings at once, for when nothing is sounding.
    fn settle(&mut self);

    /// How soon [`Self::advance`] is due, if anything is moving.
    fn step_seconds(&self) -> Option<f64>;

    fn advance(&mut self, seconds: f64, now: Moment);

    /// Offers the MIDI output a message of the clip, as it was before any driver saw it.
    fn echo(&mut self, _message: Message, _midi: &mut MidiOut) {}

    fn first_use(&self, message: Message) -> FirstUse;

    /// The controllers that have an effect even on a channel that never plays a note.
    fn felt_without_notes(&self) -> &'static [u8] {
        &[]
    }

    /// Takes up an edit of a bank.
    fn revise(&mut self, _revision: &Revision) {}

    /// Ends every note.
    fn stop(&mut self, midi: &mut MidiOut);

    /// Says again what an upload may have undone.
    fn refresh(&mut self, _midi: &mut MidiOut) {}

    fn tick(&mut self);

    /// True if neither ticks nor rendering can change anything until the next message.
    fn is_idle(&mut self) -> bool;

    fn analogue(&self, hardware: &Hardware) -> Analogue;

    fn render(&mut self, frames: usize, mixer: &mut Mixer);

    /// True if it needs [`Self::rest`].
    fn is_restless(&self) -> bool {
        false
    }

    /// Time passes for whatever is not being rendered, which with `is_asleep` is all of it.
    fn rest(&mut self, _frames: usize, _is_asleep: bool) {}

    /// In the order of the mixer's voices.
    fn voices(&self) -> &[Voice];

    fn dropped_notes(&self) -> u32;
}
