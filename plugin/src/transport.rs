//! Where the host is in its song.

/// The host's transport at the start of a block.
#[derive(Clone, Copy, Default)]
pub struct HostTime {
    pub playing: bool,
    pub frame: Option<i64>,
    /// The first frame of the cycle, and the one after its last.
    pub cycle: Option<(i64, i64)>,
    pub beats_per_minute: Option<f64>,
    /// The position in quarter notes.
    pub beats: Option<f64>,
}

/// Follows the host's position through a block.
#[derive(Default)]
pub struct Transport {
    /// As the host last gave it.
    reported_frame: Option<i64>,
    /// As it has moved on since.
    now: HostTime,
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
    }

    /// False if the host's position is only a repeat of the last.
    pub fn begin_block(&mut self, time: HostTime) -> bool {
        // The framework can repeat a position when it cuts a block in two at a parameter change.
        let is_repeat = time.playing && self.now.playing && time.frame == self.reported_frame;
        self.now = HostTime { frame: if is_repeat { self.now.frame } else { time.frame }, ..time };
        self.reported_frame = time.frame;
        !is_repeat
    }

    /// Frames until a count-in ends or the cycle wraps, which not every host cuts its block for.
    pub fn frames_until_jump(&self) -> usize {
        let Some(frame) = self.frame() else { return usize::MAX };
        let cycle_end = self.now.cycle.filter(|(start, end)| start < end).map(|(_, end)| end);
        let ahead = [0].into_iter().chain(cycle_end).filter(|&jump| jump > frame);
        ahead.map(|jump| jump.abs_diff(frame) as usize).min().unwrap_or(usize::MAX)
    }

    pub fn advance(&mut self, frames: usize) {
        self.now.frame = self.now.frame.map(|frame| frame.saturating_add(frames as i64));
    }

    /// Goes back to the start of the cycle, if this is its end.
    pub fn wrap(&mut self) {
        if let Some((start, end)) = self.now.cycle
            && self.now.frame == Some(end)
        {
            self.now.frame = Some(start);
        }
    }
}
