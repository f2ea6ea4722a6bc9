//! Runs the engine into audio files, a block at a time.

use std::path::PathBuf;

use super::audio_file::AudioFile;
use super::job::{Job, Rendered};
use super::player::{DIED_AWAY, Player};
use super::spec::Spec;
use super::tags::Tags;
use crate::dsp::peak;
use crate::error::{Result, error};
use crate::model::PARTS;

/// A file to write.
pub struct Target {
    /// `None` for the mix.
    pub part: Option<usize>,
    pub path: PathBuf,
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
    let part_outputs = if targets.iter().any(|target| target.part.is_some()) { PARTS } else { 0 };
    let mut player = Player::with_parts(job, 0.0, part_outputs)?;
    let length = &player.length;

    let spec = Spec { rate_hz: job.rate_hz, channels: 2, bits: job.bits };
    for target in targets {
        AudioFile::check_room(&target.path, spec, length.music_frames)?;
    }
    let tags = Tags { repeat: length.repeat.clone(), ..job.tags() };
    let open = |target: &Target| AudioFile::new(&target.path, spec, &tags, job.overwrite);
    let mut files = targets.iter().map(open).collect::<Result<Vec<_>>>()?;

    let mut interleaved = Vec::new();
    let mut top = 0.0;
    while let Some(mix) = player.next_block()? {
        top = mix.into_iter().map(peak).fold(top, f32::max);
        for (file, target) in files.iter_mut().zip(targets) {
            let [left, right] = player.block(target.part);
            quantise(left, right, job.bits, &mut interleaved);
            file.write(&interleaved)?;
        }
        if !progress((player.seconds() / player.music_seconds()).min(1.0)) {
            return Err(error!(Io, "the rendering was stopped"));
        }
    }

    // None appears until all are whole.
    let finished = files.into_iter().map(AudioFile::finish).collect::<Result<Vec<_>>>()?;
    for destination in finished {
        destination.commit()?;
    }
    Ok(Rendered { seconds: player.seconds(), is_silent: top < DIED_AWAY, peak: top })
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
