//! Runs the engine into audio files, a block at a time.

use std::path::PathBuf;

use super::audio_file::{AudioFile, Spec};
use super::{Job, Rendered};
use crate::engine::Engine;
use crate::error::{Result, error};
use crate::limits;
use crate::model::PARTS;

/// After the music's end, the rendering stops with the first block that stays below [`DIED_AWAY`].
const BLOCK_SECONDS: f64 = 0.05;
/// 80 dB down.
const DIED_AWAY: f32 = 1e-4;
/// All the passes together.
const LONGEST_SECONDS: usize = 4 * limits::SECONDS;

/// `files` pairs each path with its part, or with `None` for the mix.
pub fn run(
    job: &Job,
    files: &[(Option<usize>, PathBuf)],
    mut progress: impl FnMut(f64) -> bool,
) -> Result<Rendered> {
    let device = job.settings.device;
    if !device.makes_audio() {
        return Err(error!(
            Unsupported,
            "{device} is not emulated, so it cannot be rendered; export a .mid for the real synthesiser"
        ));
    } else if !matches!(job.bits, 16 | 24) {
        return Err(error!(Unsupported, "a rendering has 16 or 24 bits, not {}", job.bits));
    }
    let arrangement = job.rack.arrangement(&job.settings)?;
    let rate = f64::from(job.rate_hz);
    let limit_seconds = job.max_seconds.unwrap_or(f64::INFINITY);
    let music_seconds = arrangement
        .tick_rate(&job.settings)
        .to_seconds(arrangement.total_ticks(job.passes))
        .min(limit_seconds);
    limits::check(music_seconds as usize, LONGEST_SECONDS, "seconds")?;
    let music_frames = (music_seconds * rate).ceil() as u64;
    let fade_frames = (job.fade_seconds * rate).min(music_frames as f64);
    let limit_frames =
        if fade_frames > 0.0 { music_frames } else { (limit_seconds * rate).round() as u64 };

    let stems = files.iter().any(|file| file.0.is_some());
    let mut engine = Engine::for_devices(&[device], &job.rack, &job.settings, job.rate_hz, stems)?;
    engine.set_clip_passes(job.passes);
    engine.start_clip(0);
    let spec = Spec { rate_hz: job.rate_hz, channels: 2, bits: job.bits };
    let mut writers = files
        .iter()
        .map(|file| AudioFile::new(&file.1, spec, job.overwrite))
        .collect::<Result<Vec<_>>>()?;

    let block_frames = (BLOCK_SECONDS * rate) as usize;
    let mut buffers =
        vec![[vec![0.0; block_frames], vec![0.0; block_frames]]; if stems { 1 + PARTS } else { 1 }];
    let mut interleaved = Vec::new();
    let mut done = 0;
    let mut is_silent = true;
    while done < limit_frames {
        let frames = (limit_frames - done).min(block_frames as u64) as usize;
        let mut outputs: Vec<_> = buffers
            .iter_mut()
            .map(|sides| sides.each_mut().map(|side| &mut side[..frames]))
            .collect();
        let mix = outputs.remove(0);
        engine.render_parts(mix, &mut outputs);
        for (writer, (part, _)) in writers.iter_mut().zip(files) {
            let sides = &mut buffers[part.map_or(0, |part| 1 + part)];
            if (done + frames as u64) as f64 > music_frames as f64 - fade_frames
                && fade_frames > 0.0
            {
                let gains = (done..).map(|frame| {
                    ((music_frames.saturating_sub(frame + 1)) as f64 / fade_frames).min(1.0).powi(2)
                        as f32
                });
                for side in sides.iter_mut() {
                    for (sample, gain) in side.iter_mut().zip(gains.clone()) {
                        *sample *= gain;
                    }
                }
            }
            quantise(&sides[0][..frames], &sides[1][..frames], job.bits, &mut interleaved);
            writer.write(&interleaved)?;
        }
        let past_end = done >= music_frames;
        done += frames as u64;
        let quiet = buffers[0].iter().flatten().all(|sample| sample.abs() < DIED_AWAY);
        is_silent &= quiet;
        if past_end && (quiet || engine.clip_is_over()) {
            break;
        } else if !progress((done as f64 / music_frames.max(1) as f64).min(1.0)) {
            return Err(error!(Io, "the rendering was stopped"));
        }
    }
    let finished = writers.into_iter().map(AudioFile::finish).collect::<Result<Vec<_>>>()?;
    finished.into_iter().try_for_each(|destination| destination.commit())?;
    Ok(Rendered { seconds: done as f64 / rate, is_silent })
}

fn quantise(left: &[f32], right: &[f32], bits: u8, out: &mut Vec<i32>) {
    // Adding this leaves the nearest whole number in a double's low bits, which vectorises.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let full = (1 << (bits - 1)) as f32;
    out.resize(2 * left.len(), 0);
    for ((frame, &left), &right) in out.as_chunks_mut().0.iter_mut().zip(left).zip(right) {
        *frame = [left, right].map(|sample| {
            (f64::from((sample * full).clamp(-full, full - 1.0)) + ROUNDER).to_bits() as i32
        });
    }
}
