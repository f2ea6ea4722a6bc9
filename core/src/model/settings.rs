//! What the player of the instrument chooses.

use serde::{Deserialize, Serialize};

use super::Launching;
use super::{Device, Expression, Generation, Message};

/// One part for each MIDI channel.
pub const PARTS: usize = 16;
pub const MAX_CHIPS: usize = 4;

/// Whose expectations the drivers meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// A keyboard player's: every channel sounds, in tune, with velocity and volume.
    Live,
    /// The original driver's, and nothing else.
    Period,
}

/// Options of the emulated machines. Each device reads only its own.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hardware {
    /// Amiga: the PAL clock, 16 cents lower, and a 50 Hz tick for AGI.
    pub pal: bool,
    /// Amiga: the A1200's open filter in place of the A500's 4.4 kHz one.
    pub a1200: bool,
    /// Amiga: the switchable 3.1 kHz filter. `None` is on for AGI and off for SCI.
    pub led_filter: Option<bool>,
    /// Amiga, Sound Blaster Pro, Game Blaster and a stereo IIgs: from 0 (mono) to 1 (as wired).
    pub stereo_width: f32,
    /// Sound Blaster Pro: exchange left and right, as a dual-OPL2 card may.
    pub swap_sides: bool,
    /// IIgs: a stereo card in place of the stock mono output.
    pub iigs_stereo: bool,
    /// IIgs: a gentle 10 kHz low-pass. PC speaker: the 300 Hz to 6 kHz of a small cone. FB-01: a 3.5 kHz low-pass.
    pub output_filter: bool,
    /// Macintosh: mix at the 11,000 Hz that the steps were worked out for, as ScummVM does. The
    /// real machine runs at 11,127 Hz, and so plays 20 cents sharp. Live rules ignore it.
    pub mac_in_tune: bool,
    /// Sampler: hold each sample as the original converters did, instead of interpolating.
    pub stepped: bool,
    /// MIDI devices: upload a bank without the pauses that real hardware needs.
    pub fast_upload: bool,
    /// FB-01: only send MIDI, for a real unit.
    #[serde(skip)]
    pub fb01_is_silent: bool,
}

impl Default for Hardware {
    fn default() -> Self {
        Self {
            pal: false,
            a1200: false,
            led_filter: None,
            stereo_width: 1.0,
            swap_sides: false,
            iigs_stereo: false,
            output_filter: false,
            mac_in_tune: false,
            stepped: true,
            fast_upload: false,
            fb01_is_silent: false,
        }
    }
}

/// The mixer strip of one MIDI channel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// A linear gain from 0 to 1, on top of the driver's own volume.
    pub gain: f32,
    /// From −1 (left) to 1 (right), on top of the driver's own panning.
    pub pan: f32,
    /// Voices to reserve, as controller 4Bh does. 0 leaves it to that controller.
    pub voices: u8,
    /// Silences the part.
    pub mute: bool,
    /// Silences the parts that are not soloed.
    pub solo: bool,
}

impl Default for Part {
    fn default() -> Self {
        Self { gain: 1.0, pan: 0.0, voices: 0, mute: false, solo: false }
    }
}

/// Everything that can change while an [`Engine`](crate::Engine) plays.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The machine to play on.
    pub device: Device,
    /// `None` is Period for a game's sound, and for a clip exported from one, and otherwise Live.
    pub rules: Option<Rules>,
    /// `None` follows the sound or the bank.
    pub generation: Option<Generation>,
    /// Copies of the machine, from 1 to 4, under Live rules.
    pub chips: u8,
    /// Under Live rules, until RPN 0 says otherwise; at most 48.
    pub bend_range_semitones: u8,
    /// Under Live rules, channel 10 plays the bank's drums if it has any.
    pub drums: bool,
    /// The driver's own master volume, from 0 to 15. `None` is the value it starts with.
    pub driver_volume: Option<u8>,
    /// A linear gain on every output.
    pub gain: f32,
    /// Vibrato, glide, the arpeggiator and the like, under Live rules.
    pub expression: Expression,
    /// Moves the notes of the clip and the pads, but not their drums.
    pub transpose_semitones: i8,
    /// How keys launch the rack's pads.
    pub launching: Launching,
    /// Options of the machines.
    pub hardware: Hardware,
    /// One strip for each MIDI channel.
    pub parts: [Part; PARTS],
    /// A layer's own tuning, under Live rules.
    pub(crate) detune_semitones: f32,
}

impl Settings {
    /// The defaults for a device.
    pub fn new(device: Device) -> Self {
        Self {
            device,
            rules: None,
            generation: None,
            chips: 1,
            bend_range_semitones: 2,
            drums: true,
            driver_volume: None,
            gain: 1.0,
            expression: Expression::default(),
            transpose_semitones: 0,
            launching: Launching::default(),
            hardware: Hardware::default(),
            parts: [Part::default(); PARTS],
            detune_semitones: 0.0,
        }
    }

    /// False for a note of a part that is not heard.
    pub(crate) fn lets_through(&self, message: Message) -> bool {
        !message.is_note_on() || self.is_heard(message.channel.into())
    }

    /// False if the part is muted, or another is soloed.
    pub fn is_heard(&self, part: usize) -> bool {
        let soloed = self.parts.iter().any(|part| part.solo);
        self.parts.get(part).is_some_and(|part| !part.mute && (part.solo || !soloed))
    }
}
