//! How the clip is fitted to the song. It changes without a new engine, so it is all atomics.

use std::ops::Range;

use crossbeam_utils::atomic::AtomicCell;
use halfdome_core::{Beat, ClipSummary, Device, Grid, Metre, Rack, Settings, TempoChange};

/// Two numbers that are read and written as one.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Pair([f32; 2]);

/// The grid and the region.
pub type Fitting = (Option<Grid>, Option<Range<f64>>);

/// For each device, the gain that makes the clip as loud as on the others.
pub type MatchedGains = [f32; Device::ALL.len()];

pub struct ClipFit {
    /// 0 is no beat.
    beats_per_minute: AtomicCell<f64>,
    downbeat_seconds: AtomicCell<f64>,
    metre: AtomicCell<Metre>,
    changes: Box<[AtomicCell<Pair>]>,
    change_count: AtomicCell<usize>,
    /// An empty one is no region.
    region_seconds: AtomicCell<Pair>,
    /// 0 where loudness is not matched.
    matched_gains: [AtomicCell<f32>; Device::ALL.len()],
    /// Written by the audio thread: how fast the host's tempo makes the clip.
    pub speed: AtomicCell<f64>,
    /// The whole clip has just been dropped on a track, and the editor has yet to act on that.
    pub is_handed_over: AtomicCell<bool>,
}

impl ClipFit {
    pub fn new() -> Self {
        const {
            assert!(
                AtomicCell::<Pair>::is_lock_free()
                    && AtomicCell::<f64>::is_lock_free()
                    && AtomicCell::<Metre>::is_lock_free()
            )
        };
        Self {
            beats_per_minute: 0.0.into(),
            downbeat_seconds: 0.0.into(),
            metre: AtomicCell::default(),
            changes: (0..Grid::MOST_CHANGES).map(|_| AtomicCell::default()).collect(),
            change_count: 0.into(),
            region_seconds: AtomicCell::default(),
            matched_gains: Default::default(),
            speed: 1.0.into(),
            is_handed_over: false.into(),
        }
    }

    pub fn get(&self) -> Fitting {
        (self.grid(), self.region())
    }

    pub fn set(&self, (grid, region): Fitting) {
        self.set_grid(grid);
        self.set_region(region);
    }

    pub fn beat(&self) -> Option<Beat> {
        let beats_per_minute = self.beats_per_minute.load();
        (beats_per_minute > 0.0)
            .then(|| Beat { beats_per_minute, downbeat_seconds: self.downbeat_seconds.load() })
    }

    pub fn grid(&self) -> Option<Grid> {
        let changes = self.changes.iter().take(self.change_count.load()).map(|cell| {
            let Pair([seconds, ratio]) = cell.load();
            TempoChange { seconds, ratio }
        });
        Some(Grid::new(self.beat()?, self.metre.load(), changes))
    }

    pub fn set_grid(&self, grid: Option<Grid>) {
        let changes = grid.as_ref().map_or(&[][..], Grid::changes);
        for (cell, change) in self.changes.iter().zip(changes) {
            cell.store(Pair([change.seconds, change.ratio]));
        }
        self.change_count.store(changes.len());
        self.metre.store(grid.map(|grid| grid.metre).unwrap_or_default());
        let beat = grid.map(|grid| grid.beat.within_reason());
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

    /// `None` if loudness is not matched.
    pub fn matched_gain(&self, device: Device) -> Option<f32> {
        Some(self.matched_gains[device as usize].load()).filter(|&gain| gain > 0.0)
    }

    pub fn set_matched_gains(&self, gains: Option<MatchedGains>) {
        for (cell, gain) in self.matched_gains.iter().zip(gains.unwrap_or_default()) {
            cell.store(gain.clamp(0.0, 32.0));
        }
    }
}

/// The fullest of the scores of a rack's clip.
pub fn fullest_score(rack: &Rack) -> Option<ClipSummary> {
    let clip = rack.clip.as_ref()?;
    let summaries =
        clip.devices().into_iter().filter_map(|device| rack.summary(&Settings::new(device)).ok());
    summaries.max_by_key(|summary| summary.notes.len())
}

pub fn estimate_grid(rack: &Rack) -> Option<Grid> {
    fullest_score(rack)?.estimate_grid()
}
