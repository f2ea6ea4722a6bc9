//! `halfdome render` and `halfdome export`, for one sound or for all of a game's.

use std::path::Path;

use anyhow::{Result, bail};
use halfdome_core::{Device, Entry, Grid, Job};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::album::{Album, ReplayGains, Track};
use crate::arguments::{Choice, Export, Output, Playing, Render};
use crate::list::clock;
use crate::playlist;
use crate::report::{WrongCall, say};
use crate::studio::Studio;

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Render(&'a Render),
    Export(&'a Export),
}

struct Batch<'a> {
    studio: Studio<'a>,
    output: &'a Output,
    task: Task<'a>,
}

/// Returns the extension, in lower case.
pub fn require_extension(path: &Path, allowed: &[&str]) -> Result<String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if !allowed.contains(&extension.as_str()) {
        bail!(WrongCall(format!("{} must end in .{}", path.display(), allowed.join(" or ."))));
    }
    Ok(extension)
}

pub fn run(choice: &Choice, playing: &Playing, output: &Output, task: Task) -> Result<()> {
    let extension = match task {
        Task::Render(render) if choice.all || render.stems => Some(render.extension.clone()),
        Task::Export(export) if choice.all => export.extension.clone(),
        Task::Render(_) => Some(require_extension(&output.path_out, &["wav", "flac"])?),
        Task::Export(_) => {
            let allowed = ["mid", "midi", "syx", "vgm", "log", "wav", "flac"];
            let others = "or be named like sound.012, 12.snd, 12.ags, patch.003, 3.pat or bank.001, or end in .sbi, .ibk, .wopl or .sfz";
            let extension = require_extension(&output.path_out, &allowed);
            Some(extension.map_err(|cause| WrongCall(format!("{cause}, {others}")))?)
        }
    };
    let heard = match task {
        Task::Render(render) if render.listening.music && !choice.all => {
            bail!(WrongCall("--music goes with --all".into()))
        }
        Task::Render(render) => Some((&render.audio, &render.listening)),
        Task::Export(_) => None,
    };
    let batch = Batch { studio: Studio::new(choice, playing, heard)?, output, task };
    let game = &batch.studio.game;
    if extension.as_deref() == Some("syx") {
        return batch.export_upload();
    }
    if choice.all || game.sounds().is_empty() {
        for warning in game.warnings() {
            say(format_args!("warning: {warning}"));
        }
    }
    if game.sounds().is_empty() {
        let advice = if game.banks().is_empty() { "" } else { "; `audition` plays its banks" };
        bail!("{} has no sounds{advice}", game.name());
    }
    match (task, extension.as_deref()) {
        (Task::Render(render), extension) => batch.render(render, extension.unwrap_or_default()),
        (Task::Export(_), extension) if choice.all => batch.export_all(extension),
        (Task::Export(_), extension) => {
            let track = Track::plain(batch.studio.chosen_sound()?);
            batch.one(&track, extension.unwrap_or_default(), &output.path_out).map(say)
        }
    }
}

impl Batch<'_> {
    fn export_upload(&self) -> Result<()> {
        let rack = self.studio.extras.rack(&self.studio.game);
        let has = |device: &Device| rack.bank(*device).is_some_and(|bank| !bank.is_built_in());
        let device = self
            .studio
            .playing
            .device
            .or(Device::BEST_FOR_UPLOADS.iter().copied().find(has))
            .unwrap_or(Device::Mt32);
        let mut job = Job::new(rack, self.studio.playing.settings(device));
        job.overwrite = self.output.force;
        job.export(&self.output.path_out)?;
        say(format_args!(
            "the {device} upload of {} -> {}",
            self.studio.game.name(),
            self.output.path_out.display()
        ));
        Ok(())
    }

    fn render(&self, render: &Render, extension: &str) -> Result<()> {
        let gains = if extension == "flac" && !render.stems {
            ReplayGains::Wanted
        } else {
            ReplayGains::None
        };
        if !self.studio.choice.all {
            let album = Album::of_one(&self.studio, &render.listening, gains)?;
            return self.one(&album.tracks[0], extension, &self.output.path_out).map(say);
        }
        let album = Album::of_game(&self.studio, &render.listening, gains)?;
        let work: Vec<_> = album.tracks.iter().map(|track| (track, extension)).collect();
        let failures = self.all(work)?;
        if !render.stems {
            playlist::write(
                self.studio.game.name(),
                &album,
                &self.output.path_out,
                extension,
                self.output.force,
            )?;
        }
        self.verdict(failures, album.tracks.len())
    }

    fn export_all(&self, extension: Option<&str>) -> Result<()> {
        let kinds = |entry: &Entry| {
            let recording =
                entry.sample.is_some() && matches!(extension, None | Some("wav" | "flac"));
            let music = entry.is_sequence
                && !self.studio.playing.is_on_sampler()
                && matches!(extension, None | Some("mid" | "vgm" | "log"));
            [
                music.then_some(extension.unwrap_or("mid")),
                recording.then_some(extension.unwrap_or("wav")),
            ]
        };
        let tracks: Vec<Track> = self.studio.game.sounds().iter().map(Track::plain).collect();
        let work: Vec<_> = tracks
            .iter()
            .flat_map(|track| {
                kinds(track.entry).into_iter().flatten().map(move |kind| (track, kind))
            })
            .collect();
        let count = work.len();
        self.verdict(self.all(work)?, count)
    }

    /// Returns how many failed. The longest go first, so that no core is left with one at the end.
    fn all(&self, mut work: Vec<(&Track, &str)>) -> Result<usize> {
        if work.is_empty() {
            bail!(
                "{} has no sounds of that kind; `list` shows what it has",
                self.studio.game.name()
            );
        }
        work.sort_by(|one, other| other.0.entry.seconds.total_cmp(&one.0.entry.seconds));
        let bar = ProgressBar::new(work.len() as u64)
            .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len}")?);
        let fails = |(track, extension): &&(&Track, &str)| {
            let is_folder = matches!(self.task, Task::Render(render) if render.stems);
            let name = if is_folder {
                track.file_stem.clone()
            } else {
                format!("{}.{extension}", track.file_stem)
            };
            let result = self.one(track, extension, &self.output.path_out.join(name));
            bar.suspend(|| match &result {
                Ok(report) => say(report),
                Err(error) => say(format_args!("error: sound {}: {error:#}", track.entry.id)),
            });
            bar.inc(1);
            result.is_err()
        };
        let failures = work.iter().par_bridge().filter(fails).count();
        bar.finish_and_clear();
        if failures == work.len() {
            bail!("every sound failed, so nothing was written");
        }
        Ok(failures)
    }

    fn verdict(&self, failures: usize, count: usize) -> Result<()> {
        if failures > 0 {
            bail!(
                "{failures} of {count} sounds failed; the rest are in {}",
                self.output.path_out.display()
            );
        }
        Ok(())
    }

    /// Returns what to tell the user.
    fn one(&self, track: &Track, extension: &str, path: &Path) -> Result<String> {
        let exported_as = matches!(self.task, Task::Export(_)).then_some(extension);
        let device = self.studio.device(track.entry, exported_as);
        let mut job = track.job(&self.studio, device)?;
        job.overwrite = self.output.force;
        let summary = job.rack.summary(&job.settings)?;
        let mut notices = self.studio.notices(&job, summary.notices.clone());

        let outcome = match self.task {
            Task::Render(render) if render.stems => {
                format!(", {} stems", job.render_stems(path, extension, |_| true)?.len())
            }
            Task::Render(_) => {
                let rendered = job.render(path, |_| true)?;
                if rendered.is_silent && !summary.notes.is_empty() {
                    notices.push(format!("it came out silent: its parts are muted, or the {device} bank has nothing for its programs and keys"));
                }
                if rendered.peak > 1.0 {
                    let gain_db = 20.0 * (job.settings.gain / rendered.peak).log10();
                    notices
                        .push(format!("it is clipped; --gain={:.0} makes room", gain_db.floor()));
                }
                format!(", {}", clock(rendered.seconds))
            }
            Task::Export(export) => {
                job.beats_per_minute = export.bpm;
                if extension.starts_with("mid") && export.bpm.is_none() {
                    job.grid = summary.estimate_grid();
                    if job.grid.is_none() {
                        notices.push("no steady beat was found, so its notes are off the grid; --bpm sets a tempo".into());
                    }
                }
                job.export(path)?;
                job.grid.as_ref().map(described).unwrap_or_default()
            }
        };
        let driver = if track.entry.is_sequence && !device.info().is_sampler() {
            format!(" ({:?} rules, {} driver)", summary.rules, summary.generation.label())
        } else {
            String::new()
        };
        let name = job.rack.clip.as_ref().map_or("", |clip| clip.name());
        let notices: String =
            notices.iter().map(|notice| format!("notice: {name}: {notice}\n")).collect();
        Ok(format!("{notices}{name} on {device}{driver}{outcome} -> {}", path.display()))
    }
}

fn described(grid: &Grid) -> String {
    let (counts, unit) = grid.metre.signature();
    let changes = if grid.changes().is_empty() { "" } else { " at first" };
    format!(", in {counts}/{unit} at {:.1} bpm{changes}", grid.beat.beats_per_minute)
}
