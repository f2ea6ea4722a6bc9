//! How the clip is fitted to the song. It changes without a new engine, so it is all atomics.

use std::ops::Range;

use crossbeam_utils::atomic::AtomicCell;
use halfdome_core::{Beat, Device, Rack, Settings};

/// The estimate of a beat looks this far into a sound.
const LISTENED_SECONDS: f64 = 120.0;

/// Two numbers that are read and written as one.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Pair([f32; 2]);

/// The beat and the region.
pub type Fitting = (Option<Beat>, Option<Range<f64>>);

pub struct ClipFit {
    /// 0 is no beat.
    beats_per_minute: AtomicCell<f64>,
    downbeat_seconds: AtomicCell<f64>,
    /// An empty one is no region.
    region_seconds: AtomicCell<Pair>,
    /// Written by the audio thread: how fast the host's tempo makes the clip.
    pub speed: AtomicCell<f64>,
    /// The whole clip has just been dropped on a track, and the editor has yet to act on that.
    pub is_handed_over: AtomicCell<bool>,
}

impl ClipFit {
    pub fn new() -> Self {
        const { assert!(AtomicCell::<Pair>::is_lock_free() && AtomicCell::<f64>::is_lock_free()) };
        Self {
            beats_per_minute: 0.0.into(),
            downbeat_seconds: 0.0.into(),
            region_seconds: AtomicCell::default(),
            speed: 1.0.into(),
            is_handed_over: false.into(),
        }
    }

    pub fn get(&self) -> Fitting {
        (self.beat(), self.region())
    }

    pub fn set(&self, (beat, region): Fitting) {
        self.set_beat(beat);
        self.set_region(region);
    }

    pub fn beat(&self) -> Option<Beat> {
        let beats_per_minute = self.beats_per_minute.load();
        (beats_per_minute > 0.0)
            .then(|| Beat { beats_per_minute, downbeat_seconds: self.downbeat_seconds.load() })
    }

    pub fn set_beat(&self, beat: Option<Beat>) {
        let beat = beat.map(Beat::within_reason);
        self.downbeat_seconds.store(beat.map_or(0.0, |beat| beat.downbeat_seconds));
        self.beats_per_minute.store(beat.map_or(0.0, |beat| beat.beats_per_minute));
    }

    pub fn region(&self) -> Option<Range<f64>> {
        let [start, end] = self.region_seconds.load().0.map(f64::from);
        (0.0 <= start && start < end).then_some(start..end)
    }

    pub fn set_region(&self, seconds: Option<Range<f64>>) {
        let Range { start, end } = seconds.unwrap_or_default();
        self.region_seconds.store(Pair([start as f32, end as f32]));
    }
}

/// The beat of a rack's clip, from the fullest of its scores.
pub fn estimate_beat(rack: &Rack) -> Option<Beat> {
    estimate_beat_within(rack, LISTENED_SECONDS)
}

pub fn estimate_beat_within(rack: &Rack, seconds: f64) -> Option<Beat> {
    let devices: Vec<Device> = rack.clip.as_ref()?.devices();
    let summaries =
        devices.into_iter().filter_map(|device| rack.summary(&Settings::new(device)).ok());
    summaries.max_by_key(|summary| summary.notes.len())?.estimate_beat(seconds)
}
