//! A performer's time.

/// Frames since the machine was made, and the host's beat.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub frame: u64,
    pub rate_hz: u32,
    beats_per_minute: f64,
    /// The position in quarter notes at `marked_frame`.
    marked_beats: f64,
    marked_frame: u64,
}

impl Clock {
    pub fn new(rate_hz: u32) -> Self {
        Self { frame: 0, rate_hz, beats_per_minute: 120.0, marked_beats: 0.0, marked_frame: 0 }
    }

    pub fn seconds_since(&self, frame: u64) -> f64 {
        self.frame.saturating_sub(frame) as f64 / f64::from(self.rate_hz)
    }

    pub fn beats(&self) -> f64 {
        self.marked_beats + self.seconds_since(self.marked_frame) * self.beats_per_minute / 60.0
    }

    pub fn beats_per_minute(&self) -> f64 {
        self.beats_per_minute
    }

    /// To the nearest frame, and 0 for what is past.
    pub fn frames_until(&self, beats: f64) -> usize {
        ((beats - self.beats()) * 60.0 / self.beats_per_minute * f64::from(self.rate_hz)).round()
            as usize
    }

    /// A position that is only rounded another way changes nothing, so neither does block size.
    pub fn set_tempo(&mut self, beats_per_minute: f64, beats: Option<f64>) {
        const SLACK_BEATS: f64 = 0.002;
        let reckoned = self.beats();
        let beats = beats.filter(|beats| beats.is_finite()).unwrap_or(reckoned);
        let is_same =
            beats_per_minute == self.beats_per_minute && (beats - reckoned).abs() < SLACK_BEATS;
        if !is_same && (1.0..=10_000.0).contains(&beats_per_minute) {
            self.beats_per_minute = beats_per_minute;
            self.marked_beats = beats;
            self.marked_frame = self.frame;
        }
    }
}
