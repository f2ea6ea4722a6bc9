//! The notes that are sounding, by their tags.

use super::tone::Tone;
use super::voices::{TAGS, Tag};
use crate::set::VoiceSet;

pub struct Tones {
    slots: [Option<Tone>; TAGS],
    /// Of the slots that are filled.
    tags: VoiceSet,
}

impl Default for Tones {
    fn default() -> Self {
        Self { slots: [None; TAGS], tags: VoiceSet::EMPTY }
    }
}

impl Tones {
    pub fn tags(&self) -> VoiceSet {
        self.tags
    }

    pub fn iter(&self) -> impl Iterator<Item = &Tone> {
        self.tags.iter().filter_map(|tag| self.slots[tag].as_ref())
    }

    pub fn get_mut(&mut self, tag: Tag) -> Option<&mut Tone> {
        self.slots[tag].as_mut()
    }

    /// The tags of those that pass a test.
    pub fn select(&self, test: impl Fn(&Tone) -> bool) -> VoiceSet {
        self.iter().filter(|tone| test(tone)).map(|tone| tone.strike.tag).collect()
    }

    pub fn insert(&mut self, tone: Tone) {
        self.tags.insert(tone.strike.tag);
        self.slots[tone.strike.tag] = Some(tone);
    }

    pub fn forget(&mut self, tags: VoiceSet) {
        for tag in tags {
            self.slots[tag] = None;
        }
        self.tags -= tags;
    }

    /// One that is not in use, or else the oldest.
    pub fn free_tag(&self) -> Tag {
        let oldest = || self.iter().min_by_key(|tone| (!tone.is_released, tone.start_frame));
        (VoiceSet::ALL - self.tags).first().or_else(|| Some(oldest()?.strike.tag)).unwrap_or(0)
    }
}
