//! Patch 101 of multi-track games: volume envelopes for the Tandy and the Game Blaster.
//!
//! It opens with a 16-bit offset for each program. An envelope is pairs of a level and a hold,
//! closed by FFh where a level would be.

use std::sync::Arc;

use super::parsed::{Parsed, unnamed};
use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::model::bank::Instruments;
use crate::model::bank::psg::Envelopes;

const TABLE_BYTES: usize = 256;
const END: u8 = 0xFF;
const MAX_STEPS: usize = 1024;

pub fn looks_right(data: &[u8]) -> bool {
    data.len() < 4096 && parse(data).is_ok()
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    let envelope = |program: usize| {
        let mut at = data.le16(2 * program)?;
        let mut steps = Vec::new();
        ensure!(
            at >= TABLE_BYTES,
            "the envelope of program {program} starts inside the table of offsets"
        );
        while data.byte(at)? != END {
            ensure!(
                data[at] <= 15 && steps.len() < MAX_STEPS,
                "the envelope of program {program} goes astray at offset {at}"
            );
            steps.push((data[at], data.byte(at + 1)?));
            at += 2;
        }
        Ok(steps)
    };
    let envelopes = (0..128).map(envelope).collect::<Result<_>>()?;
    Ok((Instruments::Envelopes(Arc::new(Envelopes::undamped(envelopes))), unnamed(0..128)))
}
