//! The chip's own targets, as a note's sequences and routings have them.

use crate::model::modulation::{Modulation, Target};

/// Every sequence and routing may have its own, and a layer with several instruments has one more.
const MOST_TARGETS: usize = Modulation::MOST_SEQUENCES + Modulation::MOST_ROUTES + 1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Moved {
    target: Target,
    /// In place of the instrument's own value.
    set: Option<i16>,
    offset: i16,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Timbre {
    moved: [Moved; MOST_TARGETS],
    count: u8,
}

impl PartialEq for Timbre {
    fn eq(&self, other: &Self) -> bool {
        self.moved() == other.moved()
    }
}

impl Timbre {
    pub const PLAIN: Self = Self {
        moved: [Moved { target: Target::Pitch, set: None, offset: 0 }; MOST_TARGETS],
        count: 0,
    };

    #[cfg(test)]
    pub fn with(target: Target, value: i16) -> Self {
        let mut timbre = Self::PLAIN;
        timbre.set(target, value.into());
        timbre
    }

    fn moved(&self) -> &[Moved] {
        &self.moved[..self.count.into()]
    }

    fn entry(&mut self, target: Target) -> Option<&mut Moved> {
        let index = self.moved().iter().position(|moved| moved.target == target);
        if let Some(index) = index {
            return Some(&mut self.moved[index]);
        }
        let new = self.moved.get_mut(usize::from(self.count))?;
        *new = Moved { target, set: None, offset: 0 };
        self.count += 1;
        Some(new)
    }

    pub(super) fn set(&mut self, target: Target, value: f32) {
        if let Some(moved) = self.entry(target) {
            moved.set = Some(value.round() as i16);
        }
    }

    pub(super) fn add(&mut self, target: Target, offset: f32) {
        if let Some(moved) = self.entry(target) {
            moved.offset = moved.offset.saturating_add(offset.round() as i16);
        }
    }

    /// Leaves a target at no more than `highest`, if it is moved at all.
    pub(super) fn cap(&mut self, target: Target, highest: i16) {
        if let Some((value, moved)) =
            self.get(target).and_then(|value| Some((value, self.entry(target)?)))
        {
            *moved = Moved { target, set: Some(value.min(highest)), offset: 0 };
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        self.moved().iter().map(|moved| moved.target)
    }

    /// Within the target's range, for an instrument whose own value is `own`. `None` if nothing moves it.
    pub fn applied_to(&self, target: Target, own: i16) -> Option<i16> {
        let moved = self.moved().iter().find(|moved| moved.target == target)?;
        let (lowest, highest) = target.about().range.into_inner();
        Some(moved.set.unwrap_or(own).saturating_add(moved.offset).clamp(lowest, highest))
    }

    /// For a target that no instrument has a value for. `None` if nothing moves it.
    pub fn get(&self, target: Target) -> Option<i16> {
        self.applied_to(target, target.about().rest)
    }

    pub fn value(&self, target: Target) -> i16 {
        self.get(target).unwrap_or(target.about().rest)
    }
}
