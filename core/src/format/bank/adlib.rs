//! Patch 3: AdLib instruments, one byte to a field.
//!
//! A bank is 48 records; or twice 48 with a mark between; or, from SCI1.1, 128 programs and 62
//! drums followed by the note that each drum plays.

use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::{Parsed, SECOND_HALF, unnamed};
use crate::error::{Result, error};
use crate::format::records;
use crate::model::bank::Instruments;
use crate::model::bank::fm::{FmBank, FmOperator, FmPatch};

const PROGRAMS_IN_HALF: usize = 48;
const SCI11_PROGRAMS: usize = 128;
const SCI11_DRUMS: usize = 62;

const HALF_BYTES: usize = PROGRAMS_IN_HALF * size_of::<Record>();
const FULL_BYTES: usize = 2 * HALF_BYTES + SECOND_HALF.len();
pub const SCI11_BYTES: usize = (SCI11_PROGRAMS + SCI11_DRUMS) * size_of::<Record>() + SCI11_DRUMS;

/// The size of the SCI01 `ADL.DRV`, which is all that tells that generation from SCI1.
pub const SCI01_DRIVER_BYTES: usize = 7976;

pub const DRIVER_OF_1989_BYTES: usize = 8896;
/// The sizes of the early `ADL.DRV`s, and where they keep their bank.
const EARLY_DRIVER_BYTES: [usize; 3] = [5684, 5720, 5727];
const OFFSET_IN_DRIVER: usize = 0x45A;

/// A flag is set when it is not 0. Real banks have junk above the width of the other fields.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct OperatorRecord {
    key_scale_level: u8,
    multiplier: u8,
    /// Read from the modulator alone.
    feedback: u8,
    attack_rate: u8,
    sustain_level: u8,
    sustains: u8,
    decay_rate: u8,
    release_rate: u8,
    total_level: u8,
    tremolo: u8,
    vibrato: u8,
    key_scale_rate: u8,
    /// Read from the modulator alone. It is the chip's connection bit, inverted.
    modulates: u8,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    /// The modulator, then the carrier.
    operators: [OperatorRecord; 2],
    waveforms: [u8; 2],
}

impl OperatorRecord {
    /// There is never junk in these.
    fn has_sound_envelope(&self) -> bool {
        self.attack_rate | self.decay_rate | self.sustain_level | self.release_rate < 16
    }

    fn operator(&self, waveform: u8) -> FmOperator {
        let flag = |field: u8, bit: u8| u8::from(field != 0) << bit;
        let flags = flag(self.tremolo, 7)
            | flag(self.vibrato, 6)
            | flag(self.sustains, 5)
            | flag(self.key_scale_rate, 4);
        FmOperator {
            character: flags | self.multiplier & 15,
            key_scale_level: self.key_scale_level & 3,
            total_level: self.total_level & 63,
            attack_decay: self.attack_rate << 4 | self.decay_rate & 15,
            sustain_release: self.sustain_level << 4 | self.release_rate & 15,
            waveform: waveform & 3,
        }
    }

    fn of(operator: &FmOperator, patch: &FmPatch) -> Self {
        let flag = |bit: u8| operator.character >> bit & 1;
        Self {
            key_scale_level: operator.key_scale_level,
            multiplier: operator.character & 15,
            feedback: patch.feedback,
            attack_rate: operator.attack_decay >> 4,
            sustain_level: operator.sustain_release >> 4,
            sustains: flag(5),
            decay_rate: operator.attack_decay & 15,
            release_rate: operator.sustain_release & 15,
            total_level: operator.total_level,
            tremolo: flag(7),
            vibrato: flag(6),
            key_scale_rate: flag(4),
            modulates: (!patch.additive).into(),
        }
    }
}

/// A bank of 128 programs and 62 drums, as SCI1.1 has it.
pub fn write_sci11(bank: &FmBank) -> Vec<u8> {
    let record = |patch: &FmPatch| Record {
        operators: patch.operators.map(|operator| OperatorRecord::of(&operator, patch)),
        waveforms: patch.operators.map(|operator| operator.waveform),
    };
    let patches = bank.programs.iter().chain(bank.drums.iter().map(|(patch, _)| patch));
    let mut bytes = patches.map(record).collect::<Vec<_>>().as_bytes().to_vec();
    bytes.extend(bank.drums.iter().map(|&(_, key)| key));
    bytes
}

fn patches(data: &[u8]) -> Vec<FmPatch> {
    let patch = |Record { operators: [modulator, carrier], waveforms }| FmPatch {
        operators: [modulator.operator(waveforms[0]), carrier.operator(waveforms[1])],
        feedback: modulator.feedback & 7,
        additive: modulator.modulates == 0,
    };
    records(data).map(patch).collect()
}

pub fn in_driver(driver: &[u8]) -> Option<&[u8]> {
    EARLY_DRIVER_BYTES.contains(&driver.len()).then(|| &driver[OFFSET_IN_DRIVER..][..HALF_BYTES])
}

pub fn looks_right(data: &[u8]) -> bool {
    let mut operators =
        records::<Record>(data).take(PROGRAMS_IN_HALF).flat_map(|record| record.operators);
    matches!(data.len(), HALF_BYTES | FULL_BYTES | SCI11_BYTES)
        && operators.all(|operator| operator.has_sound_envelope())
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    let bank = match data.len() {
        HALF_BYTES => FmBank { programs: patches(data), drums: Vec::new() },
        FULL_BYTES => {
            let halves = [&data[..HALF_BYTES], &data[HALF_BYTES + SECOND_HALF.len()..]];
            FmBank { programs: patches(&halves.concat()), drums: Vec::new() }
        }
        SCI11_BYTES => {
            let (all, notes) = data.split_at(SCI11_BYTES - SCI11_DRUMS);
            let mut programs = patches(all);
            let drums = programs.split_off(SCI11_PROGRAMS);
            FmBank { programs, drums: drums.into_iter().zip(notes.iter().copied()).collect() }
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
