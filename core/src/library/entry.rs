//! One sound in a game's catalogue, and where its bytes are.

use std::sync::Arc;

use super::file::File;
use crate::format::recording::{Era, SampleInfo};
use crate::model::{Device, Generation, SoundFormat};
use crate::model::{PARTS, Preset};
use crate::preset::FactoryPreset;

/// SCI1's CD clips are bare 8-bit samples at this rate.
pub const CD_RATE_HZ: u32 = 11_025;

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
    /// Channels, each with the name of the factory preset that it was written for.
    pub(super) presets: &'static [(u8, &'static str)],
}

impl Entry {
    /// What each part of a demo song plays. It is `None` for any other sound.
    #[doc(hidden)]
    pub fn presets(&self) -> Option<[Option<Preset>; PARTS]> {
        let of_part = |part: usize| {
            let (_, name) = self.presets.iter().find(|own| usize::from(own.0) == part)?;
            FactoryPreset::named(name).map(FactoryPreset::load)
        };
        self.has_presets().then(|| std::array::from_fn(of_part))
    }

    #[doc(hidden)]
    pub fn has_presets(&self) -> bool {
        !self.presets.is_empty()
    }
}

impl Entry {
    /// True for a MIDI file, which was written for no machine in particular.
    pub fn suits_any_device(&self) -> bool {
        matches!(self.origin, Origin::Resource(SoundFormat::Midi, ..))
    }
}
