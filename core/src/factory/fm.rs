//! The built-in OPL2 bank.

use std::sync::Arc;

use super::{fm_drums, fm_programs};
use crate::model::bank::fm::{DRUM_KEYS, FmBank};
use crate::model::bank::{Instruments, Program, gm_names};

pub fn bank() -> (Instruments, Vec<Program>) {
    let bank = FmBank {
        programs: fm_programs::PROGRAMS.into(),
        drums: DRUM_KEYS.map(fm_drums::drum).collect(),
    };
    (Instruments::Fm(Arc::new(bank)), gm_names::programs())
}
