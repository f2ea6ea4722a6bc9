//! Where the host is in its song.

/// Hosts round their position in different ways; less than this is not a seek.
pub const SLACK_FRAMES: u64 = 4;

/// The host's transport at the start of a block. Beats are quarter notes.
#[derive(Clone, Copy, Default)]
pub struct HostTime {
    pub playing: bool,
    pub frame: Option<i64>,
    /// The first frame of the cycle, and the one after its last.
    pub cycle: Option<(i64, i64)>,
    pub cycle_start_beats: Option<f64>,
    pub beats_per_minute: Option<f64>,
    pub beats: Option<f64>,
    pub bar_start_beats: Option<f64>,
    /// Such as 6 and 8.
    pub signature: Option<(i32, i32)>,
}

impl HostTime {
    /// The length of what the time signature counts, and of a bar.
    pub fn count_and_bar_beats(&self) -> (f64, f64) {
        let sensible = self.signature.filter(|&(counts, unit)| counts > 0 && unit > 0);
        let (counts, unit) = sensible.unwrap_or((4, 4));
        let count_beats = 4.0 / f64::from(unit);
        (count_beats, f64::from(counts) * count_beats)
    }
}

/// Follows the host's position through a block.
#[derive(Default)]
pub struct Transport {
    /// As the host last gave it.
    reported_frame: Option<i64>,
    /// As it has moved on since.
    pub now: HostTime,
    /// It has started, or gone somewhere else, since this was last cleared.
    pub has_jumped: bool,
}

impl Transport {
    pub fn is_playing(&self) -> bool {
        self.now.playing
    }

    /// `None` while the host is stopped.
    pub fn frame(&self) -> Option<i64> {
        self.now.frame.filter(|_| self.now.playing)
    }

    pub fn forget(&mut self) {
        self.reported_frame = None;
        self.has_jumped = true;
    }

    /// False if the host's position is only a repeat of the last.
    pub fn begin_block(&mut self, mut time: HostTime) -> bool {
        // The framework can repeat a position when it cuts a block in two at a parameter change.
        let is_repeat = time.playing && self.now.playing && time.frame == self.reported_frame;
        self.reported_frame = time.frame;
        if is_repeat {
            time.frame = self.now.frame;
            time.beats = self.now.beats;
        }
        time.beats_per_minute =
            time.beats_per_minute.filter(|tempo| (1.0..=10_000.0).contains(tempo));
        time.beats = time.beats.filter(|beats| beats.is_finite());
        let distance = self.frame().zip(time.frame).map(|(reckoned, told)| reckoned.abs_diff(told));
        self.has_jumped |= distance.is_none_or(|frames| frames > SLACK_FRAMES);
        self.now = time;
        !is_repeat
    }

    /// Not every host cuts its block where the cycle wraps.
    pub fn frames_until_wrap(&self) -> usize {
        match (self.frame(), self.now.cycle) {
            (Some(frame), Some((start, end))) if start < end && frame < end => {
                end.abs_diff(frame) as usize
            }
            _ => usize::MAX,
        }
    }

    pub fn advance(&mut self, frames: usize, rate_hz: u32) {
        let minutes = frames as f64 / f64::from(rate_hz) / 60.0;
        self.now.frame = self.now.frame.map(|frame| frame.saturating_add(frames as i64));
        self.now.beats =
            self.now.beats.map(|beats| beats + minutes * self.now.beats_per_minute.unwrap_or(0.0));
    }

    /// Goes back to the start of the cycle, if this is its end.
    pub fn wrap(&mut self) {
        if let Some((start, end)) = self.now.cycle
            && self.now.frame == Some(end)
        {
            self.now.frame = Some(start);
            self.now.beats = self.now.cycle_start_beats;
            self.has_jumped = true;
        }
    }
}
