//! Plays a job's clip a block at a time, for a file, a meter or the speakers.

use std::ops::Range;

use super::job::Job;
use crate::dsp::peak;
use crate::engine::{Blueprint, Engine};
use crate::error::{Result, error};
use crate::limits;

/// After the music's end, the rendering stops with the first block that stays below [`DIED_AWAY`].
const BLOCK_SECONDS: f64 = 0.05;
/// 80 dB down.
pub(super) const DIED_AWAY: f32 = 1e-4;
/// All the passes together.
const LONGEST_SECONDS: usize = 4 * limits::SECONDS;

/// How long a rendering is.
pub(super) struct Length {
    pub music_frames: u64,
    /// The end of the music fades out over so many.
    fade_frames: f64,
    /// It stops here even if it has not died away.
    most_frames: u64,
    /// The last pass of the sound's loop, if that is there whole and unfaded.
    pub repeat: Option<Range<u64>>,
}

impl Length {
    fn of(job: &Job) -> Result<Self> {
        let arrangement = job.rack.arrangement(&job.settings)?;
        let rate = f64::from(job.rate_hz);
        let most_seconds = job.max_seconds.unwrap_or(f64::INFINITY);
        let loops =
            arrangement.loop_ticks() > 0 && (arrangement.loop_tick.is_some() || job.passes > 1);
        let loop_end_tick = if loops { arrangement.loop_end_tick(job.passes) } else { 0 };
        let ticks = arrangement.total_ticks(job.passes).max(loop_end_tick);
        let original_seconds = match &job.region {
            Some(region) => (region.end - region.start).max(0.0) * f64::from(job.passes.max(1)),
            None => arrangement.tick_rate(&job.settings).to_seconds(ticks),
        };
        let music_seconds = (original_seconds / job.speed).min(most_seconds);
        limits::check(music_seconds as usize, LONGEST_SECONDS, "seconds")?;

        let music_frames = (music_seconds * rate).ceil() as u64;
        let fade_frames = (job.fade_seconds * rate).min(music_frames as f64);
        let most_frames =
            if fade_frames > 0.0 { music_frames } else { (most_seconds * rate).round() as u64 };
        let frame_of = |tick| {
            let original = arrangement.tick_rate(&job.settings).frame_of(tick, job.rate_hz);
            (original as f64 / job.speed).ceil() as u64
        };
        let unfaded_frames = music_frames + 1 - fade_frames as u64;
        let pass = |count: u32| {
            let end_tick = arrangement.loop_end_tick(count);
            frame_of(end_tick - arrangement.loop_ticks())..frame_of(end_tick)
        };
        let passes =
            (1..=job.passes.max(1)).map(pass).take_while(|pass| pass.end <= unfaded_frames);
        let repeat = passes.last().filter(|pass| loops && job.region.is_none() && !pass.is_empty());
        Ok(Self { music_frames, fade_frames, most_frames, repeat })
    }

    /// Applies the fade to samples that start at `first_frame`.
    fn fade(&self, samples: &mut [f32], first_frame: u64) {
        let end_frame = first_frame + samples.len() as u64;
        if self.fade_frames <= 0.0
            || end_frame as f64 <= self.music_frames as f64 - self.fade_frames
        {
            return;
        }
        for (frame, sample) in (first_frame..).zip(samples) {
            let frames_left = self.music_frames.saturating_sub(frame + 1) as f64;
            *sample *= (frames_left / self.fade_frames).min(1.0).powi(2) as f32;
        }
    }
}

fn check(job: &Job) -> Result<()> {
    let device = job.settings.device;
    if !device.makes_audio() {
        return Err(error!(
            Unsupported,
            "{device} is not emulated, so it cannot be rendered; export a .mid for the real synthesiser"
        ));
    }
    if !(1.0 / 32.0..=32.0).contains(&job.speed) {
        return Err(error!(Unsupported, "a speed of {} is outside 1/32 to 32", job.speed));
    }
    if !matches!(job.bits, 16 | 24) {
        return Err(error!(Unsupported, "a rendering has 16 or 24 bits, not {}", job.bits));
    }
    Ok(())
}

/// A rendering that is taken a twentieth of a second at a time.
pub struct Player {
    engine: Engine,
    pub(super) length: Length,
    device: crate::model::Device,
    /// The mix, and then the parts.
    buffers: Vec<[Vec<f32>; 2]>,
    block_frames: usize,
    done_frames: u64,
    is_over: bool,
}

impl Player {
    /// From so many seconds into what [`Job::render`] would write.
    pub fn new(job: &Job, from_seconds: f64) -> Result<Self> {
        Self::with_parts(job, from_seconds, 0)
    }

    pub(super) fn with_parts(job: &Job, from_seconds: f64, part_outputs: usize) -> Result<Self> {
        check(job)?;
        let length = Length::of(job)?;
        let blueprint =
            Blueprint { part_outputs, ..Blueprint::single(&job.rack, &job.settings, job.rate_hz) };
        let mut engine = Engine::build(&blueprint)?;
        engine.set_clip_passes(job.passes);
        engine.set_clip_speed(job.speed);
        engine.set_clip_region(job.region.clone());
        let done_frames = (from_seconds * f64::from(job.rate_hz)) as u64;
        engine.start_clip((done_frames as f64 * job.speed) as u64);

        let block_frames = (BLOCK_SECONDS * f64::from(job.rate_hz)) as usize;
        let buffers = vec![[Vec::new(), Vec::new()]; 1 + part_outputs];
        Ok(Self {
            engine,
            length,
            device: job.settings.device,
            buffers,
            block_frames,
            done_frames,
            is_over: false,
        })
    }

    /// How far it has got.
    pub fn seconds(&self) -> f64 {
        self.done_frames as f64 / f64::from(self.engine.rate_hz())
    }

    /// The length of the music, without what rings on after it.
    pub fn music_seconds(&self) -> f64 {
        self.length.music_frames as f64 / f64::from(self.engine.rate_hz())
    }

    /// The latest block of a part, or of the mix.
    pub(super) fn block(&self, part: Option<usize>) -> [&[f32]; 2] {
        self.buffers[part.map_or(0, |part| 1 + part)].each_ref().map(Vec::as_slice)
    }

    /// Left and right. `None` once it has died away.
    pub fn next_block(&mut self) -> Result<Option<[&[f32]; 2]>> {
        let frames =
            self.length.most_frames.saturating_sub(self.done_frames).min(self.block_frames as u64);
        if self.is_over || frames == 0 {
            return Ok(None);
        }
        for side in self.buffers.as_flattened_mut() {
            side.resize(frames as usize, 0.0);
        }
        let mut outputs: Vec<_> =
            self.buffers.iter_mut().map(|sides| sides.each_mut().map(Vec::as_mut_slice)).collect();
        let mix = outputs.remove(0);
        self.engine.render_parts(mix, &mut outputs);
        for side in self.buffers.as_flattened_mut() {
            self.length.fade(side, self.done_frames);
        }
        if self.engine.has_lost_a_module() {
            return Err(error!(
                Malformed,
                "the synthesiser for {} failed on this SoundFont, ROM or bank", self.device
            ));
        }

        let is_quiet = || self.block(None).into_iter().all(|side| peak(side) < DIED_AWAY);
        self.is_over = self.done_frames >= self.length.music_frames
            && (is_quiet() || self.engine.clip_is_over());
        self.done_frames += frames;
        Ok(Some(self.block(None)))
    }
}
