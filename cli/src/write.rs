//! `halfdome export` to a game's sound, or to a bank.

use anyhow::{Result, bail};
use halfdome_core::{Bank, Device, FileKind, Game, Job};

use crate::arguments::Export;
use crate::report::say;
use crate::source::{self, Extras};

fn job(export: &Export, game: &Game, extras: &Extras, kind: FileKind) -> Result<Job> {
    let mut rack = extras.rack(game);
    let mut device = export.playing.device;
    if kind.is_sound() {
        let entry = source::chosen_sound(game, &export.choice, device)?;
        source::warn_about(game, &format!("sound {}:", entry.id));
        device = device.or(Some(game.best_device(entry)));
        rack.clip = Some(game.sound(entry, device)?);
    } else if kind == FileKind::Sfz && (game.banks().is_empty() || export.playing.is_on_sampler()) {
        rack.banks.extend(game.recordings(None, Device::Dac));
    }

    let mut job = Job::new(rack, export.playing.settings(device.unwrap_or(Device::AdLib)));
    job.overwrite = export.output.force;
    job.parts.clone_from(&export.parts);
    job.program = export.program;
    for &(part, voices) in &export.voices {
        job.settings.parts[usize::from(part)].voices = voices;
    }
    Ok(job)
}

/// A built-in bank stands in only where the source has no bank that could have been meant.
fn check_bank(export: &Export, game: &Game, bank: &Bank) -> Result<()> {
    if !bank.is_built_in() || source::is_demo(&export.choice.source.path) {
        source::warn_about(game, &format!("{}:", bank.id()));
    } else if game.banks().is_empty() {
        say(format_args!("notice: {} has no bank, so this is the built-in one", game.name()));
    } else {
        let out = export.output.path_out.display();
        bail!("{} has no bank that can become {out}; {}", game.name(), source::contents(game));
    }
    Ok(())
}

pub fn run(export: &Export, kind: FileKind) -> Result<()> {
    let path = &export.output.path_out;
    let game = source::game(&export.choice.source)?;
    let job = job(export, &game, &Extras::read(&export.playing)?, kind)?;
    let report = job.report(path)?;
    if let Some(bank) = &report.bank {
        check_bank(export, &game, bank)?;
    }
    for line in &report.devices {
        say(line);
    }
    for loss in &report.losses {
        say(format_args!("notice: {loss}"));
    }
    if !export.dry_run {
        job.export(path)?;
        say(format_args!("{} -> {}", game.name(), path.display()));
    }
    Ok(())
}
