//! The program that MIDI last chose for each part. It holds until the part's parameter next moves.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU64};

use halfdome_core::PARTS;

const NONE: u8 = 0xFF;

fn byte(program: Option<u8>) -> u8 {
    program.map_or(NONE, |program| program.min(127))
}

/// Restoring moves the parameters too, which the audio thread may see first and take for the
/// user's doing. So restored programs wait apart until their engine has arrived.
pub struct MidiPrograms {
    /// Written by the audio thread.
    current: [AtomicU8; PARTS],
    /// Written on restoring.
    restored: [AtomicU8; PARTS],
    /// How many restorings there have been, and how many of them `current` has had.
    restorings: AtomicU64,
    adopted: AtomicU64,
}

impl MidiPrograms {
    pub fn new() -> Self {
        let none = || std::array::from_fn(|_| NONE.into());
        Self { current: none(), restored: none(), restorings: 0.into(), adopted: 0.into() }
    }

    pub fn get(&self, part: usize) -> Option<u8> {
        let is_waiting = self.restorings.load(Acquire) != self.adopted.load(Acquire);
        let programs = if is_waiting { &self.restored } else { &self.current };
        Some(programs[part].load(Relaxed)).filter(|&program| program != NONE)
    }

    pub fn set(&self, part: usize, program: Option<u8>) {
        self.current[part].store(byte(program), Relaxed);
    }

    pub fn all(&self) -> [Option<u8>; PARTS] {
        std::array::from_fn(|part| self.get(part))
    }

    pub fn restore(&self, programs: [Option<u8>; PARTS]) {
        for (slot, program) in self.restored.iter().zip(programs) {
            slot.store(byte(program), Relaxed);
        }
        self.restorings.fetch_add(1, Release);
    }

    /// Makes the restored programs the current ones, if any are waiting.
    pub fn adopt(&self) {
        let restorings = self.restorings.load(Acquire);
        if restorings != self.adopted.load(Relaxed) {
            for (current, restored) in self.current.iter().zip(&self.restored) {
                current.store(restored.load(Relaxed), Relaxed);
            }
            self.adopted.store(restorings, Release);
        }
    }
}
