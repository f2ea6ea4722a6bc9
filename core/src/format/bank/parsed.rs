//! What every bank's reader gives back.

use crate::model::bank::{Instruments, Program};

pub type Parsed = (Instruments, Vec<Program>);

/// Separates the second 48 programs from the first in several formats.
pub const SECOND_HALF: [u8; 2] = [0xAB, 0xCD];

pub fn unnamed(programs: impl Iterator<Item = usize>) -> Vec<Program> {
    programs.map(|program| (program as u8, String::new())).collect()
}
