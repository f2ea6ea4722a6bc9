//! `halfdome audition`.

use anyhow::{Result, anyhow, bail};
use halfdome_core::{Device, Game, Job};

use crate::arguments::{Audition, Playing, Source};
use crate::batch;
use crate::list::clock;
use crate::report::say;
use crate::source::{self, Extras};

/// A job that plays a bank's programs, or one of them, and that bank's id.
pub fn job(
    game: &Game,
    mut extras: Extras,
    (source, playing): (&Source, &Playing),
    program: Option<u8>,
) -> Result<(Job, String)> {
    if extras.banks.is_empty() && (game.banks().is_empty() || playing.is_on_sampler()) {
        extras.banks = source::recordings_as_banks(game);
    }
    let demo_default = source::is_demo(&source.path).then_some(Device::AdLib);
    let device = playing
        .device
        .or(playing.roms.as_ref().map(|_| Device::Mt32))
        .or(source::best_device(&extras.banks))
        .or(demo_default)
        .or(source::best_device(game.banks()));
    let device = device.ok_or_else(|| {
        anyhow!("{} has no bank that can be heard; {}", game.name(), source::contents(game))
    })?;

    let mut rack = extras.rack(game);
    let Some(bank) = rack.bank(device) else {
        bail!("{device} has no bank to audition in {}; {}", game.name(), source::contents(game))
    };
    if bank.is_built_in() && demo_default.is_none() {
        say(format_args!(
            "notice: {} has no {device} bank, so this is the built-in one",
            game.name()
        ));
    }
    source::warn_about(game, &format!("{}:", bank.id()));
    rack.roms = extras.roms(device, source);
    if device.info().is_mt32() && rack.roms.is_none() {
        say(
            "notice: what is heard is a General MIDI preview, not an MT-32; for that, give Halfdome your ROM images with --roms",
        );
    }
    rack.clip = Some(rack.map.as_ref().unwrap_or(&bank).audition(program)?);
    Ok((Job::new(rack, playing.settings(device)), bank.id().into()))
}

pub fn run(audition: &Audition) -> Result<()> {
    batch::require_extension(&audition.output.path_out, &["wav", "flac"])?;
    let game = source::game(&audition.source)?;
    let extras = Extras::read(&audition.playing)?;
    let (mut job, bank_id) =
        job(&game, extras, (&audition.source, &audition.playing), audition.program)?;
    audition.audio.apply(&mut job);
    job.overwrite = audition.output.force;
    let seconds = job.render(&audition.output.path_out, |_| true)?.seconds;
    say(format_args!(
        "{bank_id} on {}, {} -> {}",
        job.settings.device,
        clock(seconds),
        audition.output.path_out.display()
    ));
    Ok(())
}
