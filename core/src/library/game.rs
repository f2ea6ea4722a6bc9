//! The catalogue of one game.

use std::sync::Arc;

use super::OpenOptions;
use super::file::File;
use crate::error::{Error, Result, error};
use crate::factory::demo::PIECES;
use crate::format::bank::FIRST_SAMPLE_KEY;
use crate::format::recording::{self, Decoding, Era, SampleInfo};
use crate::limits;
use crate::model::{Bank, BankKind, Device, Generation, Sample, Sound, SoundFormat};
use crate::player::Rack;

/// The devices to choose from, the best first.
const PREFERRED: [Device; 11] = [
    Device::Amiga,
    Device::Mac,
    Device::Iigs,
    Device::AdLib,
    Device::Tandy,
    Device::Cms,
    Device::Gm,
    Device::Mt32,
    Device::Dac,
    Device::Speaker,
    Device::Fb01,
];
/// More than this says no more than that the game is damaged.
const MOST_WARNINGS: usize = 500;

#[derive(Clone)]
pub(super) enum Origin {
    Resource(SoundFormat, Generation, Arc<[u8]>),
    /// A stretch of an audio volume, which is decoded only when it is wanted. SCI1's CD clips have
    /// no header.
    Volume {
        file: Arc<File>,
        span: std::ops::Range<usize>,
        era: Option<Era>,
    },
}

/// One sound in a game's catalogue.
#[derive(Clone)]
#[non_exhaustive]
pub struct Entry {
    /// A sound resource's number, or `audio.` and the number of an SCI audio resource.
    pub id: String,
    /// Its title, or the name of its file; empty for a resource in a volume.
    pub name: String,
    /// One pass of the longest part on any device.
    pub seconds: f64,
    /// The devices that it has a part for.
    pub devices: Vec<Device>,
    /// Where later passes start, if the sound says.
    pub loop_seconds: Option<f64>,
    /// False for a sound that is only a recording.
    pub is_sequence: bool,
    /// The recording in it, if there is one.
    pub sample: Option<SampleInfo>,
    pub(super) origin: Origin,
    /// The device that it plays on unless told otherwise, where the banks do not decide.
    pub(super) home: Option<Device>,
}

impl Entry {
    /// True for a MIDI file, which was written for no machine in particular.
    pub fn suits_any_device(&self) -> bool {
        matches!(self.origin, Origin::Resource(SoundFormat::Midi, ..))
    }
}

/// The banks and sounds of a game, or of any folder of loose resources.
#[derive(Clone)]
pub struct Game {
    name: String,
    location: String,
    pub(super) sounds: Vec<Entry>,
    pub(super) banks: Vec<Bank>,
    pub(super) warnings: Vec<String>,
    pub(super) has_container: bool,
    decoding: Decoding,
}

impl Game {
    /// Halfdome's own banks, and a short piece for each of the four chips.
    pub fn demo() -> Self {
        let mut game = Self::new("demo", "demo", &OpenOptions::default());
        for (number, piece) in (1..).zip(&PIECES) {
            game.add_sound(&format!("{number}"), piece.title, piece.sound());
            game.sounds.last_mut().into_iter().for_each(|entry| entry.home = Some(piece.device));
        }
        let devices =
            [Device::AdLib, Device::Tandy, Device::Amiga, Device::Mac, Device::Iigs, Device::Dac];
        game.banks = devices.into_iter().filter_map(Bank::built_in).collect();
        game
    }

    /// The name of its folder or file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its path from the source that was opened, through any archives.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// Sound resources by number, and then audio resources.
    pub fn sounds(&self) -> &[Entry] {
        &self.sounds
    }

    /// Every bank and patch map, the preferred one for a device first.
    pub fn banks(&self) -> &[Bank] {
        &self.banks
    }

    /// What could not be read, or looked wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A rack with the game's banks in it.
    pub fn rack(&self) -> Rack {
        let mut rack = Rack::default();
        self.banks
            .iter()
            .rev()
            .filter(|bank| !bank.is_built_in())
            .for_each(|bank| rack.insert(bank.clone()));
        rack
    }

    /// The entry with an id. Leading zeros in a number do not matter.
    pub fn entry(&self, id: &str) -> Result<&Entry> {
        let number = id.parse::<u32>().map(|number| number.to_string());
        let found = self.sounds.iter().find(|entry| entry.id == number.as_deref().unwrap_or(id));
        found.ok_or_else(|| {
            let about = format!("sound {id}:");
            match self.warnings.iter().find(|warning| warning.starts_with(&about)) {
                Some(warning) => error!(Malformed, "{}: {warning}", self.name),
                None => error!(
                    Missing,
                    "{} has no sound {id}; `list` shows the {} that it has",
                    self.name,
                    self.sounds.len()
                ),
            }
        })
    }

    /// Reads a sound. From SCI1.1 on, a device of `dac` gets the audio resource with the sound's
    /// number in its place, as in the game.
    pub fn sound(&self, entry: &Entry, device: Option<Device>) -> Result<Sound> {
        let digital = (device == Some(Device::Dac) && entry.sample.is_none())
            .then(|| self.entry(&format!("audio.{}", entry.id)).ok());
        let entry = digital.flatten().unwrap_or(entry);
        let name = if entry.name.is_empty() {
            format!("{} {}", self.name, entry.id)
        } else {
            entry.name.clone()
        };
        let sound = match &entry.origin {
            Origin::Resource(format, generation, data) => {
                Sound::parse(name, *format, data, *generation)
            }
            Origin::Volume { file, span, era } => file.open().and_then(|reader| {
                let data = reader.read_at(span.start, span.len())?;
                let sample = match era {
                    Some(era) => recording::decode(&data, *era, &self.decoding)?,
                    None => Sample::from_bytes(&data, false, super::audio::CD_RATE_HZ),
                };
                Sound::from_sample(name, sample)
            }),
        };
        sound.map_err(|cause| cause.within(format_args!("{} sound {}", self.name, entry.id)))
    }

    /// Makes an instrument of one recording, or else of as many of the game's as there are keys for.
    ///
    /// On `dac` one recording is spread across the keyboard, at its own pitch on middle C, and
    /// several are laid out one to a key from C2. `amiga` and `iigs` take the first.
    pub fn recordings(&self, only: Option<&Entry>, device: Device) -> Result<Bank> {
        let chosen = only
            .map_or(&self.sounds[..], std::slice::from_ref)
            .iter()
            .filter(|entry| entry.sample.is_some());
        let count = if device == Device::Dac { 128 - usize::from(FIRST_SAMPLE_KEY) } else { 1 };
        let size = |entry: &Entry| {
            entry.sample.map_or(0, |info| info.frames * usize::from(info.channels * info.bits / 8))
        };
        limits::check(
            chosen.clone().take(count).map(size).sum(),
            4 * limits::RECORDING_BYTES,
            "bytes of recordings",
        )?;
        let sounds =
            chosen.take(count).map(|entry| self.sound(entry, None)).collect::<Result<Vec<_>>>()?;
        let name = match &sounds[..] {
            [] => return Err(error!(Missing, "{} has no recordings", self.name)),
            [one] => one.name.clone(),
            _ => self.name.clone(),
        };
        Bank::from_samples(
            &name,
            &sounds.into_iter().filter_map(|sound| sound.sample).collect::<Vec<_>>(),
            device,
        )
    }

    /// The best device that both the sound and the game's banks support.
    pub fn best_device(&self, entry: &Entry) -> Device {
        if !entry.is_sequence {
            return entry.devices.first().copied().unwrap_or(Device::Dac);
        }
        let has_bank =
            |device: &Device| self.banks.iter().any(|bank| bank.devices().contains(device));
        let needs_no_bank = |device: &Device| match (&entry.origin, device) {
            (Origin::Resource(_, generation, _), Device::Tandy) => {
                generation.is_agi() && !entry.devices.contains(&Device::Iigs)
            }
            _ => false,
        };
        let written_for = || {
            PREFERRED
                .into_iter()
                .filter(|device| entry.devices.contains(device) && device.makes_audio())
        };
        let supported = written_for().find(|device| has_bank(device) || needs_no_bank(device));
        let built_in =
            || written_for().find(|device| *device == Device::AdLib).or(written_for().next());
        entry.home.or(supported).or_else(built_in).unwrap_or(Device::AdLib)
    }

    pub(super) fn new(name: &str, location: &str, options: &OpenOptions) -> Self {
        let (name, location, decoding) = (name.into(), location.into(), options.decoding);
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
    pub(super) fn noting<T>(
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
        let Some(sound) = self.noting(format_args!("sound {id}"), sound) else { return };
        sound.warnings.iter().for_each(|warning| {
            self.warn(format_args!("sound {id}"), error!(Malformed, "{warning}"))
        });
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
        });
    }

    pub(super) fn add_recording(
        &mut self,
        id: String,
        name: &str,
        info: SampleInfo,
        origin: Origin,
    ) {
        let (seconds, devices) = (info.frames as f64 / f64::from(info.rate_hz), vec![Device::Dac]);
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
        });
    }

    fn push(&mut self, entry: Entry) {
        if self
            .noting("sounds", limits::check(self.sounds.len() + 1, limits::SOUNDS, "sounds"))
            .is_some()
        {
            self.sounds.push(entry);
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
        let bank = self.noting(id, bank);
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
        // Patch 9 supersedes patch 5.
        self.banks.sort_by_key(|bank| bank.kind == BankKind::AmigaSci1Ega);
        self.warnings.dedup();
        self
    }
}
