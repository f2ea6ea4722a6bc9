//! `halfdome render` and `halfdome export`, for one sound or for all of a game's.

use crate::playlist;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use halfdome_core::{Device, Entry, Game, Job, PARTS, Preset, Rules};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::arguments::{Choice, Export, Output, Playing, Render};
use crate::list::clock;
use crate::report::{WrongCall, say};
use crate::source::{self, Extras};

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Render(&'a Render),
    Export(&'a Export),
}

struct Batch<'a> {
    game: Game,
    extras: Extras,
    presets: [Option<Preset>; PARTS],
    choice: &'a Choice,
    playing: &'a Playing,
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
    let batch = Batch {
        game: source::game(&choice.source)?,
        extras: Extras::read(playing)?,
        presets: match task {
            Task::Render(render) => crate::presets::of_parts(&render.presets)?,
            Task::Export(_) => Default::default(),
        },
        choice,
        playing,
        output,
        task,
    };
    match extension.as_deref() {
        Some("syx") => batch.export_upload(),
        _ if batch.game.sounds().is_empty() => {
            for warning in batch.game.warnings().iter() {
                say(format_args!("warning: {warning}"));
            }
            bail!(
                "{} has no sounds{}",
                batch.game.name(),
                if batch.game.banks().is_empty() { "" } else { "; `audition` plays its banks" }
            )
        }
        extension if choice.all => batch.all(extension),
        extension => {
            let device = playing.device.or(source::best_device(&batch.extras.banks));
            let entry = source::chosen_sound(&batch.game, choice, device)?;
            source::warn_about(&batch.game, &format!("sound {}:", entry.id));
            batch.one(entry, extension.unwrap_or_default(), &output.path_out).map(say)
        }
    }
}

impl Batch<'_> {
    fn export_upload(&self) -> Result<()> {
        let rack = self.extras.rack(&self.game);
        let has = |device: &Device| rack.bank(*device).is_some_and(|bank| !bank.is_built_in());
        let device = self
            .playing
            .device
            .or(Device::BEST_FOR_UPLOADS.iter().copied().find(has))
            .unwrap_or(Device::Mt32);
        let mut job = Job::new(rack, self.playing.settings(device));
        job.overwrite = self.output.force;
        job.export(&self.output.path_out)?;
        say(format_args!(
            "the {device} upload of {} -> {}",
            self.game.name(),
            self.output.path_out.display()
        ));
        Ok(())
    }

    /// The longest sounds go first, so that no core is left with one at the end.
    fn all(&self, extension: Option<&str>) -> Result<()> {
        for warning in self.game.warnings().iter() {
            say(format_args!("warning: {warning}"));
        }
        let exports = |entry: &Entry| {
            let recording =
                entry.sample.is_some() && matches!(extension, None | Some("wav" | "flac"));
            let music = entry.is_sequence
                && !self.playing.is_on_sampler()
                && matches!(extension, None | Some("mid" | "vgm" | "log"));
            [
                music.then_some(extension.unwrap_or("mid")),
                recording.then_some(extension.unwrap_or("wav")),
            ]
        };
        let renders = |entry: &Entry| {
            [
                extension.filter(|_| {
                    !self.playing.is_on_sampler() || entry.devices.contains(&Device::Dac)
                }),
                None,
            ]
        };
        let kinds =
            |entry| if let Task::Export(_) = self.task { exports(entry) } else { renders(entry) };
        let mut work: Vec<(&Entry, &str)> = self
            .game
            .sounds()
            .iter()
            .flat_map(|entry| kinds(entry).into_iter().flatten().map(move |kind| (entry, kind)))
            .collect();
        work.sort_by(|a, b| b.0.seconds.total_cmp(&a.0.seconds));
        if work.is_empty() {
            bail!("{} has no sounds of that kind; `list` shows what it has", self.game.name());
        }

        let bar = ProgressBar::new(work.len() as u64)
            .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len}")?);
        let failed = |&(entry, extension): &(&Entry, &str)| {
            let stems = matches!(self.task, Task::Render(render) if render.stems);
            let path: PathBuf = self.output.path_out.join(if stems {
                entry.id.clone()
            } else {
                format!("{}.{extension}", entry.id)
            });
            let result = self.one(entry, extension, &path);
            bar.suspend(|| match &result {
                Ok(report) => say(report),
                Err(error) => say(format_args!("error: sound {}: {error:#}", entry.id)),
            });
            bar.inc(1);
            usize::from(result.is_err())
        };
        let failures: usize = work.iter().par_bridge().map(failed).sum();
        bar.finish_and_clear();
        if failures == work.len() {
            bail!("every sound failed, so nothing was written");
        }
        if let (Task::Render(Render { stems: false, .. }), Some(extension)) = (self.task, extension)
        {
            playlist::write(&self.game, &self.output.path_out, extension, self.output.force)?;
        }
        if failures > 0 {
            bail!(
                "{failures} of {} sounds failed; the rest are in {}",
                work.len(),
                self.output.path_out.display()
            );
        }
        Ok(())
    }

    fn device(&self, entry: &Entry, extension: &str) -> Device {
        let exporting = matches!(self.task, Task::Export(_));
        let banks = &self.extras.banks;
        let best = self.game.best_device(entry);
        let of_bank = if banks.iter().any(|bank| bank.devices().contains(&best)) {
            None
        } else {
            source::best_device(banks)
        };
        let with_soundfont = self.playing.soundfont.as_ref().map(|_| Device::Gm);
        let with_roms = self.playing.roms.as_ref().map(|_| Device::Mt32);
        let chosen = self
            .playing
            .device
            .or(with_roms.or(of_bank).or(with_soundfont).filter(|_| entry.is_sequence));
        match (chosen, extension) {
            (_, "wav" | "flac") if exporting && entry.devices.contains(&Device::Dac) => Device::Dac,
            // A whole soundtrack has its recordings too, whatever plays the music.
            (Some(device), _)
                if self.choice.all && !entry.is_sequence && !entry.devices.contains(&device) =>
            {
                best
            }
            (None, "log") if !best.sends_midi() => best,
            (None, "vgm" | "log") => [best, Device::AdLib, Device::Tandy]
                .into_iter()
                .find(|device| {
                    matches!(device, Device::AdLib | Device::Tandy)
                        && entry.devices.contains(device)
                })
                .unwrap_or(Device::AdLib),
            (None, "mid" | "midi") if best.info().is_sampler() && entry.is_sequence => {
                entry.devices[0]
            }
            (chosen, _) => chosen.unwrap_or(best),
        }
    }

    /// A notice, if the source has several banks that the sound could have taken.
    fn choice_of_bank(&self, job: &Job) -> Option<String> {
        let device = job.settings.device;
        let taken = job.rack.bank(device).filter(|_| self.playing.bank.is_none())?;
        let rivals =
            self.game.banks().iter().filter(|bank| bank.description() == taken.description());
        let count = rivals.count();
        (count > 1).then(|| {
            format!("of {count} banks for {device}, it takes {}; --bank chooses", taken.id())
        })
    }

    /// A demo song has presets of its own, unless one machine is asked for.
    fn add_songs_presets(&self, entry: &Entry, chosen: &mut [Option<Preset>; PARTS]) {
        let own = entry.presets().filter(|_| self.playing.device.is_none());
        for (place, own) in chosen.iter_mut().zip(own.into_iter().flatten()) {
            *place = place.take().or(own);
        }
    }

    /// Returns what to tell the user.
    fn one(&self, entry: &Entry, extension: &str, path: &Path) -> Result<String> {
        let device = self.device(entry, extension);
        let mut rack = self.extras.rack(&self.game);
        let sound = self.game.sound(entry, Some(device))?;
        let name = sound.name().to_owned();
        rack.clip = Some(sound);
        rack.hold_point = self.choice.hold;
        rack.presets = self.presets.clone();
        if let Task::Render(_) = self.task {
            self.add_songs_presets(entry, &mut rack.presets);
            rack.roms = self.extras.roms(device, &self.choice.source);
        }
        let mut job = Job::new(rack, self.playing.settings(device));
        job.passes = self.choice.loops.max(1);
        job.game = self.game.name().into();
        job.overwrite = self.output.force;
        if self.presets.iter().any(Option::is_some) {
            let rules = job.settings.rules.get_or_insert(Rules::Live);
            anyhow::ensure!(*rules == Rules::Live, WrongCall("--preset needs live rules".into()));
        }

        let summary = job.rack.summary(&job.settings)?;
        let mut notices = summary.notices;
        notices.extend(self.choice_of_bank(&job));
        let outcome = match self.task {
            Task::Render(render) => {
                render.audio.apply(&mut job);
                job.fade_seconds = render.fade;
                for notice in notices.iter_mut().filter(|notice| notice.ends_with("ROM images")) {
                    *notice += " with --roms";
                }
                if device.info().is_general_midi() && job.rack.soundfont.is_none() {
                    notices
                        .push("there is no --soundfont, so the built-in FM bank plays it".into());
                }
                if render.stems {
                    format!(", {} stems", job.render_stems(path, extension, |_| true)?.len())
                } else {
                    let rendered = job.render(path, |_| true)?;
                    notices.extend((rendered.is_silent && !summary.notes.is_empty()).then(|| {
                        format!("it came out silent: its parts are muted, or the {device} bank has nothing for its programs and keys")
                    }));
                    if rendered.peak > 1.0 {
                        let gain_db = 20.0 * (job.settings.gain / rendered.peak).log10();
                        notices.push(format!(
                            "it is clipped; --gain={:.0} makes room",
                            gain_db.floor()
                        ));
                    }
                    format!(", {}", clock(rendered.seconds))
                }
            }
            Task::Export(export) => {
                notices.retain(|notice| !notice.contains("preview"));
                job.beats_per_minute = export.bpm;
                job.export(path)?;
                String::new()
            }
        };
        let driver = if entry.is_sequence && !device.info().is_sampler() {
            format!(" ({:?} rules, {} driver)", summary.rules, summary.generation.label())
        } else {
            String::new()
        };
        let notices: String =
            notices.iter().map(|notice| format!("notice: {name}: {notice}\n")).collect();
        Ok(format!("{notices}{name} on {device}{driver}{outcome} -> {}", path.display()))
    }
}
