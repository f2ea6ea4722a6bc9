//! The catalogue of one game.

use super::entry::{CD_RATE_HZ, Entry, Origin};
use crate::error::{Result, error};

use crate::format::recording::{self, Decoding};
use crate::limits;
use crate::model::bank::FIRST_SAMPLE_KEY;
use crate::model::device::AgiPart;
use crate::model::{Bank, Coding, Device, Sample, Sound};
use crate::rack::Rack;

/// The banks and sounds of a game, or of any folder of loose resources.
#[derive(Clone)]
pub struct Game {
    pub(super) name: String,
    pub(super) location: String,
    pub(super) sounds: Vec<Entry>,
    pub(super) banks: Vec<Bank>,
    pub(super) warnings: Vec<String>,
    pub(super) has_container: bool,
    pub(super) decoding: Decoding,
}

impl Game {
    /// The name of its folder or file, or of the one above where that is such as `SND`.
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
        for bank in self.banks.iter().rev().filter(|bank| !bank.is_built_in()) {
            rack.insert(bank.clone());
        }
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
        let wants_recording = device.is_some_and(|device| device.info().is_sampler());
        let entry = match self.entry(&format!("audio.{}", entry.id)) {
            Ok(digital) if wants_recording && entry.sample.is_none() => digital,
            _ => entry,
        };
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
                    None => Sample::from_bytes(&data, Coding::Unsigned, CD_RATE_HZ),
                };
                Sound::from_sample(name, sample)
            }),
        };
        sound.map_err(|cause| cause.within(format_args!("{} sound {}", self.name, entry.id)))
    }

    /// Makes an instrument of one recording, or else of as many of the game's as there are keys for.
    ///
    /// On `dac` one recording is spread across the keyboard, at its own pitch on its root key, and
    /// several are laid out one to a key from C2. `amiga` and `iigs` take the first.
    pub fn recordings(&self, only: Option<&Entry>, device: Device) -> Result<Bank> {
        let chosen = only
            .map_or(&self.sounds[..], std::slice::from_ref)
            .iter()
            .filter(|entry| entry.sample.is_some());
        let count =
            if device.info().is_sampler() { 128 - usize::from(FIRST_SAMPLE_KEY) } else { 1 };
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
        Bank::from_keyed_samples(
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
        let is_agi = matches!(entry.origin, Origin::Resource(_, driver, _) if driver.is_agi());
        let has_four_voices = is_agi && !entry.devices.contains(&Device::Iigs);
        let is_supported = |device: &Device| {
            let needs_no_bank = has_four_voices && device.info().agi_part == AgiPart::AllVoices;
            needs_no_bank || self.banks.iter().any(|bank| bank.devices().contains(device))
        };

        let preferred = Device::BEST_FOR_SOUNDS.iter().copied();
        let written_for: Vec<Device> =
            preferred.filter(|device| entry.devices.contains(device)).collect();
        let supported = written_for.iter().copied().find(is_supported);
        // With no bank of the game's, the built-in FM bank is the best that there is.
        let unsupported = written_for.first().filter(|_| !written_for.contains(&Device::AdLib));
        entry.home.or(supported).or(unsupported.copied()).unwrap_or(Device::AdLib)
    }
}
