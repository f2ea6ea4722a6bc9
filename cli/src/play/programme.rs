//! What `play` makes of its source: a game's sounds, a bank's programs, or a preset.

use anyhow::{Context, Result, bail};
use halfdome_core::{Bank, Device, FactoryPreset, Job, Preset, Rack, Rules};

use crate::album::{Album, ReplayGains, Track};
use crate::arguments::Play;
use crate::audition;
use crate::report::say;
use crate::source;
use crate::studio::Studio;

enum Origin<'a> {
    Sound(&'a Studio<'a>, &'a Track<'a>),
    Audition(Box<Job>),
}

pub struct Piece<'a> {
    pub title: String,
    /// The one that it starts on.
    pub device: Device,
    /// Those that it can go on to.
    pub machines: Vec<Device>,
    origin: Origin<'a>,
}

impl<'a> Piece<'a> {
    fn of_track(studio: &'a Studio, track: &'a Track) -> Self {
        let device = studio.device(track.entry, None);
        let is_heard = |other: &Device| {
            other.makes_audio() && track.entry.devices.contains(other) || *other == device
        };
        let name = studio.game.name();
        Self {
            title: if track.title() == track.entry.id {
                format!("{name} {}", track.title())
            } else {
                track.title().into()
            },
            device,
            machines: Device::ALL.iter().copied().filter(is_heard).collect(),
            origin: Origin::Sound(studio, track),
        }
    }

    fn of_audition(title: String, job: Job, machines: &[Device]) -> Self {
        Self {
            title,
            device: job.settings.device,
            machines: machines.into(),
            origin: Origin::Audition(job.into()),
        }
    }

    pub fn machine_after(&self, device: Device) -> Device {
        let later = self.machines.iter().skip_while(|&&machine| machine != device).nth(1);
        later.or(self.machines.first()).copied().unwrap_or(device)
    }

    pub fn job(&self, device: Device) -> Result<Job> {
        match &self.origin {
            Origin::Sound(studio, track) => track.job(studio, device),
            Origin::Audition(job) => {
                let mut job = Job::clone(job);
                job.settings.device = device;
                Ok(job)
            }
        }
    }

    pub fn notices(&self, job: &Job, notices: Vec<String>) -> Vec<String> {
        match self.origin {
            Origin::Sound(studio, _) => studio.notices(job, notices),
            Origin::Audition(_) => Vec::new(),
        }
    }
}

/// A file or folder wins over a factory preset of its name.
fn preset(play: &Play) -> Result<Option<Preset>> {
    let path = &play.choice.source.path;
    let is_file =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hdpreset"));
    let is_factorys = !path.exists() && path.to_str().and_then(FactoryPreset::named).is_some();
    Ok((is_file || is_factorys).then(|| Preset::open(path)).transpose()?)
}

/// Over three octaves, as one program is auditioned.
fn piece_of_preset<'a>(preset: Preset, play: &Play) -> Result<Piece<'a>> {
    let title = preset.name().to_owned();
    let device = preset.devices().first().copied().unwrap_or(Device::AdLib);
    let mut rack = Rack::default();
    rack.clip = Some(
        Bank::built_in(Device::AdLib).context("there is no built-in bank")?.audition(Some(0))?,
    );
    rack.presets[0] = Some(preset);
    let mut job = Job::new(rack, play.playing.settings(device));
    job.settings.rules = Some(Rules::Live);
    Ok(Piece::of_audition(title, job, &[]))
}

/// A piece for each program, so that the keys step through them.
fn pieces_of_bank<'a>(studio: Studio, play: &Play) -> Result<Vec<Piece<'a>>> {
    let (job, id) = audition::job(
        &studio.game,
        studio.extras,
        (&play.choice.source, &play.playing),
        play.program,
    )?;
    let bank =
        job.rack.map.clone().or(job.rack.bank(job.settings.device)).context("it has no bank")?;
    let heard = bank
        .programs()
        .iter()
        .map(|&(program, _)| program)
        .filter(|&program| !bank.is_silent(program));
    let programs: Vec<u8> = play.program.map_or_else(|| heard.collect(), |program| vec![program]);
    let piece = |program: u8| {
        let mut job = job.clone();
        job.rack.clip = Some(bank.audition(Some(program))?);
        let title = format!("{id} {program} {}", bank.label(program).unwrap_or_default());
        Ok(Piece::of_audition(title.trim_end().into(), job, bank.devices()))
    };
    programs.into_iter().map(piece).collect()
}

pub fn with_pieces(play: &Play, hear: impl FnOnce(&[Piece]) -> Result<()>) -> Result<()> {
    if let Some(preset) = preset(play)? {
        return hear(&[piece_of_preset(preset, play)?]);
    }
    let studio = Studio::new(&play.choice, &play.playing, Some((&play.audio, &play.listening)))?;
    if play.program.is_some() || studio.game.sounds().is_empty() {
        return hear(&pieces_of_bank(studio, play)?);
    }
    let is_one_demo = source::is_demo(&play.choice.source.path)
        && play.playing.device.is_some()
        && !play.choice.all;
    let album = if play.choice.sound.is_some() || is_one_demo {
        Album::of_one(&studio, &play.listening, ReplayGains::None)?
    } else {
        for warning in studio.game.warnings() {
            say(format_args!("warning: {warning}"));
        }
        Album::of_game(&studio, &play.listening, ReplayGains::None)?
    };
    if album.tracks.is_empty() {
        bail!("{} has no sounds of that kind; `list` shows what it has", studio.game.name());
    }
    hear(&album.tracks.iter().map(|track| Piece::of_track(&studio, track)).collect::<Vec<_>>())
}
