//! How the readers add to a catalogue. What one resource gets wrong becomes a warning.

use super::entry::{Entry, Origin};
use super::game::Game;
use super::options::OpenOptions;
use crate::error::{Error, Result, error};
use crate::format::bank::naming::infer_names;
use crate::format::recording::SampleInfo;
use crate::limits;
use crate::model::{Bank, BankKind, Device, Generation, Sound, SoundFormat};

/// More than this says no more than that the game is damaged.
const MOST_WARNINGS: usize = 500;

impl Game {
    pub(super) fn new(name: &str, location: &str, options: &OpenOptions) -> Self {
        let name = name.into();
        let location = location.into();
        let decoding = options.decoding;
        Self {
            name,
            location,
            sounds: Vec::new(),
            banks: Vec::new(),
            warnings: Vec::new(),
            has_container: false,
            decoding,
        }
    }

    pub(super) fn warn(&mut self, place: impl std::fmt::Display, cause: Error) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(cause.within(place).to_string());
        }
    }

    /// The value, or else a warning.
    pub(super) fn or_warn<T>(
        &mut self,
        place: impl std::fmt::Display,
        result: Result<T>,
    ) -> Option<T> {
        result.map_err(|cause| self.warn(place, cause)).ok()
    }

    pub(super) fn add_resource(
        &mut self,
        id: &str,
        name: &str,
        data: Result<Vec<u8>>,
        format: SoundFormat,
        generation: Generation,
    ) {
        self.add_sound(
            id,
            name,
            data.and_then(|data| Sound::parse(String::new(), format, &data, generation)),
        );
    }

    pub(super) fn add_sound(&mut self, id: &str, name: &str, sound: Result<Sound>) {
        let Some(sound) = self.or_warn(format_args!("sound {id}"), sound) else { return };
        for warning in &sound.warnings {
            self.warn(format_args!("sound {id}"), error!(Malformed, "{warning}"));
        }
        self.push(Entry {
            id: id.into(),
            name: name.into(),
            seconds: sound.seconds(),
            devices: sound.devices(),
            loop_seconds: sound.score.as_ref().and_then(|score| score.loop_seconds()),
            is_sequence: sound.has_music() || sound.sample.is_none(),
            sample: sound.sample().map(SampleInfo::of),
            origin: Origin::Resource(sound.format, sound.generation, sound.source),
            home: None,
            presets: &[],
        });
    }

    pub(super) fn add_recording(
        &mut self,
        id: String,
        name: &str,
        info: SampleInfo,
        origin: Origin,
    ) {
        let seconds = info.frames as f64 / f64::from(info.rate_hz);
        let devices = vec![Device::Dac];
        self.push(Entry {
            id,
            name: name.into(),
            seconds,
            devices,
            loop_seconds: None,
            is_sequence: false,
            sample: Some(info),
            origin,
            home: None,
            presets: &[],
        });
    }

    fn push(&mut self, entry: Entry) {
        match limits::check(self.sounds.len() + 1, limits::SOUNDS, "sounds") {
            Ok(()) => self.sounds.push(entry),
            Err(cause) => self.warn("sounds", cause),
        }
    }

    pub(super) fn add_bank(
        &mut self,
        id: &str,
        kind: BankKind,
        data: &[u8],
        generation: Option<Generation>,
    ) {
        let bank = Bank::parse(id, &self.name, kind, data, generation);
        let bank = self.or_warn(id, bank);
        self.banks.extend(bank);
    }

    /// Puts everything in order. Of two entries with one id, the first to be added stays.
    pub(super) fn finished(mut self) -> Self {
        let numbers = |id: &str| {
            id.split('.').map(|part| part.parse().unwrap_or(u64::MAX)).collect::<Vec<u64>>()
        };
        self.sounds.sort_by_cached_key(|entry| numbers(&entry.id));
        self.sounds.dedup_by(|later, earlier| later.id == earlier.id);
        let digital: std::collections::HashSet<String> = self
            .sounds
            .iter()
            .filter_map(|entry| Some(entry.id.strip_prefix("audio.")?.into()))
            .collect();
        for entry in self
            .sounds
            .iter_mut()
            .filter(|entry| entry.sample.is_none() && digital.contains(&entry.id))
        {
            entry.devices.push(Device::Dac);
        }
        // Sierra's come before other programs', and patch 9 supersedes patch 5.
        self.banks.sort_by_key(|bank| (bank.is_foreign(), bank.kind == BankKind::AmigaSci1Ega));
        infer_names(&mut self.banks);
        self.warnings.dedup();
        self
    }
}
