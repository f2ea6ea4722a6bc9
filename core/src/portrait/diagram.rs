//! One curve of a portrait.

use std::ops::Range;

/// An envelope is drawn as so many sixtieths of a second.
pub const ENVELOPE_TICKS: usize = 120;
/// The key is down for the first so many.
pub const HELD_TICKS: usize = 75;

const FLOOR_DB: f32 = 48.0;
const MOST_POINTS: usize = 2048;

/// One curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    /// What it shows.
    pub title: String,
    /// Figures that go with it.
    pub caption: String,
    /// Evenly spaced values: from −1 to 1 for a wave, and otherwise from 0 to 1.
    pub points: Vec<f32>,
    /// True for a wave.
    pub bipolar: bool,
    /// A stretch to mark, as shares of the width: a wave's loop, or while a key is down.
    pub marked: Option<Range<f32>>,
}

impl Diagram {
    pub(super) fn curve(title: &str, caption: String, points: Vec<f32>) -> Self {
        Self { title: title.into(), caption, points, bipolar: false, marked: None }
    }

    pub(super) fn wave(
        title: &str,
        caption: String,
        samples: impl ExactSizeIterator<Item = f32>,
    ) -> Self {
        let stride = samples.len().div_ceil(MOST_POINTS).max(1);
        Self { bipolar: true, ..Self::curve(title, caption, samples.step_by(stride).collect()) }
    }

    /// `peaks` has the level of each tick, where `full` is the top of the picture.
    pub(super) fn envelope(title: &str, caption: String, peaks: &[f32], full: f32) -> Self {
        let height = |peak: &f32| (1.0 + 20.0 * (peak / full).log10() / FLOOR_DB).clamp(0.0, 1.0);
        let key_down = 0.0..HELD_TICKS as f32 / ENVELOPE_TICKS as f32;
        Self::curve(title, caption, peaks.iter().map(height).collect()).marking(Some(key_down))
    }

    pub(super) fn marking(self, marked: Option<Range<f32>>) -> Self {
        Self { marked, ..self }
    }
}
