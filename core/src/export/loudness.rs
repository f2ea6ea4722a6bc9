//! How loud a rendering would be, by EBU R 128, with no file written.

use ebur128::{EbuR128, Mode};

use super::job::Job;
use super::player::{DIED_AWAY, Player};
use crate::dsp::peak;
use crate::error::{Result, error};

/// What ReplayGain 2 brings everything to.
const REFERENCE_LUFS: f64 = -18.0;

/// What has been measured of a rendering.
pub struct Loudness {
    meter: EbuR128,
    peak: f32,
}

impl Loudness {
    /// Of some renderings, played one after another. `None` if they are silent, or all shorter than 0.4 s.
    pub fn lufs<'a>(of: impl IntoIterator<Item = &'a Self>) -> Option<f64> {
        let meters = of.into_iter().map(|loudness| &loudness.meter);
        EbuR128::loudness_global_multiple(meters).ok().filter(|lufs| lufs.is_finite())
    }

    /// Their highest sample.
    pub fn peak<'a>(of: impl IntoIterator<Item = &'a Self>) -> f32 {
        of.into_iter().map(|loudness| loudness.peak).fold(0.0, f32::max)
    }
}

/// The gains that bring a track, and its album, to one loudness in any player.
#[derive(Clone, Copy, Debug)]
pub struct ReplayGain {
    /// Each in decibels, with its peak.
    track: Option<(f64, f32)>,
    album: Option<(f64, f32)>,
}

impl ReplayGain {
    /// For renderings that will have `gain` times the level that was measured. `album` may be empty.
    pub fn new<'a>(
        track: &Loudness,
        album: impl IntoIterator<Item = &'a Loudness> + Clone,
        gain: f32,
    ) -> Self {
        let tag = |lufs: Option<f64>, peak: f32| {
            Some((REFERENCE_LUFS - lufs? - 20.0 * f64::from(gain).log10(), (peak * gain).min(1.0)))
        };
        Self {
            track: tag(Loudness::lufs([track]), track.peak),
            album: tag(Loudness::lufs(album.clone()), Loudness::peak(album)),
        }
    }

    pub(super) fn comments(&self) -> Vec<(&'static str, String)> {
        let track = self.track.map(|tag| (["REPLAYGAIN_TRACK_GAIN", "REPLAYGAIN_TRACK_PEAK"], tag));
        let album = self.album.map(|tag| (["REPLAYGAIN_ALBUM_GAIN", "REPLAYGAIN_ALBUM_PEAK"], tag));
        let texts = |(names, (db, peak)): ([_; 2], (f64, f32))| {
            names.into_iter().zip([format!("{db:+.2} dB"), format!("{peak:.6}")])
        };
        track.into_iter().chain(album).flat_map(texts).collect()
    }
}

impl Job {
    /// Renders the clip, and only listens.
    pub fn loudness(&self) -> Result<Loudness> {
        let failed = |cause| error!(Unsupported, "its loudness cannot be measured: {cause}");
        let meter = EbuR128::new(2, self.rate_hz, Mode::I | Mode::HISTOGRAM).map_err(failed)?;
        let mut loudness = Loudness { meter, peak: 0.0 };
        let mut player = Player::new(self, 0.0)?;
        while let Some(sides) = player.next_block()? {
            loudness.meter.add_frames_planar_f32(&sides).map_err(failed)?;
            loudness.peak = sides.into_iter().map(peak).fold(loudness.peak, f32::max);
        }
        Ok(loudness)
    }

    /// True if nothing of the clip would be heard. It listens only until something is.
    pub fn is_silent(&self) -> Result<bool> {
        let mut player = Player::new(self, 0.0)?;
        while let Some(sides) = player.next_block()? {
            if sides.into_iter().any(|side| peak(side) >= DIED_AWAY) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
