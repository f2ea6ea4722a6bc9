//! Drums: those of the bank's kit, and those that a layer has designed.

use super::{Onset, Performer};
use crate::live::clock::Clock;
use crate::live::drums;
use crate::live::keys::Key;
use crate::live::voices::{Strike, Voices};

impl Performer {
    pub(super) fn hit(&mut self, key: Key, voices: &mut dyn Voices, clock: &Clock) {
        let has = |number| voices.has_drum(number) == Some(true);
        let Some(number) = drums::nearest(key.number, has) else { return };
        self.damp_where(voices, |tone| {
            tone.strike.is_drum
                && tone.key.part == key.part
                && drums::chokes(key.number, tone.key.number)
        });
        let strike = Strike {
            key: number,
            is_drum: true,
            ..self.melodic_strike(key, self.tones.free_tag())
        };
        self.strike(strike, key, Onset::Drum { place: None }, voices, clock);
    }

    pub(super) fn has_own_kit(&self) -> bool {
        self.parts.design.as_ref().is_some_and(|design| !design.modulation.drums.is_empty())
    }

    pub(super) fn hit_own_kit(&mut self, key: Key, voices: &mut dyn Voices, clock: &Clock) {
        let Some(design) = self.parts.design.clone() else { return };
        let kit = &design.modulation.drums;
        let place_of = |number| kit.iter().position(|drum| drum.key == number);
        let nearest = drums::nearest(key.number, |number| place_of(number).is_some());
        let Some(place) = nearest.and_then(place_of) else { return };
        let drum = &kit[place];

        self.damp_where(voices, |tone| {
            let sounding = tone.motion.drum.and_then(|place| kit.get(place));
            sounding.is_some_and(|other| {
                other.key == drum.key || drum.choke != 0 && other.choke == drum.choke
            })
        });
        let strike = Strike {
            key: drum.pitch,
            is_drum: true,
            on_kit: false,
            ..self.melodic_strike(key, self.tones.free_tag())
        };
        self.strike(strike, key, Onset::Drum { place: Some(place) }, voices, clock);
    }
}
