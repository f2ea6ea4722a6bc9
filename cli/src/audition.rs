//! `halfdome audition`.

use anyhow::{Result, anyhow, bail};
use halfdome_core::{Device, Job};

use crate::arguments::Audition;
use crate::batch;
use crate::list::clock;
use crate::report::say;
use crate::source::{self, Extras};

pub fn run(audition: &Audition) -> Result<()> {
    batch::require_extension(&audition.output.path_out, &["wav", "flac"])?;
    let game = source::game(&audition.source)?;
    let mut extras = Extras::read(&audition.playing)?;
    if extras.banks.is_empty() && (game.banks().is_empty() || audition.playing.is_on_sampler()) {
        extras.banks = source::recordings_as_banks(&game);
    }
    let demo_default = source::is_demo(&audition.source.path).then_some(Device::AdLib);
    let device = audition
        .playing
        .device
        .or(audition.playing.roms.as_ref().map(|_| Device::Mt32))
        .or(source::best_device(&extras.banks))
        .or(demo_default)
        .or(source::best_device(game.banks()));
    let device = device.ok_or_else(|| {
        anyhow!("{} has no bank that can be heard; {}", game.name(), source::contents(&game))
    })?;

    let mut rack = extras.rack(&game);
    let Some(bank) = rack.bank(device) else {
        bail!("{device} has no bank to audition in {}; {}", game.name(), source::contents(&game))
    };
    if bank.is_built_in() && demo_default.is_none() {
        say(format_args!(
            "notice: {} has no {device} bank, so this is the built-in one",
            game.name()
        ));
    }
    source::warn_about(&game, &format!("{}:", bank.id()));
    rack.roms = extras.roms(device, &audition.source);
    if device.info().is_mt32() && rack.roms.is_none() {
        say(
            "notice: what is heard is a General MIDI preview, not an MT-32; for that, give Halfdome your ROM images with --roms",
        );
    }
    rack.clip = Some(rack.map.as_ref().unwrap_or(&bank).audition(audition.program)?);
    let mut job = Job::new(rack, audition.playing.settings(device));
    audition.audio.apply(&mut job);
    job.overwrite = audition.output.force;
    let seconds = job.render(&audition.output.path_out, |_| true)?.seconds;
    say(format_args!(
        "{} on {device}, {} -> {}",
        bank.id(),
        clock(seconds),
        audition.output.path_out.display()
    ));
    Ok(())
}
