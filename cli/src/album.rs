//! Which of a game's sounds are heard, in what order, under what names and how loud.

use anyhow::Result;
use halfdome_core::{Credits, Device, Entry, Job, Loudness, ReplayGain};
use rayon::prelude::*;

use crate::arguments::Listening;
use crate::report::say;
use crate::studio::Studio;
use crate::survey;
use crate::titles::{self, Title};

/// Most file systems have room for 255 bytes.
const LONGEST_NAME_BYTES: usize = 200;
/// What `--loudness` keeps the highest sample under.
const CEILING: f32 = 0.999;

#[derive(Clone, Copy, PartialEq)]
pub enum ReplayGains {
    None,
    Wanted,
}

pub struct Track<'a> {
    pub entry: &'a Entry,
    /// Its file's name, without the extension.
    pub file_stem: String,
    pub credits: Credits,
    gain: f32,
    replay_gain: Option<ReplayGain>,
}

impl<'a> Track<'a> {
    pub fn plain(entry: &'a Entry) -> Self {
        Self {
            entry,
            file_stem: entry.id.clone(),
            credits: Credits::default(),
            gain: 1.0,
            replay_gain: None,
        }
    }

    fn titled(title: Title<'a>) -> Self {
        let mut track = Self::plain(title.entry);
        track.credits.title = title.title;
        track.credits.composer = title.composer;
        track
    }

    pub fn title(&self) -> &str {
        [&self.credits.title, &self.entry.name]
            .into_iter()
            .find(|text| !text.is_empty())
            .unwrap_or(&self.entry.id)
    }

    pub fn job(&self, studio: &Studio, device: Device) -> Result<Job> {
        let mut job = studio.job(self.entry, device)?;
        job.credits = self.credits.clone();
        job.settings.gain *= self.gain;
        job.replay_gain = self.replay_gain;
        Ok(job)
    }

    fn usual_job(&self, studio: &Studio) -> Result<Job> {
        self.job(studio, studio.device(self.entry, None))
    }
}

/// What any system takes as one file's name, once a number stands before it.
fn file_name(title: &str) -> String {
    let safe = title
        .replace(':', " -")
        .replace(|letter: char| letter.is_control() || r#"/\*?"<>|"#.contains(letter), "_");
    safe[..safe.floor_char_boundary(LONGEST_NAME_BYTES)].trim_end_matches(['.', ' ']).into()
}

pub struct Album<'a> {
    pub tracks: Vec<Track<'a>>,
}

impl<'a> Album<'a> {
    fn titles(studio: &'a Studio, listening: &Listening) -> Result<Vec<Title<'a>>> {
        listening.titles.as_ref().map_or(Ok(Vec::new()), |path| titles::read(path, &studio.game))
    }

    pub fn of_one(studio: &'a Studio, listening: &Listening, gains: ReplayGains) -> Result<Self> {
        let entry = studio.chosen_sound()?;
        let title =
            Self::titles(studio, listening)?.into_iter().find(|title| title.entry.id == entry.id);
        let mut album = Self { tracks: vec![title.map_or(Track::plain(entry), Track::titled)] };
        album.measure(studio, listening.loudness, gains);
        Ok(album)
    }

    /// The sounds that have titles come first. Whatever has one counts as music.
    pub fn of_game(studio: &'a Studio, listening: &Listening, gains: ReplayGains) -> Result<Self> {
        let game = &studio.game;
        let mut tracks: Vec<Track> =
            Self::titles(studio, listening)?.into_iter().map(Track::titled).collect();
        let is_titled = |entry: &Entry| tracks.iter().any(|track| track.entry.id == entry.id);
        let is_wanted = |entry: &&Entry| {
            !is_titled(entry) && (!listening.music || survey::is_music(game, entry))
        };
        let others: Vec<Track> =
            game.sounds().par_iter().filter(is_wanted).map(Track::plain).collect();
        tracks.extend(others);
        tracks.retain(|track| {
            !studio.playing.is_on_sampler() || track.entry.devices.contains(&Device::Dac)
        });
        if listening.music {
            tracks.retain(|track| Self::is_heard(track, studio));
        }

        let digits = tracks.len().to_string().len().max(2);
        for (number, track) in (1..).zip(&mut tracks) {
            track.credits.track = Some(number);
            if listening.titles.is_some() {
                let untitled = format!("{} {}", game.name(), track.entry.id);
                let title = if track.title() == track.entry.id && track.credits.title.is_empty() {
                    &untitled
                } else {
                    track.title()
                };
                track.file_stem =
                    format!("{number:0digits$} {}", file_name(title)).trim_end().into();
            }
        }
        let mut album = Self { tracks };
        album.measure(studio, listening.loudness, gains);
        Ok(album)
    }

    fn is_heard(track: &Track, studio: &Studio) -> bool {
        let silent = track.usual_job(studio).ok().filter(|job| job.is_silent().unwrap_or(false));
        if let Some(job) = &silent {
            say(format_args!(
                "notice: sound {} is silent on {}, and is left out",
                track.entry.id, job.settings.device
            ));
        }
        silent.is_none()
    }

    /// A track that fails here is reported when its turn comes.
    fn measure(&mut self, studio: &Studio, wanted_lufs: Option<f64>, gains: ReplayGains) {
        if wanted_lufs.is_none() && gains == ReplayGains::None {
            return;
        }
        let listen = |track: &Track| track.usual_job(studio).ok()?.loudness().ok();
        let measured: Vec<Option<Loudness>> = self.tracks.par_iter().map(listen).collect();
        let all = measured.iter().flatten();
        let gain = wanted_lufs.map_or(1.0, |wanted| {
            gain_for(wanted, Loudness::lufs(all.clone()), Loudness::peak(all.clone()))
        });

        let album = all.filter(|_| studio.choice.all);
        for (track, own) in self.tracks.iter_mut().zip(&measured) {
            track.gain = gain;
            track.replay_gain = own.as_ref().map(|own| ReplayGain::new(own, album.clone(), gain));
        }
    }
}

fn gain_for(wanted_lufs: f64, lufs: Option<f64>, peak: f32) -> f32 {
    let Some(lufs) = lufs else {
        say(
            "notice: it is too short or too quiet for its loudness to be measured, so its level is left as it is",
        );
        return 1.0;
    };
    let most_db = 20.0 * f64::from(CEILING / peak).log10();
    let gain_db = (wanted_lufs - lufs).min(most_db);
    if gain_db == most_db {
        say(format_args!(
            "notice: at {wanted_lufs} LUFS it would clip, so it is brought to {:.1}",
            lufs + gain_db
        ));
    }
    say(format_args!("it measures {lufs:.1} LUFS, so the gain is {gain_db:+.1} dB"));
    10f32.powf(gain_db as f32 / 20.0)
}
