//! The notes that are sounding, by their tags.

use super::tone::Tone;
use super::voices::{TAGS, Tag};
use crate::bits::bits;

pub struct Tones {
    slots: [Option<Tone>; TAGS],
    /// One bit for each slot that is filled, so that the others are never visited.
    tags: u64,
}

impl Default for Tones {
    fn default() -> Self {
        Self { slots: [None; TAGS], tags: 0 }
    }
}

impl Tones {
    pub fn tags(&self) -> u64 {
        self.tags
    }

    pub fn iter(&self) -> impl Iterator<Item = &Tone> {
        bits(self.tags).filter_map(|tag| self.slots[tag].as_ref())
    }

    pub fn get_mut(&mut self, tag: Tag) -> Option<&mut Tone> {
        self.slots[tag].as_mut()
    }

    /// The tags of those that pass a test.
    pub fn select(&self, test: impl Fn(&Tone) -> bool) -> u64 {
        self.iter().filter(|tone| test(tone)).fold(0, |tags, tone| tags | 1 << tone.strike.tag)
    }

    pub fn insert(&mut self, tone: Tone) {
        self.tags |= 1 << tone.strike.tag;
        self.slots[tone.strike.tag] = Some(tone);
    }

    /// Forgets all but these.
    pub fn keep(&mut self, tags: u64) {
        for tag in bits(self.tags & !tags) {
            self.slots[tag] = None;
        }
        self.tags &= tags;
    }

    /// One that is not in use, or else the oldest.
    pub fn free_tag(&self) -> Tag {
        let oldest = || self.iter().min_by_key(|tone| (!tone.is_released, tone.start_frame));
        bits(!self.tags).next().or_else(|| Some(oldest()?.strike.tag)).unwrap_or(0)
    }
}
