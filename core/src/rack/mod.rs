//! Everything that an engine plays from.

mod difference;

use std::sync::Arc;

pub(crate) use difference::Difference;

use crate::format::bank::mt32_song::Song;
use crate::model::bank::Instruments;
use crate::model::bank::midi::{MidiBank, PatchMap};
use crate::model::{Bank, BankKind, Device, PARTS, Pad, Preset, Roms, Sound};

pub(crate) type InputMaps = [Option<Arc<PatchMap>>; 2];

/// A SoundFont, in memory. Cloning is cheap.
#[derive(Clone)]
pub struct SoundFont {
    pub(crate) font: Arc<rustysynth::SoundFont>,
    /// How many of its samples and zones had to be mended.
    pub(crate) mended: usize,
}

/// The banks, the map, the presets and the clip. A device with no bank here has its built-in one.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Rack {
    /// For each device, the first that suits it is used.
    pub banks: Vec<Bank>,
    /// A patch map that stands in front of the device.
    pub map: Option<Bank>,
    /// Plays `gm` and the `mt32` preview, in place of the built-in FM bank.
    pub soundfont: Option<SoundFont>,
    /// With these, `mt32` is the module's own sound and not a preview.
    pub roms: Option<Roms>,
    /// The sound that the engine can play by itself.
    pub clip: Option<Sound>,
    /// The clip turns back at the hold point with this number, as it does while the game waits.
    pub hold_point: Option<u8>,
    /// Built-in banks as a project stored them. They stand in for those of this release.
    pub built_ins: Vec<Bank>,
    /// Sounds that keys launch, one at a time, from [`Pad::FIRST_KEY`] up.
    pub pads: Vec<Pad>,
    /// What each part plays in place of the shared machine: live, and in a clip under Live rules.
    pub presets: [Option<Preset>; PARTS],
}

impl Rack {
    /// Puts a bank in front of the others, and drops those that no device would use any more.
    pub fn insert(&mut self, bank: Bank) {
        self.banks.insert(0, bank);
        let mut served = Vec::new();
        self.banks.retain(|bank| {
            // The two Casios are one device, with a bank for each.
            let roles =
                bank.devices().iter().map(|&device| (device, bank.kind == BankKind::CasioCsm1));
            let needed = roles.clone().any(|role| !served.contains(&role));
            served.extend(roles);
            needed
        });
    }

    /// The bank that a device plays from.
    pub fn bank(&self, device: Device) -> Option<Bank> {
        let listed =
            self.map.iter().chain(&self.banks).find(|bank| bank.devices().contains(&device));
        listed.cloned().or_else(|| self.built_in(device))
    }

    /// The bank that a device plays from when it has no other.
    pub fn built_in(&self, device: Device) -> Option<Bank> {
        let stored = self.built_ins.iter().find(|bank| bank.devices().contains(&device));
        stored.cloned().or_else(|| Bank::built_in(device))
    }

    /// The device's name, as this rack plays it.
    #[doc(hidden)]
    pub fn label_of(&self, device: Device) -> &str {
        let roms = self.roms.as_ref().filter(|_| device.info().is_mt32());
        roms.map_or(device.label(), |roms| &roms.identity.version)
    }

    /// The size of the banks and the clip as they are saved, before any encoding.
    pub fn stored_bytes(&self) -> usize {
        let in_use = self.banks.iter().chain(&self.map);
        let originals = in_use.clone().filter_map(|bank| bank.original.as_deref());
        let layers = self.presets.iter().flatten().flat_map(|preset| &preset.layers);
        let instruments = layers.filter_map(|layer| layer.instrument.bank.as_ref());
        let banks = in_use.chain(originals).chain(instruments).map(|bank| &bank.source);

        let sounds = self.clip.iter().chain(self.pads.iter().map(|pad| &pad.sound));
        banks.chain(sounds.map(|sound| &sound.source)).map(|bytes| bytes.len()).sum()
    }

    /// As [`Self::bank`], but a clip that is a recording, or that programs the MT-32, brings its own.
    pub(crate) fn clip_bank(&self, device: Device) -> Option<Bank> {
        if let Some(song) = self.mt32_song(device) {
            return Some(song.bank);
        }
        if device.info().has_slots_of_its_own() {
            return self.both_casio_banks(device);
        }
        let Some(clip @ Sound { sample: Some(sample), .. }) = &self.clip else {
            return self.bank(device);
        };
        if let Some(own) = clip.iigs_bank.as_ref().filter(|bank| bank.devices().contains(&device)) {
            return Some(own.clone());
        }
        let sample = &sample.unkeyed();
        if device.info().is_sampler() {
            return Some(Bank::of_recording(sample));
        }
        let recording = std::slice::from_ref(sample);
        let fitted = (!clip.has_music()).then(|| Bank::from_samples(&clip.name, recording, device));
        fitted.and_then(Result::ok).or_else(|| self.bank(device))
    }

    /// The first, with the other model's beside it.
    fn both_casio_banks(&self, device: Device) -> Option<Bank> {
        let mut bank = self.bank(device)?;
        let other =
            self.banks.iter().filter(|other| other.kind != bank.kind).find_map(
                |other| match &other.instruments {
                    Instruments::Casio(tones) => {
                        Some((other.generation.sci0_version().casio, tones.clone()))
                    }
                    _ => None,
                },
            );
        if let Instruments::Casio(tones) = &mut bank.instruments {
            Arc::make_mut(tones).other = other;
        }
        Some(bank)
    }

    /// The clip, if the device is the MT-32 and the clip has SysEx for that.
    pub(crate) fn mt32_song(&self, device: Device) -> Option<Song> {
        let clip = self.clip.as_ref().filter(|_| device.info().is_mt32())?;
        Song::of(clip, &self.bank(device)?)
    }

    /// The map, if it belongs to another device. On its own device it is the driver's instead.
    pub(crate) fn borrowed_map(&self, device: Device) -> Option<&Arc<MidiBank>> {
        self.map.as_ref().filter(|map| !map.devices().contains(&device))?.midi()
    }

    /// What stands in front of a device: a borrowed map, and then, if that is for the MT-32, its
    /// translation to General MIDI.
    pub(crate) fn input_maps(&self, device: Device) -> InputMaps {
        let borrowed = self.borrowed_map(device);
        borrowed.map_or([None, None], |midi| [midi.map.clone(), midi.translation.clone()])
    }

    pub(crate) fn has_own_bank(&self, device: Device) -> bool {
        self.bank(device).is_some_and(|bank| !bank.is_built_in())
    }
}
