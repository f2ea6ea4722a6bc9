//! What a MIDI file says besides its music: its markers, and where its bars lie.

use super::smf::{Division, walk};
use super::smf_events::{Faults, Item};
use crate::error::Result;

/// A stretch with one tempo and one time signature.
#[derive(Clone, Copy)]
struct Stretch {
    start_seconds: f64,
    /// Counted from 0.
    start_bar: f64,
    start_quarter: f64,
    quarter_seconds: f64,
    counts: f64,
    /// The note value that is counted: 4 for quarters.
    unit: f64,
}

impl Stretch {
    fn quarter_at(&self, seconds: f64) -> f64 {
        self.start_quarter + (seconds - self.start_seconds) / self.quarter_seconds
    }

    fn bar_at(&self, seconds: f64) -> f64 {
        let bar_seconds = self.quarter_seconds * 4.0 * self.counts / self.unit;
        self.start_bar + (seconds - self.start_seconds) / bar_seconds
    }
}

pub struct Outline {
    /// With their times in seconds.
    pub markers: Vec<(f64, String)>,
    pub has_sysex: bool,
    /// Never empty.
    stretches: Vec<Stretch>,
}

impl Outline {
    pub fn read(data: &[u8]) -> Result<Self> {
        let mut items = Vec::new();
        let mut has_sysex = false;
        let (division, _) = walk(data, &mut Faults::default(), |tick, item| {
            has_sysex |= matches!(item, Item::SysEx(_));
            if matches!(item, Item::Marker(_) | Item::Tempo(_) | Item::Signature(..)) {
                items.push((tick, item));
            }
        })?;
        items.sort_by_key(|&(tick, _)| tick);

        let mut now = Stretch {
            start_seconds: 0.0,
            start_bar: 0.0,
            start_quarter: 0.0,
            quarter_seconds: 0.5,
            counts: 4.0,
            unit: 4.0,
        };
        let mut outline = Self { markers: Vec::new(), has_sysex, stretches: vec![now] };
        let mut last_tick = 0;
        for (tick, item) in items {
            let tick_seconds = match division {
                Division::TicksPerBeat(ticks) => now.quarter_seconds / ticks,
                Division::TicksPerSecond(ticks) => 1.0 / ticks,
            };
            let seconds = now.start_seconds + (tick - last_tick) as f64 * tick_seconds;
            last_tick = tick;
            now.start_bar = now.bar_at(seconds);
            now.start_quarter = now.quarter_at(seconds);
            now.start_seconds = seconds;
            match item {
                Item::Marker(text) => outline.markers.push((seconds, super::text(text))),
                Item::Tempo(quarter_us) => now.quarter_seconds = f64::from(quarter_us.max(1)) / 1e6,
                Item::Signature(counts, unit) => {
                    now.counts = counts.into();
                    now.unit = unit.into();
                }
                _ => {}
            }
            outline.stretches.push(now);
        }
        Ok(outline)
    }

    fn stretch_at(&self, seconds: f64) -> Stretch {
        let begun = self.stretches.partition_point(|stretch| stretch.start_seconds <= seconds);
        self.stretches[begun.saturating_sub(1)]
    }

    /// In quarter notes a minute, and in quarter notes.
    pub fn tempo_and_beats(&self, seconds: f64) -> (f64, f64) {
        let stretch = self.stretch_at(seconds);
        (60.0 / stretch.quarter_seconds, stretch.quarter_at(seconds))
    }

    /// Such as `bar 3 beat 2`.
    pub fn place(&self, seconds: f64) -> String {
        let stretch = self.stretch_at(seconds);
        let bar = stretch.bar_at(seconds);
        format!("bar {} beat {}", bar.floor() + 1.0, (bar.fract() * stretch.counts).floor() + 1.0)
    }
}
