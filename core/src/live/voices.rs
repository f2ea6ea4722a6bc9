//! What a performer asks of a driver: a pitch and a level for each note.

use super::timbre::Timbre;
use crate::model::Message;

/// Names a sounding note, from 0 to 63.
pub type Tag = usize;

pub const TAGS: usize = u64::BITS as usize;

/// How long a voice takes to be damped, and in what steps. A shorter fade is heard as a click.
pub const DAMPING_SECONDS: f64 = 0.004;
pub const DAMPING_STEP_SECONDS: f64 = DAMPING_SECONDS / 32.0;

/// What a chip's own registers can do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    pub has_volume: bool,
    pub stereo: Stereo,
    /// Its envelopes run in the chip, at rates that can be set.
    pub has_rates: bool,
    /// A channel's volume until controller 7 arrives.
    pub first_volume: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stereo {
    Mono,
    /// Each voice is wired to one side.
    Wired,
    /// Each voice has a level for each side.
    Panned,
}

impl Reach {
    pub const fn new(stereo: Stereo) -> Self {
        Self { has_volume: true, stereo, has_rates: false, first_volume: 127 }
    }
}

/// The start of a note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strike {
    pub tag: Tag,
    pub part: u8,
    /// The part, or one of its MPE channels.
    pub channel: u8,
    /// Controllers 0 and 32, as they were when the program was chosen.
    pub bank: [u8; 2],
    pub program: u8,
    pub key: u8,
    pub velocity: u8,
    /// The part plays the bank's kit.
    pub on_kit: bool,
    /// The key is a drum of that kit, which is heard out however short its note.
    pub is_drum: bool,
    /// Its pitch or level may part from those of the other notes on its channel.
    pub is_independent: bool,
}

/// Offsets to an instrument, each from −1 to 1. Above 0 is brighter, or slower.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Colour {
    pub brightness: f32,
    pub attack: f32,
    pub decay: f32,
    pub release: f32,
}

/// What the mixer does for a voice, because the chip has no register for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trim {
    pub gain: f32,
    /// From −1 (left) to 1 (right).
    pub pan: f32,
}

impl Default for Trim {
    fn default() -> Self {
        Self { gain: 1.0, pan: 0.0 }
    }
}

/// How a note is to sound now.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shape {
    /// From the key that was struck.
    pub bend_semitones: f64,
    /// As controllers 7 and 10.
    pub volume: u8,
    pub pan: u8,
    pub colour: Colour,
    pub trim: Trim,
    /// False while only a pedal holds it, and in its release.
    pub is_key_down: bool,
    pub timbre: Timbre,
}

impl Shape {
    /// By the chip's volume where it has one, and otherwise by the mixer.
    pub fn scale_level(&mut self, share: f32, reach: Reach) {
        let volume = f32::from(self.volume) * share;
        self.volume = if volume > 0.0 { (volume as u8).clamp(1, 127) } else { 0 };
        // No register of the OPL2 or the DOC goes down to silence.
        self.trim.gain *= if reach.has_volume { volume.min(1.0) } else { share.min(1.0) };
    }

    /// From −1 to 1, and likewise.
    pub fn pan_by(&mut self, offset: f32, reach: Reach) {
        self.pan = (f32::from(self.pan) + 64.0 * offset).round().min(127.0) as u8;
        if reach.stereo != Stereo::Panned {
            self.trim.pan = (self.trim.pan + offset).clamp(-1.0, 1.0);
        }
    }
}

/// A note that has lost its voice is ignored. None of this allocates.
pub trait Voices {
    fn reach(&self) -> Reach;

    /// Whether the kit has a drum for this key. `None` if there is no kit, or if the key plays
    /// something else on it.
    fn has_drum(&self, key: u8) -> Option<bool>;

    /// If the tag is sounding, the new note takes over its voice.
    fn start(&mut self, strike: Strike, shape: Shape);

    fn reshape(&mut self, tag: Tag, shape: &Shape);

    fn release(&mut self, tag: Tag);

    /// Ends a note as quickly as can be done without a click.
    fn damp(&mut self, tag: Tag);

    /// How soon [`Self::advance`] is due, while a voice is being damped or an echo is waiting.
    fn step_seconds(&self) -> Option<f64>;

    /// Moves damping on, and starts the notes that were waiting for it.
    fn advance(&mut self, seconds: f64);

    /// False once the note has lost its voice, or died away.
    fn is_sounding(&self, tag: Tag) -> bool;

    /// A controller that is the driver's own affair, such as a request for voices.
    fn pass(&mut self, message: Message);
}
