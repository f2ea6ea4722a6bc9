//! The program that MIDI last chose for each part. It holds until the part's parameter next moves.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use halfdome_core::PARTS;

const NONE: u8 = 0xFF;

pub struct MidiPrograms([AtomicU8; PARTS]);

impl MidiPrograms {
    pub fn new() -> Self {
        Self(std::array::from_fn(|_| NONE.into()))
    }

    pub fn get(&self, part: usize) -> Option<u8> {
        Some(self.0[part].load(Relaxed)).filter(|&program| program != NONE)
    }

    pub fn set(&self, part: usize, program: Option<u8>) {
        self.0[part].store(program.map_or(NONE, |program| program.min(127)), Relaxed);
    }

    pub fn all(&self) -> [Option<u8>; PARTS] {
        std::array::from_fn(|part| self.get(part))
    }
}
