//! Keeps the clip in step with the host.

use halfdome_core::{Engine, Grid};

use crate::parameters::Parameters;
use crate::transport::{HostTime, SLACK_FRAMES, Transport};

/// A host tells its tempo once a block, so under a changing one the clip strays a little. Up to
/// this much is made good without starting it again.
const MOST_DRIFT_SECONDS: f64 = 0.1;

#[derive(Default)]
pub struct Follower {
    /// Where the clip starts in the song, in quarter notes and, as last reckoned, in frames.
    start_beats: f64,
    start_frame: f64,
    /// While the host is on its way to the start.
    frames_until_start: Option<usize>,
}

/// The clip's beats, if they are to lie on the host's.
fn followed_grid(parameters: &Parameters) -> Option<Grid> {
    parameters.clip.follows_tempo.value().then(|| parameters.state.fit.grid())?
}

/// Gives the clip the speed that the host's tempo asks for, at the place that it has reached.
pub fn set_speed(parameters: &Parameters, time: &HostTime, engine: &mut Engine) {
    let grid = followed_grid(parameters);
    engine.keep_clip_to_grid(grid);
    let first_tempo = grid.map(|grid| grid.beat.beats_per_minute);
    parameters.state.fit.speed.store(speed(first_tempo, time));
    engine.set_clip_speed(speed(engine.clip_tempo(), time));
}

/// How many frames of the clip pass in each of the host's.
fn speed(own_tempo: Option<f64>, time: &HostTime) -> f64 {
    own_tempo.zip(time.beats_per_minute).map_or(1.0, |(own, of_host)| of_host / own)
}

fn start_beats(parameters: &Parameters, time: &HostTime) -> f64 {
    let (count_beats, bar_beats) = time.count_and_bar_beats();
    let bars = f64::from(parameters.clip.start_bar.value() - 1);
    bars * bar_beats + f64::from(parameters.clip.start_beat.value() - 1) * count_beats
}

impl Follower {
    pub fn frames_until_start(&self) -> usize {
        self.frames_until_start.unwrap_or(usize::MAX)
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_until_start =
            self.frames_until_start.map(|left| left.saturating_sub(frames).max(1));
    }

    /// The frame of the clip's timeline that belongs to the host's position.
    fn wanted_frame(
        &mut self,
        parameters: &Parameters,
        transport: &Transport,
        engine: &Engine,
    ) -> Option<f64> {
        let time = &transport.now;
        let frame = transport.frame()? as f64;
        let Some((beats, tempo)) = time.beats.zip(time.beats_per_minute) else {
            return Some(frame);
        };
        let start_beats = start_beats(parameters, time);
        if let Some(grid) = followed_grid(parameters) {
            return Some(engine.clip_frame_on_grid(
                beats - start_beats,
                time.count_and_bar_beats().1,
                &grid,
            ));
        }

        // Once it is under way at its own speed, a change of the host's tempo must not move it.
        if transport.has_jumped || beats <= start_beats || start_beats != self.start_beats {
            let frames_since = (beats - start_beats) * 60.0 / tempo * f64::from(engine.rate_hz());
            self.start_beats = start_beats;
            self.start_frame =
                if start_beats == 0.0 { 0.0 } else { (frame - frames_since).round() };
        }
        Some(frame - self.start_frame)
    }

    pub fn follow(
        &mut self,
        parameters: &Parameters,
        transport: &mut Transport,
        engine: &mut Engine,
    ) {
        let follows = parameters.clip_follows_host.value();
        let exact =
            self.wanted_frame(parameters, transport, engine).filter(|_| follows).map(f64::round);
        let speed = speed(engine.clip_tempo(), &transport.now);
        let has_jumped = std::mem::take(&mut transport.has_jumped);
        let most_drift_frames = (MOST_DRIFT_SECONDS * f64::from(engine.rate_hz())) as u64;
        self.frames_until_start =
            exact.filter(|&frame| frame < 0.0).map(|frame| (-frame / speed).ceil() as usize);

        let wanted = exact.filter(|&frame| frame >= 0.0).map(|frame| frame as u64);
        match (wanted, engine.clip_frame()) {
            (Some(wanted), Some(at)) if wanted.abs_diff(at) <= SLACK_FRAMES => {}
            (Some(wanted), Some(at)) if wanted.abs_diff(at) <= most_drift_frames && !has_jumped => {
                engine.nudge_clip(wanted)
            }
            // Arriving a rounding error late must not cost the first notes.
            (Some(..=SLACK_FRAMES), None) if !has_jumped => engine.start_clip(0),
            (Some(wanted), _) => engine.start_clip(wanted),
            (None, Some(_)) => engine.stop_clip(),
            (None, None) => {}
        }
    }
}
