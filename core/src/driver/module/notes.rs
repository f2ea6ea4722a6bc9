//! A performer's notes on a synthesiser whose pitch and level belong to a channel, not to a note.

use crate::live::{TAGS, Tag};
use crate::set::VoiceSet;

/// The synthesiser does not say when a release is over, so a note is followed for this long.
const RELEASE_TICKS: u32 = 180;

/// `P` names where it plays: one of the synthesiser's channels.
#[derive(Clone, Copy)]
pub struct Note<P> {
    pub place: P,
    pub key: u8,
    /// `None` while its key is down.
    release_ticks_left: Option<u32>,
}

impl<P> Note<P> {
    pub fn is_held(&self) -> bool {
        self.release_ticks_left.is_none()
    }
}

pub struct Notes<P>([Option<Note<P>>; TAGS]);

impl<P: Copy + PartialEq> Notes<P> {
    pub fn new() -> Self {
        Self([None; TAGS])
    }

    pub fn start(&mut self, tag: Tag, place: P, key: u8) {
        self.0[tag] = Some(Note { place, key, release_ticks_left: None });
    }

    pub fn place(&self, tag: Tag) -> Option<P> {
        Some(self.0[tag]?.place)
    }

    /// Gives the note, if its key was down.
    pub fn release(&mut self, tag: Tag) -> Option<Note<P>> {
        let note = self.0[tag].as_mut().filter(|note| note.is_held())?;
        note.release_ticks_left = Some(RELEASE_TICKS);
        Some(*note)
    }

    /// Says where it was playing.
    pub fn forget(&mut self, tag: Tag) -> Option<P> {
        Some(self.0[tag].take()?.place)
    }

    /// The tags of the notes that are playing in a place.
    pub fn at(&self, place: P) -> VoiceSet {
        VoiceSet::ALL.select(|tag| self.place(tag) == Some(place))
    }

    pub fn is_any_held(&self, among: impl Fn(P) -> bool) -> bool {
        self.0.iter().flatten().any(|note| note.is_held() && among(note.place))
    }

    /// True if a note is to decide its place's pitch and level. The `leader` keeps that right until
    /// it has gone, or has been released while this one is held.
    pub fn leads(&self, tag: Tag, leader: Option<Tag>) -> bool {
        let Some(note) = self.0[tag] else { return false };
        let rival =
            leader.and_then(|leader| self.0[leader]).filter(|rival| rival.place == note.place);
        leader == Some(tag) || rival.is_none_or(|rival| note.is_held() && !rival.is_held())
    }

    pub fn tick(&mut self) {
        for slot in &mut self.0 {
            match slot.as_mut().and_then(|note| note.release_ticks_left.as_mut()) {
                Some(0) => *slot = None,
                Some(left) => *left -= 1,
                None => {}
            }
        }
    }
}
