//! What the engine asks of any driver.

use super::board::Chips;
use super::module::outbox::Outbox;
use super::setup::Setup;
use super::voice::Voice;
use crate::dsp::Analogue;
use crate::live::{Stereo, Voices};
use crate::model::bank::revision::Revision;
use crate::model::{Hardware, Message, PARTS};

/// Where a message falls among the driver's ticks.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    /// The coming tick is the one that it belongs to.
    OnTick,
    /// It belongs to the tick that has passed.
    AfterTick,
}

/// Whether a voice, or a whole driver, still has something to do.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Busy,
    Free,
}

impl Fate {
    pub fn busy_if(is_busy: bool) -> Self {
        if is_busy { Self::Busy } else { Self::Free }
    }
}

/// What the mixer and the editor need to know of a driver.
pub struct Status<'a> {
    /// In the order of the mixer's voices.
    pub voices: &'a [Voice],
    /// Notes that found no voice since the last reset.
    pub dropped_notes: u32,
    pub stereo: Stereo,
    /// Its synthesiser has panicked, and is silent for good.
    pub has_failed: bool,
}

impl<'a> Status<'a> {
    pub fn of(voices: &'a [Voice]) -> Self {
        Self { voices, dropped_notes: 0, stereo: Stereo::Mono, has_failed: false }
    }
}

/// None of this allocates.
pub trait Driver: Send {
    /// What it writes to: chips, or a MIDI cable.
    type Port: ?Sized;

    /// Silences everything and starts afresh.
    fn reset(&mut self, setup: &Setup);

    fn message(&mut self, message: Message, timing: Timing);

    /// For what stands in for a module: SysEx from the module's own driver.
    fn sysex(&mut self, _message: &[u8]) {}

    /// The way in for a performer, which takes the place of messages under Live rules.
    fn performed(&mut self, _timing: Timing) -> Option<&mut dyn Voices> {
        None
    }

    /// Offers each part's gain to the left and the right. True if the driver applies them itself,
    /// since its parts share a voice of the mixer.
    fn takes_part_gains(&mut self, _gains: &[[f32; 2]; PARTS]) -> bool {
        false
    }

    /// Takes up an edit of its bank, in the notes that are sounding too.
    fn revise(&mut self, _revision: &Revision) {}

    /// Runs the envelopes, sixty times a second. It is free if no further tick can change anything
    /// until the next message.
    fn tick(&mut self) -> Fate {
        Fate::Free
    }

    fn port(&mut self) -> &mut Self::Port;

    fn analogue(&self, _hardware: &Hardware) -> Analogue {
        Analogue::plain(1.0)
    }

    fn status(&self) -> Status<'_> {
        Status::of(&[])
    }

    /// Ends every note, and tells an outside synthesiser that the music is over.
    fn stop(&mut self) {}

    /// Says again what an upload to an outside synthesiser may have undone.
    fn refresh(&mut self) {}
}

pub type ChipDriver = dyn Driver<Port = dyn Chips>;
pub type ModuleDriver = dyn Driver<Port = Outbox>;
