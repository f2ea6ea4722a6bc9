//! The times at which a voice that has two levels goes from one to the other.

use super::Time;
use crate::bits::bits;

/// The most periods that one set of edges covers.
pub const MOST_EDGES: usize = u64::BITS as usize;

#[derive(Clone, Copy)]
pub struct Edges {
    pub start: Time,
    pub period: Time,
    /// One bit for each period that begins with an edge.
    pub flips: u64,
}

impl Edges {
    /// From 1 to [`MOST_EDGES`] of them, one `period` apart.
    pub fn regular(start: Time, period: Time, count: usize) -> Self {
        Self { start, period, flips: u64::MAX >> (MOST_EDGES - count) }
    }

    pub fn is_regular(self) -> bool {
        self.flips & self.flips.wrapping_add(1) == 0
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.flips.count_ones() as usize
    }

    #[inline(always)]
    pub fn times(self) -> impl Iterator<Item = Time> {
        bits(self.flips).map(move |periods| self.start + self.period * periods as Time)
    }
}
