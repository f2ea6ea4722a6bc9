//! How a sound lies against a song: its beat, and the keys that launch it.

use serde::{Deserialize, Serialize};

use super::Sound;

/// A sound's steady pulse. Sierra's formats do not store one, so it is an estimate or the user's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Beat {
    /// At the sound's original speed.
    pub beats_per_minute: f64,
    /// When its first bar begins.
    pub downbeat_seconds: f64,
}

impl Beat {
    /// The same, with whatever no music could have brought into range.
    pub fn within_reason(self) -> Self {
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        Self {
            beats_per_minute: finite(self.beats_per_minute).clamp(20.0, 480.0),
            downbeat_seconds: finite(self.downbeat_seconds).clamp(0.0, 3600.0),
        }
    }

    /// The length of one beat.
    pub fn seconds(self) -> f64 {
        60.0 / self.beats_per_minute
    }
}

/// How long a launched sound plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LaunchMode {
    /// To its end.
    #[default]
    Once,
    /// Round and round, until its key comes up.
    Held,
    /// Round and round, until its key or another is struck.
    Looped,
}

/// What a launch waits for, while the host is playing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaunchGrid {
    /// Nothing.
    #[default]
    Now,
    /// The next beat.
    Beat,
    /// The next bar.
    Bar,
}

/// What all the pads have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Launching {
    /// The part whose keys launch, from 0 to 15.
    pub part: u8,
    /// What a launch waits for.
    pub grid: LaunchGrid,
    /// A sound that has a beat plays at the host's tempo.
    pub follows_tempo: bool,
}

/// A sound that a key launches.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pad {
    /// What it plays.
    pub sound: Sound,
    /// For how long.
    pub mode: LaunchMode,
    /// `None` keeps its original speed.
    pub beat: Option<Beat>,
}

impl Pad {
    /// The first pad is on this key, and the others follow it.
    pub const FIRST_KEY: u8 = 36;

    /// A pad that plays once, at its original speed.
    pub fn new(sound: Sound) -> Self {
        Self { sound, mode: LaunchMode::Once, beat: None }
    }
}
