//! Where a driver's writes go: one to four copies of a machine's chips.

use crate::chip::Chip;
use crate::dsp::Mixer;
use crate::model::MAX_CHIPS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Write {
    pub chip: usize,
    pub register: u16,
    pub value: u32,
}

/// Whatever makes a driver's sound.
pub trait Chips {
    fn render(&mut self, frames: usize, mixer: &mut Mixer);

    /// True if nothing can be heard until the next write.
    fn is_silent(&self) -> bool;

    /// Time passes while nobody listens.
    fn rest(&mut self, _frames: usize) {}

    /// From now on, writes are collected too. This allocates, and is for exports and tests.
    fn start_trace(&mut self) {}

    /// The writes collected since this was last called.
    fn take_trace(&mut self) -> Vec<Write> {
        Vec::new()
    }
}

pub struct Board<C> {
    chips: Vec<C>,
    trace: Option<Vec<Write>>,
}

impl<C: Chip> Board<C> {
    pub fn new() -> Self {
        // A Game Blaster has two chips.
        Self { chips: Vec::with_capacity(2 * MAX_CHIPS), trace: None }
    }

    /// Replaces the chips with fresh ones, within the room that was reserved.
    pub fn install(&mut self, count: usize, chip: impl FnMut() -> C) {
        self.chips.clear();
        self.chips.extend(std::iter::repeat_with(chip).take(count.min(2 * MAX_CHIPS)));
    }

    /// The chip that has a voice, and the voice's number on it.
    pub fn chip_of(&self, voice: usize) -> (&C, usize) {
        (&self.chips[voice / C::VOICES], voice % C::VOICES)
    }

    pub fn chip_of_mut(&mut self, voice: usize) -> (&mut C, usize) {
        (&mut self.chips[voice / C::VOICES], voice % C::VOICES)
    }

    pub fn chips_mut(&mut self) -> &mut [C] {
        &mut self.chips
    }

    pub fn voice_count(&self) -> usize {
        self.chips.len() * C::VOICES
    }

    /// Writes to the chip that has `voice`.
    pub fn write(&mut self, voice: usize, register: u16, value: impl Into<u32>) {
        let write = Write { chip: voice / C::VOICES, register, value: value.into() };
        self.chips[write.chip].write(register, write.value);
        if let Some(trace) = &mut self.trace {
            trace.push(write);
        }
    }

    /// Writes to a register of which each voice has one, sixteen apart.
    pub fn write_voice(&mut self, voice: usize, register: u16, value: impl Into<u32>) {
        self.write(voice, register + 16 * (voice % C::VOICES) as u16, value);
    }

    /// The first voice of each chip.
    pub fn first_voices(&self) -> impl Iterator<Item = usize> + use<C> {
        (0..self.chips.len()).map(|chip| chip * C::VOICES)
    }
}

impl<C: Chip> Chips for Board<C> {
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        C::render_all(&mut self.chips, frames, mixer);
    }

    fn is_silent(&self) -> bool {
        self.chips.iter().all(C::is_silent)
    }

    fn start_trace(&mut self) {
        self.trace.get_or_insert_default();
    }

    fn take_trace(&mut self) -> Vec<Write> {
        self.trace.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
