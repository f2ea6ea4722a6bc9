//! From the options and one of a game's sounds to a job.

use anyhow::Result;
use halfdome_core::{Device, Entry, Game, Job, PARTS, Preset, Rules};

use crate::arguments::{Audio, Choice, Listening, Playing};
use crate::report::WrongCall;
use crate::source::{self, Extras};

pub struct Studio<'a> {
    pub game: Game,
    pub extras: Extras,
    presets: [Option<Preset>; PARTS],
    pub choice: &'a Choice,
    pub playing: &'a Playing,
    /// `None` for an export.
    heard: Option<(&'a Audio, &'a Listening)>,
}

impl<'a> Studio<'a> {
    pub fn new(
        choice: &'a Choice,
        playing: &'a Playing,
        heard: Option<(&'a Audio, &'a Listening)>,
    ) -> Result<Self> {
        let presets = heard.map_or(&[][..], |(_, listening)| &listening.presets);
        Ok(Self {
            game: source::game(&choice.source)?,
            extras: Extras::read(playing)?,
            presets: crate::presets::of_parts(presets)?,
            choice,
            playing,
            heard,
        })
    }

    /// The sound that `--sound` names, or the only one.
    pub fn chosen_sound(&self) -> Result<&Entry> {
        let device = self.playing.device.or(source::best_device(&self.extras.banks));
        let entry = source::chosen_sound(&self.game, self.choice, device)?;
        source::warn_about(&self.game, &format!("sound {}:", entry.id));
        Ok(entry)
    }

    /// `exported_as` is the extension of an export.
    pub fn device(&self, entry: &Entry, exported_as: Option<&str>) -> Device {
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
        match (chosen, exported_as.unwrap_or_default()) {
            (_, "wav" | "flac") if entry.devices.contains(&Device::Dac) => Device::Dac,
            // A whole soundtrack has its recordings too, whatever plays the music.
            (Some(device), _)
                if self.choice.sound.is_none()
                    && self.game.sounds().len() > 1
                    && !entry.is_sequence
                    && !entry.devices.contains(&device) =>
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

    pub fn job(&self, entry: &Entry, device: Device) -> Result<Job> {
        let mut rack = self.extras.rack(&self.game);
        rack.clip = Some(self.game.sound(entry, Some(device))?);
        rack.hold_point = self.choice.hold;
        rack.presets = self.presets.clone();
        let mut job = Job::new(rack, self.playing.settings(device));
        job.passes = self.choice.loops.max(1);
        job.game = self.game.name().into();
        if let Some((audio, listening)) = self.heard {
            self.add_songs_presets(entry, &mut job.rack.presets);
            job.rack.roms = self.extras.roms(device, &self.choice.source);
            audio.apply(&mut job);
            job.fade_seconds = listening.fade;
        }
        if self.presets.iter().any(Option::is_some) {
            let rules = job.settings.rules.get_or_insert(Rules::Live);
            anyhow::ensure!(*rules == Rules::Live, WrongCall("--preset needs live rules".into()));
        }
        Ok(job)
    }

    /// What is not as the game had it, from the job's own `notices` on.
    pub fn notices(&self, job: &Job, mut notices: Vec<String>) -> Vec<String> {
        notices.extend(self.choice_of_bank(job));
        if self.heard.is_none() {
            notices.retain(|notice| !notice.contains("preview"));
            return notices;
        }
        for notice in notices.iter_mut().filter(|notice| notice.ends_with("ROM images")) {
            *notice += " with --roms";
        }
        if job.settings.device.info().is_general_midi() && job.rack.soundfont.is_none() {
            notices.push("there is no --soundfont, so the built-in FM bank plays it".into());
        }
        notices
    }
}
