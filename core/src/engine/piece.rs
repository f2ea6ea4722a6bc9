//! One sound, arranged for every device that an engine can switch to.

use std::sync::Arc;

use super::blueprint::Blueprint;
use crate::model::score::Score;
use crate::model::{Device, Family, Generation, Settings, Sound};
use crate::player::{Indexed, Seeking, arrange};

/// The sound as one device hears it.
pub struct Version {
    device: Device,
    /// The Driver setting that it is for: the SCI1.1 AdLib driver maps channels its own way.
    generation: Option<Generation>,
    pub indexed: Arc<Indexed>,
    pub first_note_tick: u64,
}

pub struct Piece {
    source: Arc<[u8]>,
    versions: Vec<Version>,
}

/// Which channel map the Driver setting asks for, if it matters.
fn mapping_generation(settings: &Settings) -> Option<Generation> {
    match settings.generation? {
        chosen if chosen.is_agi() || settings.device.info().family != Family::Fm => None,
        Generation::Sci11 => Some(Generation::Sci11),
        _ => Some(Generation::Sci1),
    }
}

impl Piece {
    pub fn new(sound: &Sound, seeking: Seeking, blueprint: &Blueprint) -> Self {
        let is_multi_track = matches!(sound.score.as_deref(), Some(Score::Tracks(_)));
        let mut versions: Vec<Version> = Vec::new();
        for &device in blueprint.devices {
            let generations: &[_] = match device.info().family {
                Family::Fm if is_multi_track => {
                    &[Some(Generation::Sci1), Some(Generation::Sci11), None]
                }
                _ => &[None],
            };
            for &generation in generations {
                let Ok(arrangement) = arrange(sound, device, generation, blueprint.rack) else {
                    continue;
                };
                let first_note = arrangement.events().find(|event| event.message.is_note_on());
                let first_note_tick = first_note.map_or(0, |event| event.tick);
                let indexed = Indexed::new(
                    arrangement,
                    seeking,
                    versions.iter().map(|version| &*version.indexed),
                );
                versions.push(Version { device, generation, indexed, first_note_tick });
            }
        }
        Self { source: sound.source.clone(), versions }
    }

    pub fn has_sound_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }

    /// Exchanges the versions for a device with those of an equal piece.
    pub fn swap_versions(&mut self, other: &mut Self, device: Device) {
        let [own, others] = [self, other]
            .map(|piece| piece.versions.iter_mut().filter(move |version| version.device == device));
        for (own, others) in own.zip(others) {
            std::mem::swap(own, others);
        }
    }

    pub fn version(&self, settings: &Settings) -> Option<&Version> {
        let wanted = mapping_generation(settings);
        self.versions.iter().find(|version| {
            version.device == settings.device
                && (version.generation.is_none() || version.generation == wanted)
        })
    }
}
