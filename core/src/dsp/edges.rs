//! The times at which a voice that has two levels goes from one to the other.

use super::Time;
use crate::set::VoiceSet;

/// The most periods that a pattern of flips covers.
pub const MOST_FLIPS: usize = u64::BITS as usize;

/// Which periods begin with an edge.
#[derive(Clone, Copy)]
pub enum Pattern {
    /// The first so many.
    Regular(usize),
    /// One bit for each.
    Flips(u64),
}

#[derive(Clone, Copy)]
pub struct Edges {
    pub start: Time,
    pub period: Time,
    pub pattern: Pattern,
}

impl Edges {
    #[inline(always)]
    pub fn count(self) -> usize {
        match self.pattern {
            Pattern::Regular(count) => count,
            Pattern::Flips(flips) => flips.count_ones() as usize,
        }
    }

    #[inline(always)]
    pub fn times(self) -> impl Iterator<Item = Time> {
        let (regular, flips) = match self.pattern {
            Pattern::Regular(count) => (count, 0),
            Pattern::Flips(flips) => (0, flips),
        };
        let periods = (0..regular).chain(VoiceSet::from_bits(flips));
        periods.map(move |periods| self.start + self.period * periods as Time)
    }
}
