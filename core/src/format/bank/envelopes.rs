//! Patch 101 of multi-track games: volume envelopes for the Tandy and the Game Blaster.
//!
//! It opens with a 16-bit offset for each program. An envelope is pairs of a level and a hold,
//! closed by FFh where a level would be. The annex has a bit for each program that is damped.

use std::sync::Arc;

use super::parsed::{Parsed, unnamed};
use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::format::put;
use crate::model::bank::Instruments;
use crate::model::bank::psg::Envelopes;

const TABLE_BYTES: usize = 256;
pub const END: u8 = 0xFF;
const MAX_STEPS: usize = 1024;

pub fn looks_right(data: &[u8]) -> bool {
    data.len() < 4096 && parse(data, &[]).is_ok()
}

pub fn parse(data: &[u8], annex: &[u8]) -> Result<Parsed> {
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
    let steps = (0..128).map(envelope).collect::<Result<_>>()?;
    let damped = annex.try_into().map_or(0, u128::from_le_bytes);
    Ok((Instruments::Envelopes(Arc::new(Envelopes { steps, damped })), unnamed(0..128)))
}

/// Gives a program an envelope at the end of the bank.
pub fn append(data: &mut Vec<u8>, program: usize, steps: &[(u8, u8)]) -> Result<()> {
    crate::limits::check(data.len(), u16::MAX.into(), "bytes of envelopes")?;
    let offset = (data.len() as u16).to_le_bytes();
    put(data, 2 * program, &offset);
    data.extend(steps.iter().flat_map(|&(level, hold)| [level, hold]));
    data.push(END);
    Ok(())
}

/// Programs that are alike share one envelope.
pub fn write(envelopes: &Envelopes) -> Result<Vec<u8>> {
    let mut data = vec![0; TABLE_BYTES];
    for (program, steps) in envelopes.steps.iter().enumerate() {
        match envelopes.steps[..program].iter().position(|earlier| earlier == steps) {
            Some(earlier) => data.copy_within(2 * earlier..2 * earlier + 2, 2 * program),
            None => append(&mut data, program, steps)?,
        }
    }
    Ok(super::annex::join(&data, &envelopes.damped.to_le_bytes()))
}
