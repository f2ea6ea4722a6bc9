//! How the instrument answers a player under Live rules.

use serde::{Deserialize, Serialize};

/// How a part plays keys that overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum VoiceMode {
    /// Each key has a voice.
    Poly,
    /// One note at a time, each with its own attack.
    Mono,
    /// One note at a time. A tied note changes the pitch and nothing else.
    Legato,
}

/// What channel and key pressure do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PressureTarget {
    /// As the modulation wheel.
    Vibrato,
    /// From half of the volume, with no pressure, to all of it.
    Level,
    /// As [`Expression::brightness`].
    Brightness,
    /// Nothing.
    Off,
}

/// The order in which one voice runs through a held chord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Arpeggio {
    /// Chords are played as chords.
    Off,
    /// From the lowest key.
    Up,
    /// From the highest key.
    Down,
    /// From the lowest key to the highest and back.
    UpAndDown,
    /// In the order that the keys were struck.
    AsPlayed,
    /// By chance, which is the same at the same place in a song.
    Random,
}

/// These apply to every part but the drums, until a controller says otherwise for its own part.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Expression {
    /// Obey the modulation wheel, pressure, the glide, mode and sound controllers, the tuning RPNs
    /// and a host's per-note expression.
    pub follows_controllers: bool,
    /// Vibrato that is always there, from 0 to 1. The modulation wheel adds to it.
    pub vibrato: f32,
    /// The vibrato's rate.
    pub vibrato_hz: f32,
    /// How far the fullest vibrato goes each way.
    pub vibrato_cents: f32,
    /// How long a note waits for its vibrato.
    pub vibrato_delay_seconds: f32,
    /// What pressure does.
    pub pressure: PressureTarget,
    /// Poly, mono or legato.
    pub mode: VoiceMode,
    /// A note slides from the pitch of the one before. In legato mode only a tied one does.
    pub glide: bool,
    /// How long that takes, whatever the interval.
    pub glide_seconds: f32,
    /// Plays a chord on one voice.
    pub arpeggio: Arpeggio,
    /// The length of each of its steps, in sixtieths of a second.
    pub arpeggio_ticks: u8,
    /// The length in quarter notes instead, in step with [`Engine::set_tempo`](crate::Engine::set_tempo).
    pub arpeggio_beats: Option<f32>,
    /// From 1 to 4: the chord is run through in so many octaves, upward.
    pub arpeggio_octaves: u8,
    /// Each step strikes its note, and does not only change the pitch.
    pub arpeggio_strikes: bool,
    /// The share of a step for which its note is held. Below 1, each step strikes.
    pub arpeggio_gate: f32,
    /// A chord plays on after its keys come up, until the next.
    pub arpeggio_latch: bool,
    /// From −1 (darker) to 1. Only FM has a way to do it.
    pub brightness: f32,
    /// From −1 (quicker) to 1 (slower).
    pub attack: f32,
    /// From −1 (shorter) to 1 (longer).
    pub release: f32,
    /// Channels 2 to 16 are an MPE zone of part 1, for a host that sends no zone message.
    pub mpe: bool,
}

impl Default for Expression {
    fn default() -> Self {
        Self {
            follows_controllers: true,
            vibrato: 0.0,
            vibrato_hz: 5.5,
            vibrato_cents: 50.0,
            vibrato_delay_seconds: 0.0,
            pressure: PressureTarget::Vibrato,
            mode: VoiceMode::Poly,
            glide: false,
            glide_seconds: 0.1,
            arpeggio: Arpeggio::Off,
            arpeggio_ticks: 2,
            arpeggio_beats: None,
            arpeggio_octaves: 1,
            arpeggio_strikes: false,
            arpeggio_gate: 1.0,
            arpeggio_latch: false,
            brightness: 0.0,
            attack: 0.0,
            release: 0.0,
            mpe: false,
        }
    }
}

/// A value from outside, brought into its range. What is not a number counts as 0.
pub fn within(value: f32, low: f32, high: f32) -> f32 {
    let number = if value.is_finite() { value } else { 0.0 };
    number.clamp(low, high)
}

impl Expression {
    /// With every number in a range that is safe to play.
    pub(crate) fn within_reason(self) -> Self {
        Self {
            vibrato: within(self.vibrato, 0.0, 1.0),
            vibrato_hz: within(self.vibrato_hz, 0.0, 100.0),
            vibrato_cents: within(self.vibrato_cents, 0.0, 1200.0),
            vibrato_delay_seconds: within(self.vibrato_delay_seconds, 0.0, 60.0),
            glide_seconds: within(self.glide_seconds, 0.0, 60.0),
            arpeggio_ticks: self.arpeggio_ticks.max(1),
            arpeggio_beats: self.arpeggio_beats.map(|beats| within(beats, 0.01, 64.0)),
            arpeggio_octaves: self.arpeggio_octaves.clamp(1, 4),
            arpeggio_gate: within(self.arpeggio_gate, 0.05, 1.0),
            brightness: within(self.brightness, -1.0, 1.0),
            attack: within(self.attack, -1.0, 1.0),
            release: within(self.release, -1.0, 1.0),
            ..self
        }
    }
}
