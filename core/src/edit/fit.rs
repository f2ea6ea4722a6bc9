//! Brings a waveform down to a machine's rate, length and eight bits.

use crate::dsp::interpolate;
use crate::model::bank::sampled::{Wave, WaveMemory};
use crate::model::bank::zone::Waveform;

/// Rather than go below this, the end is cut off.
const LOWEST_RATE_HZ: f64 = 4000.0;
/// A loop must be whole words. Copied out to this length, the rounding is under a cent.
const SHORTEST_LOOP_FRAMES: f64 = 2048.0;
const ROUNDING_FRAMES: usize = 8;

pub struct Fitted {
    pub levels: Vec<i8>,
    /// The loop runs from here to the end.
    pub loop_start: Option<usize>,
    pub rate_hz: f64,
    pub is_cut_short: bool,
}

impl Fitted {
    pub fn store(&self, memory: &mut WaveMemory) -> Wave {
        let start = memory.add(self.levels.iter().copied());
        let end = start + self.levels.len() as u32;
        Wave { first: start..end, repeat: self.loop_start.map(|offset| start + offset as u32..end) }
    }
}

impl Waveform {
    /// What follows the loop is never heard.
    pub(super) fn heard_frames(&self) -> usize {
        self.repeat.as_ref().map_or(self.frames.len(), |repeat| repeat.end)
    }

    /// The highest rate, up to its own and `top_hz`, at which it has no more than `most_frames`.
    pub(super) fn fitting_rate_hz(&self, most_frames: usize, top_hz: f64) -> f64 {
        let share =
            most_frames.saturating_sub(ROUNDING_FRAMES) as f64 / self.heard_frames().max(1) as f64;
        (share * self.rate_hz).max(LOWEST_RATE_HZ).min(self.rate_hz).min(top_hz)
    }

    /// `count` levels from frame `start` on, `step` frames apart, going round the loop.
    pub(super) fn levels(&self, start: f64, step: f64, count: usize, gain: f64) -> Vec<i8> {
        let frame = |index: i64| {
            let index = usize::try_from(index).ok().map(|index| match &self.repeat {
                Some(repeat) if index >= repeat.end => {
                    repeat.start + (index - repeat.start) % repeat.len()
                }
                _ => index,
            });
            index.and_then(|index| self.frames.get(index)).copied().unwrap_or_default()
        };
        let level = |index: usize| {
            let position = start + index as f64 * step;
            let [left, right] = if step == 1.0 {
                frame(position as i64)
            } else {
                interpolate(position, step, frame)
            };
            (f64::from(left + right) * 64.0 * gain).round() as i8
        };
        (0..count).map(level).collect()
    }

    /// As near to `rate_hz` as leaves the loop without a seam.
    pub(super) fn fit(&self, rate_hz: f64, most_frames: usize, gain: f64) -> Fitted {
        let step = self.rate_hz / rate_hz;
        let in_words = |frames: f64| 2 * (frames / 2.0).round().max(1.0) as usize;
        if let Some(repeat) = &self.repeat {
            let is_whole = step == 1.0 && repeat.len().is_multiple_of(2);
            let copies = if is_whole {
                1.0
            } else {
                (SHORTEST_LOOP_FRAMES * step / repeat.len() as f64).ceil()
            };
            let loop_frames = in_words(copies * repeat.len() as f64 / step);
            let step = copies * repeat.len() as f64 / loop_frames as f64;
            let lead_frames = ((repeat.start as f64 / step).ceil() as usize).next_multiple_of(2);
            if lead_frames.saturating_add(loop_frames) <= most_frames {
                let levels = self.levels(0.0, step, lead_frames + loop_frames, gain);
                return Fitted {
                    levels,
                    loop_start: Some(lead_frames),
                    rate_hz: self.rate_hz / step,
                    is_cut_short: false,
                };
            }
        }
        let frames = in_words(self.heard_frames() as f64 / step);
        let levels = self.levels(0.0, step, frames.min(most_frames), gain);
        Fitted {
            levels,
            loop_start: None,
            rate_hz,
            is_cut_short: frames > most_frames || self.repeat.is_some(),
        }
    }
}
