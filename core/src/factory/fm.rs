//! The built-in OPL2 bank.

use super::fm_notation::{HOLD, fm};
use super::{fm_drums, fm_programs};
use crate::model::bank::fm::{DRUM_KEYS, FmBank};

pub fn bank() -> FmBank {
    FmBank {
        programs: fm_programs::PROGRAMS.into(),
        drums: DRUM_KEYS.map(fm_drums::drum).collect(),
        ..FmBank::default()
    }
}

/// Where a preset's own FM instrument begins: a steady carrier, and a modulator that is turned down.
pub fn sine_bank() -> FmBank {
    let sine = fm(0, (1, 63, 0xF008, HOLD), (1, 0, 0xF008, HOLD));
    FmBank { programs: vec![sine; 128], ..bank() }
}
