//! The decay that AGI's interpreters add to every tone.

use crate::model::Generation;

/// Offsets to a note's attenuation, one for each tick.
#[derive(Clone, Copy)]
pub struct Decay {
    opening: &'static [i8],
    /// After the opening, how many ticks each of the offsets 0, 1, 2… lasts.
    run_ticks: &'static [u8],
}

const RISE: &[i8] = &[-2, -3, -2, -1];

impl Decay {
    const NONE: Self = Self { opening: &[], run_ticks: &[1] };
    const SHORT: Self =
        Self { opening: RISE, run_ticks: &[2, 4, 8, 7, 4, 4, 5, 4, 4, 4, 4, 6, 6, 1] };
    const LONG: Self =
        Self { opening: RISE, run_ticks: &[5, 6, 10, 8, 5, 5, 5, 4, 4, 4, 4, 6, 6, 1] };
    const AMIGA_2176: Self =
        Self { opening: RISE, run_ticks: &[2, 4, 8, 7, 4, 4, 4, 4, 4, 4, 4, 5, 5, 1] };
    const AMIGA: Self = Self { opening: &[2, 1], run_ticks: &[4, 4, 8, 7, 5, 5, 5, 5, 5, 5, 5, 1] };

    pub fn of_dos(generation: Generation) -> Self {
        match generation {
            Generation::Agi2089 | Generation::Agi2411 => Self::NONE,
            Generation::Agi3 => Self::LONG,
            _ => Self::SHORT,
        }
    }

    pub fn of_amiga(generation: Generation) -> Self {
        match generation {
            Generation::AgiAmiga2082 => Self::NONE,
            Generation::AgiAmiga2176 => Self::AMIGA_2176,
            _ => Self::AMIGA,
        }
    }

    pub fn ticks(self) -> usize {
        self.opening.len() + self.run_ticks.iter().map(|&ticks| usize::from(ticks)).sum::<usize>()
    }

    /// The last offset holds.
    pub fn offset(self, tick: usize) -> i32 {
        if let Some(&offset) = self.opening.get(tick) {
            return offset.into();
        }
        let mut run_end = self.opening.len();
        for (offset, &ticks) in (0..).zip(self.run_ticks) {
            run_end += usize::from(ticks);
            if tick < run_end {
                return offset;
            }
        }
        self.run_ticks.len() as i32 - 1
    }
}
