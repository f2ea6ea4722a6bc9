//! Patch 3: AdLib instruments, one byte to a field.

use std::sync::Arc;

use super::{Parsed, SECOND_HALF, unnamed};
use crate::error::{Result, error};
use crate::model::bank::Instruments;
use crate::model::bank::fm::{FmBank, FmOperator, FmPatch};

const RECORD_BYTES: usize = 28;
const HALF_BYTES: usize = 48 * RECORD_BYTES;
const FULL_BYTES: usize = 2 * HALF_BYTES + 2;
pub const SCI11_BYTES: usize = 5382;

/// The size of the SCI01 `ADL.DRV`, which is all that tells that generation from SCI1.
pub const SCI01_DRIVER_BYTES: usize = 7976;

pub fn in_driver(driver: &[u8]) -> Option<&[u8]> {
    matches!(driver.len(), 5684 | 5720 | 5727).then(|| &driver[0x45A..][..HALF_BYTES])
}

/// Real banks have junk in a few fields, but never in the rates.
pub fn looks_right(data: &[u8]) -> bool {
    let rates_fit = |record: &[u8]| [3, 4, 6, 7, 16, 17, 19, 20].iter().all(|&at| record[at] < 16);
    matches!(data.len(), HALF_BYTES | FULL_BYTES | SCI11_BYTES)
        && data.chunks_exact(RECORD_BYTES).take(48).all(rates_fit)
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    let patches = |records: &[u8]| records.as_chunks().0.iter().map(patch).collect::<Vec<_>>();
    let bank = match data.len() {
        HALF_BYTES => FmBank { programs: patches(data), drums: Vec::new() },
        FULL_BYTES => {
            let halves = [&data[..HALF_BYTES], &data[HALF_BYTES + SECOND_HALF.len()..]];
            FmBank { programs: patches(&halves.concat()), drums: Vec::new() }
        }
        SCI11_BYTES => {
            let (records, notes) = data.split_at(190 * RECORD_BYTES);
            let mut programs = patches(records);
            FmBank {
                drums: programs.split_off(128).into_iter().zip(notes.iter().copied()).collect(),
                programs,
            }
        }
        size => {
            return Err(error!(
                Malformed,
                "an AdLib bank has 1344, 2690 or 5382 bytes, not {size}"
            ));
        }
    };
    let programs = unnamed(0..bank.programs.len());
    Ok((Instruments::Fm(Arc::new(bank)), programs))
}

fn patch(record: &[u8; RECORD_BYTES]) -> FmPatch {
    let operator = |slot: usize| {
        let field = &record[13 * slot..];
        let flag = |at: usize, bit: u8| u8::from(field[at] != 0) << bit;
        FmOperator {
            character: flag(9, 7) | flag(10, 6) | flag(5, 5) | flag(11, 4) | field[1] & 15,
            key_scale_level: field[0] & 3,
            total_level: field[8] & 63,
            attack_decay: field[3] << 4 | field[6] & 15,
            sustain_release: field[4] << 4 | field[7] & 15,
            waveform: record[26 + slot] & 3,
        }
    };
    FmPatch {
        operators: [operator(0), operator(1)],
        feedback: record[2] & 7,
        additive: record[12] == 0,
    }
}
