//! Runs the engine into audio files, a block at a time.

use std::ops::Range;
use std::path::PathBuf;

use super::audio_file::AudioFile;
use super::job::{Job, Rendered};
use super::spec::Spec;
use super::tags::Tags;
use crate::dsp::peak;
use crate::engine::{Blueprint, Engine};
use crate::error::{Result, error};
use crate::limits;
use crate::model::PARTS;

/// After the music's end, the rendering stops with the first block that stays below [`DIED_AWAY`].
const BLOCK_SECONDS: f64 = 0.05;
/// 80 dB down.
const DIED_AWAY: f32 = 1e-4;
/// All the passes together.
const LONGEST_SECONDS: usize = 4 * limits::SECONDS;

/// A file to write.
pub struct Target {
    /// `None` for the mix.
    pub part: Option<usize>,
    pub path: PathBuf,
}

/// How long a rendering is.
struct Length {
    music_frames: u64,
    /// The end of the music fades out over so many.
    fade_frames: f64,
    /// It stops here even if it has not died away.
    most_frames: u64,
    /// The last pass of the sound's loop, if that is there whole and unfaded.
    repeat: Option<Range<u64>>,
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
        let original_seconds = arrangement.tick_rate(&job.settings).to_seconds(ticks);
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
        let repeat = passes.last().filter(|pass| loops && !pass.is_empty());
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

/// For a device with one output: each part is a pass with the others muted.
pub fn run_in_turn(
    job: &Job,
    targets: &[Target],
    mut progress: impl FnMut(f64) -> bool,
) -> Result<()> {
    for (done, target) in targets.iter().enumerate() {
        let mut alone = job.clone();
        for (index, part) in alone.settings.parts.iter_mut().enumerate() {
            part.solo = Some(index) == target.part;
        }
        let mix = Target { part: None, path: target.path.clone() };
        run(&alone, &[mix], |share| progress((done as f64 + share) / targets.len() as f64))?;
    }
    Ok(())
}

pub fn run(
    job: &Job,
    targets: &[Target],
    mut progress: impl FnMut(f64) -> bool,
) -> Result<Rendered> {
    check(job)?;
    let length = Length::of(job)?;
    let mut blueprint = Blueprint::single(&job.rack, &job.settings, job.rate_hz);
    if targets.iter().any(|target| target.part.is_some()) {
        blueprint.part_outputs = PARTS;
    }
    let mut engine = Engine::build(&blueprint)?;
    engine.set_clip_passes(job.passes);
    engine.set_clip_speed(job.speed);
    engine.start_clip(0);

    let spec = Spec { rate_hz: job.rate_hz, channels: 2, bits: job.bits };
    for target in targets {
        AudioFile::check_room(&target.path, spec, length.music_frames)?;
    }
    let tags = Tags { repeat: length.repeat.clone(), ..job.tags() };
    let open = |target: &Target| AudioFile::new(&target.path, spec, &tags, job.overwrite);
    let mut files = targets.iter().map(open).collect::<Result<Vec<_>>>()?;

    // The mix, and then the parts.
    let block_frames = (BLOCK_SECONDS * f64::from(job.rate_hz)) as usize;
    let mut buffers =
        vec![[vec![0.0; block_frames], vec![0.0; block_frames]]; 1 + blueprint.part_outputs];
    let mut interleaved = Vec::new();
    let mut done = 0;
    let mut top = 0.0f32;

    while done < length.most_frames {
        let frames = (length.most_frames - done).min(block_frames as u64) as usize;
        let mut outputs: Vec<_> = buffers
            .iter_mut()
            .map(|sides| sides.each_mut().map(|side| &mut side[..frames]))
            .collect();
        let mix = outputs.remove(0);
        engine.render_parts(mix, &mut outputs);

        for (file, target) in files.iter_mut().zip(targets) {
            let [left, right] = &mut buffers[target.part.map_or(0, |part| 1 + part)];
            length.fade(&mut left[..frames], done);
            length.fade(&mut right[..frames], done);
            quantise(&left[..frames], &right[..frames], job.bits, &mut interleaved);
            file.write(&interleaved)?;
        }

        if engine.has_lost_a_module() {
            let device = job.settings.device;
            return Err(error!(
                Malformed,
                "the synthesiser for {device} failed on this SoundFont, ROM or bank"
            ));
        }
        let is_past_end = done >= length.music_frames;
        let block_top = buffers[0].iter().map(|side| peak(&side[..frames])).fold(0.0, f32::max);
        let is_quiet = block_top < DIED_AWAY;
        done += frames as u64;
        top = top.max(block_top);
        if is_past_end && (is_quiet || engine.clip_is_over()) {
            break;
        }
        if !progress((done as f64 / length.music_frames.max(1) as f64).min(1.0)) {
            return Err(error!(Io, "the rendering was stopped"));
        }
    }

    // None appears until all are whole.
    let finished = files.into_iter().map(AudioFile::finish).collect::<Result<Vec<_>>>()?;
    for destination in finished {
        destination.commit()?;
    }
    Ok(Rendered {
        seconds: done as f64 / f64::from(job.rate_hz),
        is_silent: top < DIED_AWAY,
        peak: top,
    })
}

fn quantise(left: &[f32], right: &[f32], bits: u8, out: &mut Vec<i32>) {
    // Adding this leaves the nearest whole number in a double's low bits, which vectorises.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let full = (1 << (bits - 1)) as f32;
    let whole = |sample: f32| {
        (f64::from((sample * full).clamp(-full, full - 1.0)) + ROUNDER).to_bits() as i32
    };

    out.resize(2 * left.len(), 0);
    for ((frame, &left), &right) in out.as_chunks_mut().0.iter_mut().zip(left).zip(right) {
        *frame = [whole(left), whole(right)];
    }
}
