//! What is to be written out, and what came of it.

use super::loudness::ReplayGain;
use super::tags::{Credits, Tags};
use crate::model::Device;
use crate::model::Settings;
use crate::model::{Beat, Grid};
use crate::rack::Rack;

/// A rack's clip, and how to write it out. Each file is written whole or not at all.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// The clip, and the banks to play it with.
    pub rack: Rack,
    /// The device and its options.
    pub settings: Settings,
    /// The rate of a rendering. The default is 44,100 Hz.
    pub rate_hz: u32,
    /// The depth of a rendering: 16, the default, or 24.
    pub bits: u8,
    /// How many times the sound is played; the passes after the first start at its loop point.
    pub passes: u32,
    /// A rendering fades out over its last so many seconds, instead of dying away.
    pub fade_seconds: f64,
    /// A rendering stops here at the latest.
    pub max_seconds: Option<f64>,
    /// The tempo of an exported MIDI file, in place of the estimate.
    pub beats_per_minute: Option<f64>,
    /// Replace files that exist.
    pub overwrite: bool,
    /// Puts a MIDI file on this grid, in place of an estimate.
    pub beat: Option<Beat>,
    /// A rendering is so many times as fast as the original. Envelopes keep their real speed.
    pub speed: f64,
    /// The game's name, for the file's tags.
    pub game: String,
    /// For a game's sound: the parts, from 0, that a device is to play, the most needed first.
    /// They are chosen for a device that is not listed.
    pub parts: Vec<(Device, Vec<u8>)>,
    /// The one program to write to an `.sbi` or `.sfz` file.
    pub program: Option<u8>,
    /// A MIDI file is to be dropped on one track of a DAW. It has one track instead of one for each
    /// part, and ends by repeating the controllers that it set only once.
    pub is_for_a_track: bool,
    /// As [`Self::beat`], with a metre and changes of tempo. It wins over that.
    pub grid: Option<Grid>,
    /// Only these seconds of the clip go into a rendering or a MIDI file.
    pub region: Option<std::ops::Range<f64>>,
    /// For the file's tags.
    pub credits: Credits,
    /// For a FLAC file's tags.
    pub replay_gain: Option<ReplayGain>,
}

/// What a rendering came to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The file's length.
    pub seconds: f64,
    /// True if nothing in it can be heard.
    pub is_silent: bool,
    /// Its highest level. What passes 1 was clipped in the file.
    pub peak: f32,
}

impl Job {
    /// A job that plays the clip once.
    pub fn new(rack: Rack, settings: Settings) -> Self {
        Self {
            rack,
            settings,
            rate_hz: 44_100,
            bits: 16,
            passes: 1,
            fade_seconds: 0.0,
            max_seconds: None,
            beats_per_minute: None,
            overwrite: false,
            beat: None,
            speed: 1.0,
            game: String::new(),
            parts: Vec::new(),
            program: None,
            is_for_a_track: false,
            grid: None,
            region: None,
            credits: Credits::default(),
            replay_gain: None,
        }
    }

    pub(super) fn tags(&self) -> Tags {
        let device = self.rack.label_of(self.settings.device).into();
        let Credits { title, composer, track } = self.credits.clone();
        let sound = if title.is_empty() { self.clip_name().into() } else { title };
        Tags {
            game: self.game.clone(),
            sound,
            composer,
            track,
            device,
            replay_gain: self.replay_gain,
            ..Tags::default()
        }
    }

    pub(super) fn clip_name(&self) -> &str {
        self.rack.clip.as_ref().map_or("", |clip| &clip.name)
    }
}
