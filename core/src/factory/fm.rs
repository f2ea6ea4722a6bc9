//! The built-in OPL2 bank.

use super::{fm_drums, fm_programs};
use crate::model::bank::fm::{DRUM_KEYS, FmBank};

pub fn bank() -> FmBank {
    FmBank {
        programs: fm_programs::PROGRAMS.into(),
        drums: DRUM_KEYS.map(fm_drums::drum).collect(),
        ..FmBank::default()
    }
}
