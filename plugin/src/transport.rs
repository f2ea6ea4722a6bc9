//! Where the host is in its song.

/// Hosts round their position in different ways; less than this is not a seek.
pub const SLACK_FRAMES: u64 = 4;
/// Within this of a place, the tempo is taken to be that place's.
const NEAR_BEATS: f64 = 0.25;

/// The host's transport at the start of a block. Beats are quarter notes.
#[derive(Clone, Copy, Default)]
pub struct HostTime {
    pub playing: bool,
    pub frame: Option<i64>,
    /// The first frame of the cycle, and the one after its last. Where the host does not say, they
    /// are reckoned from the beats.
    pub cycle: Option<(i64, i64)>,
    pub cycle_beats: Option<(f64, f64)>,
    pub beats_per_minute: Option<f64>,
    pub beats: Option<f64>,
    pub bar_start_beats: Option<f64>,
    /// Such as 6 and 8.
    pub signature: Option<(i32, i32)>,
}

impl HostTime {
    pub fn cycle_start_beats(&self) -> Option<f64> {
        self.cycle_beats.map(|(start, _)| start)
    }

    /// Right if the tempo between here and there is the present one.
    fn frame_at(&self, beats: f64, rate_hz: u32) -> Option<i64> {
        let minutes = (beats - self.beats?) / self.beats_per_minute?;
        Some(self.frame?.saturating_add((minutes * 60.0 * f64::from(rate_hz)).round() as i64))
    }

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
    /// The cycle's start in beats and in frames, as seen when the host was last there.
    seen_start: Option<(f64, i64)>,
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
    pub fn begin_block(&mut self, mut time: HostTime, rate_hz: u32) -> bool {
        // When the framework cuts a block at a parameter change, it may repeat the position, or run
        // it on past the cycle's end.
        let is_stale = time.frame == self.reported_frame || self.is_a_cycle_ahead(time.frame);
        let is_repeat = time.playing && self.now.playing && is_stale;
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
        time.cycle = time.cycle.or_else(|| self.reckon_cycle(&time, rate_hz));
        self.now = time;
        !is_repeat
    }

    fn is_a_cycle_ahead(&self, told: Option<i64>) -> bool {
        let Some(((start, end), (reckoned, told))) = self.now.cycle.zip(self.frame().zip(told))
        else {
            return false;
        };
        let unwrapped = reckoned.saturating_add(end.saturating_sub(start));
        (start..end).contains(&reckoned) && unwrapped.abs_diff(told) <= SLACK_FRAMES
    }

    fn reckon_cycle(&mut self, time: &HostTime, rate_hz: u32) -> Option<(i64, i64)> {
        let (start_beats, end_beats) = time.cycle_beats?;
        let reckoned_start = time.frame_at(start_beats, rate_hz)?;
        self.seen_start.take_if(|(beats, _)| *beats != start_beats);
        if (0.0..NEAR_BEATS).contains(&(time.beats? - start_beats)) {
            self.seen_start = Some((start_beats, reckoned_start));
        }
        let start = self.seen_start.map_or(reckoned_start, |(_, frame)| frame);
        Some((start, time.frame_at(end_beats, rate_hz)?))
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
            self.now.beats = self.now.cycle_start_beats();
            self.has_jumped = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE_HZ: u32 = 1000;

    /// As VST3 tells of a song with four beats at 60 and then 120, and a cycle on some beats.
    fn at(frame: i64, cycle_beats: (f64, f64)) -> HostTime {
        let seconds = frame as f64 / 1000.0;
        let (beats, tempo) =
            if seconds < 4.0 { (seconds, 60.0) } else { (2.0 * seconds - 4.0, 120.0) };
        HostTime {
            playing: true,
            frame: Some(frame),
            beats: Some(beats),
            beats_per_minute: Some(tempo),
            cycle_beats: Some(cycle_beats),
            ..HostTime::default()
        }
    }

    #[test]
    fn a_cycle_in_beats_turns_where_the_tempo_map_has_it() {
        for (start_beats, start_frame) in [(4.0, 4000), (2.0, 2000)] {
            let mut transport = Transport::default();
            for frame in [start_frame, 9990, 11_990] {
                transport.begin_block(at(frame, (start_beats, 20.0)), RATE_HZ);
                assert!(frame < 4000 || transport.frames_until_wrap() as i64 == 12_000 - frame);
            }
            transport.advance(10, RATE_HZ);
            transport.wrap();
            assert_eq!(transport.frame(), Some(start_frame));
        }
    }

    #[test]
    fn a_position_that_runs_on_past_the_cycle_is_no_jump() {
        let mut transport = Transport::default();
        transport.begin_block(at(11_990, (4.0, 20.0)), RATE_HZ);
        transport.advance(10, RATE_HZ);
        transport.wrap();
        transport.advance(7, RATE_HZ);
        transport.has_jumped = false;
        transport.begin_block(at(12_007, (4.0, 20.0)), RATE_HZ);
        assert_eq!((transport.frame(), transport.has_jumped), (Some(4007), false));
    }
}
