//! The sound chips: register writes in, changes of level out.

pub mod dac;
pub mod doc;
pub mod mac;
pub mod opl2;
pub mod opp;
pub mod paula;
#[cfg(test)]
mod reference_tests;
pub mod saa1099;
pub mod sn76496;
pub mod speaker;
#[cfg(test)]
mod tests;
pub mod yamaha;

use crate::dsp::{Mixer, Time};

/// The colour burst of NTSC television, from which most of these machines take their clocks.
pub const NTSC_CLOCK_HZ: f64 = 3_579_545.0;

pub trait Chip: Send {
    /// How many of the mixer's voices the chip fills.
    const VOICES: usize;

    /// Takes effect at the start of the next block.
    fn write(&mut self, register: u16, value: u32);

    /// Runs for `frames` at the host's rate.
    fn render(&mut self, frames: usize, first_voice: usize, mixer: &mut Mixer);

    /// Runs copies of a machine that were switched on together.
    fn render_all(chips: &mut [Self], frames: usize, mixer: &mut Mixer)
    where
        Self: Sized,
    {
        for (index, chip) in chips.iter_mut().enumerate() {
            chip.render(frames, index * Self::VOICES, mixer);
        }
    }

    /// True if nothing can be heard until the next write.
    fn is_silent(&self) -> bool;
}

/// A square wave's counter, in the block's time.
#[derive(Clone, Copy, Default)]
struct Square {
    next_edge: Time,
    high: bool,
}

impl Square {
    /// Runs to `end`. Says when the first edge comes, and how many there are.
    #[inline(always)]
    fn run(&mut self, half_cycle: Time, end: Time) -> (Time, usize) {
        let first = self.next_edge;
        let edges = end.saturating_sub(first).div_ceil(half_cycle);
        self.high ^= edges % 2 == 1;
        self.next_edge = first + edges * half_cycle - end;
        (first, edges as usize)
    }
}
