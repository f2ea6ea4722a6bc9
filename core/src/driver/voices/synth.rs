//! The interface of a driver that plays one note on one voice.

use super::channel::Channel;
use super::layout::Layout;
use crate::driver::interface::Fate;
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::dsp::Analogue;
use crate::live::{Colour, Curve, Timbre};
use crate::model::bank::revision::Revision;
use crate::model::message::key_hz;
use crate::model::{DRUM_CHANNEL, Hardware};

/// One voice, with its note.
#[derive(Clone, Copy)]
pub struct Note<'a> {
    pub voice: usize,
    pub state: VoiceState,
    /// Controllers 0 and 32. Sierra's drivers have neither.
    pub bank: Option<[u8; 2]>,
    pub program: u8,
    pub key: u8,
    /// The exact distance from the key. `None` leaves the pitch to the driver's tables and the
    /// channel's wheel.
    pub bend_semitones: Option<f64>,
    pub velocity: u8,
    /// `None` until controller 7 arrives, since the drivers start from different values.
    pub volume: Option<u8>,
    pub pan: u8,
    /// Its key names a drum of the kit.
    pub on_kit: bool,
    /// It began on the coming tick.
    pub is_new: bool,
    pub colour: Colour,
    pub timbre: &'a Timbre,
    pub channel: &'a Channel,
    pub setup: &'a Setup,
}

impl Note<'_> {
    pub fn is_keyed(&self) -> bool {
        self.state == VoiceState::Keyed
    }

    pub fn is_idle(&self) -> bool {
        self.state == VoiceState::Idle
    }

    /// False where a new volume or pan waits for the driver's next step. A note's first step comes
    /// after all the events of its tick.
    pub fn follows_at_once(&self) -> bool {
        self.setup.curve == Curve::Full || self.is_new && self.setup.generation.is_multi_track()
    }

    pub fn is_on_drum_channel(&self) -> bool {
        self.channel.number == DRUM_CHANNEL
    }

    /// For the drivers that start at full volume.
    pub fn volume(&self) -> u32 {
        self.volume.unwrap_or(127).into()
    }

    /// For the drivers that had no volume of their own.
    pub fn lent_volume(&self) -> u32 {
        self.setup.curve.lent_volume(self.volume())
    }

    /// The exact frequency, unless the driver's tables decide.
    pub fn exact_hz(&self) -> Option<f64> {
        Some(key_hz(f64::from(self.key) + self.bend_semitones?))
    }

    /// The key nearest to where the bend has taken it.
    pub fn bent_key(&self) -> u8 {
        (f64::from(self.key) + self.bend_semitones.unwrap_or(0.0)).round().clamp(0.0, 127.0) as u8
    }

    /// For a driver that applies the exact bend on top of its own pitch.
    pub fn bend_ratio(&self) -> f64 {
        self.bend_semitones.map_or(1.0, |semitones| (semitones / 12.0).exp2())
    }
}

/// What has happened to a voice's channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// The channel has just been given this voice.
    Granted,
    Program,
    Pitch,
    Volume,
    Pan,
    Pedal,
    Divisor,
    /// Its colour or its timbre.
    Colour,
    /// The bank has been edited.
    Instrument,
}

/// What ended a note.
#[derive(Clone, Copy, PartialEq)]
pub enum Release {
    Key,
    Pedal,
    AllNotes,
}

/// Why a note is ended before its time.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// It is to be silent now.
    AtOnce,
    ForAnotherNote,
    /// For [`Damping::ByChip`]. [`Self::AtOnce`] follows when the damping is over.
    Damped,
}

/// How far a note has got through its envelope.
#[derive(Clone, Copy)]
pub struct Progress {
    /// From 0 to 1.
    pub loudness: f32,
    /// [`Synth::step`] is running its attack.
    pub is_rising: bool,
}

impl Progress {
    /// For a voice that counts as at full level for as long as it is busy.
    pub fn of(state: VoiceState) -> Self {
        Self { loudness: if state == VoiceState::Idle { 0.0 } else { 1.0 }, is_rising: false }
    }
}

/// What a change did to a note's envelope.
#[derive(Clone, Copy, PartialEq)]
pub enum Envelope {
    Continues,
    Restarts,
}

/// How a voice is brought to silence without a click.
#[derive(Clone, Copy, PartialEq)]
pub enum Damping {
    /// A square wave is all edges, so one more is not heard.
    Needless,
    ByChip,
    ByMixer,
}

/// How one kind of hardware plays a note.
pub trait Synth: Send {
    type Port: ?Sized;

    fn reset(&mut self, setup: &Setup) -> Layout;

    fn port(&mut self) -> &mut Self::Port;

    fn analogue(&self, hardware: &Hardware, setup: &Setup) -> Analogue;

    /// False for a note that is ignored. It has no voice yet.
    fn accepts(&self, _note: Note) -> bool {
        true
    }

    /// The first [`Self::step`] follows at once.
    fn start(&mut self, note: Note);

    /// A voice that stays busy does so until [`Self::step`] frees it.
    fn release(&mut self, note: Note, cause: Release) -> Fate;

    fn cut(&mut self, note: Note, why: Cut);

    /// Called for idle voices too.
    fn change(&mut self, note: Note, change: Change) -> Envelope;

    /// True if the edit was of its bank. [`Change::Instrument`] then follows for each voice.
    fn revise(&mut self, _revision: &Revision, _setup: &Setup) -> bool {
        false
    }

    /// One tick of a busy voice.
    fn step(&mut self, _note: Note) -> Fate {
        Fate::Busy
    }

    /// One tick of whatever runs without a note.
    fn idle_step(&mut self, _setup: &Setup) -> Fate {
        Fate::Free
    }

    /// As [`Voices::has_drum`](crate::live::Voices::has_drum).
    fn has_drum(&self, _key: u8) -> Option<bool> {
        None
    }

    fn progress(&self, _voice: usize, state: VoiceState) -> Progress {
        Progress::of(state)
    }

    /// For a level that the chip has no register for.
    fn mixer_gain(&self, _voice: usize) -> f32 {
        1.0
    }

    /// A second hardware voice that plays along with this one.
    fn twin(&self, _voice: usize) -> Option<usize> {
        None
    }
}
