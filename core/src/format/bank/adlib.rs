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
use crate::model::bank::fm::DRUM_KEYS;
use crate::model::bank::fm::{Choice, FmBank, FmOperator, FmPatch, Variation};

pub const PROGRAMS_IN_HALF: usize = 48;
pub const SCI11_PROGRAMS: usize = 128;
const SCI11_DRUMS: usize = 62;

const HALF_BYTES: usize = PROGRAMS_IN_HALF * size_of::<Record>();
const FULL_BYTES: usize = 2 * HALF_BYTES + SECOND_HALF.len();
pub const SCI11_BYTES: usize = (SCI11_PROGRAMS + SCI11_DRUMS) * size_of::<Record>() + SCI11_DRUMS;

/// The size of the SCI01 `ADL.DRV`, which is all that tells that generation from SCI1.
pub const SCI01_DRIVER_BYTES: usize = 7976;

/// The sizes of the early `ADL.DRV`s, and where they keep their bank.
const EARLY_DRIVER_BYTES: [usize; 3] = [5684, 5720, 5727];
const OFFSET_IN_DRIVER: usize = 0x45A;

/// A flag is set when it is not 0. Real banks have junk above the width of the other fields.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct OperatorRecord {
    pub key_scale_level: u8,
    pub multiplier: u8,
    /// Read from the modulator alone.
    pub feedback: u8,
    pub attack_rate: u8,
    pub sustain_level: u8,
    pub sustains: u8,
    pub decay_rate: u8,
    pub release_rate: u8,
    pub total_level: u8,
    pub tremolo: u8,
    pub vibrato: u8,
    pub key_scale_rate: u8,
    /// Read from the modulator alone. It is the chip's connection bit, inverted.
    pub modulates: u8,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Record {
    /// The modulator, then the carrier.
    pub operators: [OperatorRecord; 2],
    pub waveforms: [u8; 2],
}

/// The annex of a bank that came from another format.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Annex {
    pub key_shifts: [i8; SCI11_PROGRAMS],
    /// 0 for a program that the file lacked, and that only stands in.
    pub is_listed: [u8; SCI11_PROGRAMS],
    pub depths: u8,
}

/// Any number of these follow the annex.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct VariationRecord {
    is_drum: u8,
    /// For a drum, its key and its note.
    bank: [u8; 2],
    program: u8,
    key_shift: i8,
    record: Record,
}

impl VariationRecord {
    fn of(&Variation { choice, patch, drum_note }: &Variation) -> Self {
        let (is_drum, bank, program) = match choice {
            Choice::Program { bank, program } => (0, bank, program),
            Choice::Drum { program, key } => (1, [key, drum_note], program),
        };
        Self { is_drum, bank, program, key_shift: patch.key_shift, record: Record::of(&patch) }
    }

    fn variation(self) -> Variation {
        let Self { is_drum, bank, program, key_shift, record } = self;
        let patch = FmPatch { key_shift, ..record.patch() };
        if is_drum == 0 {
            return Variation { choice: Choice::Program { bank, program }, patch, drum_note: 0 };
        }
        let [key, drum_note] = bank;
        Variation { choice: Choice::Drum { program, key }, patch, drum_note: drum_note.min(127) }
    }
}

pub fn write_variations(bank: &FmBank) -> Vec<u8> {
    bank.variations.iter().map(VariationRecord::of).collect::<Vec<_>>().as_bytes().into()
}

impl Record {
    fn of(patch: &FmPatch) -> Self {
        Self {
            operators: patch.operators.map(|operator| OperatorRecord::of(&operator, patch)),
            waveforms: patch.operators.map(|operator| operator.waveform),
        }
    }

    pub fn patch(self) -> FmPatch {
        let Self { operators: [modulator, carrier], waveforms } = self;
        FmPatch {
            operators: [modulator.operator(waveforms[0]), carrier.operator(waveforms[1])],
            feedback: modulator.feedback & 7,
            additive: modulator.modulates == 0,
            key_shift: 0,
        }
    }
}

/// Where a program's record is in a bank of so many bytes, if it has one.
pub fn offset_of_program(bank_bytes: usize, program: usize) -> Option<usize> {
    let is_after_mark = bank_bytes == FULL_BYTES && program >= PROGRAMS_IN_HALF;
    let at = program * size_of::<Record>() + if is_after_mark { SECOND_HALF.len() } else { 0 };
    (program < SCI11_PROGRAMS && at < bank_bytes).then_some(at)
}

/// Where a drum's record and its note are.
pub fn offsets_of_drum(bank_bytes: usize, key: u8) -> Option<[usize; 2]> {
    let index = DRUM_KEYS.into_iter().position(|known| known == key)?;
    let offsets =
        [(SCI11_PROGRAMS + index) * size_of::<Record>(), SCI11_BYTES - SCI11_DRUMS + index];
    (bank_bytes == SCI11_BYTES).then_some(offsets)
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

/// The bank must have 48 or 96 programs, or 128 and its drums.
pub fn write(bank: &FmBank) -> Vec<u8> {
    let patches = bank.programs.iter().chain(bank.drums.iter().map(|(patch, _)| patch));
    let mut bytes = patches.map(Record::of).collect::<Vec<_>>().as_bytes().to_vec();
    bytes.extend(bank.drums.iter().map(|&(_, key)| key));
    if bytes.len() == 2 * HALF_BYTES {
        bytes.splice(HALF_BYTES..HALF_BYTES, SECOND_HALF);
    }
    bytes
}

fn patches(data: &[u8]) -> Vec<FmPatch> {
    records(data).map(Record::patch).collect()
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

pub fn parse(data: &[u8], annex: &[u8]) -> Result<Parsed> {
    let mut bank = match data.len() {
        HALF_BYTES => FmBank { programs: patches(data), ..FmBank::default() },
        FULL_BYTES => {
            let halves = [&data[..HALF_BYTES], &data[HALF_BYTES + SECOND_HALF.len()..]];
            FmBank { programs: patches(&halves.concat()), ..FmBank::default() }
        }
        SCI11_BYTES => {
            let (all, notes) = data.split_at(SCI11_BYTES - SCI11_DRUMS);
            let mut programs = patches(all);
            let drums = programs.split_off(SCI11_PROGRAMS);
            FmBank {
                programs,
                drums: drums.into_iter().zip(notes.iter().copied()).collect(),
                ..FmBank::default()
            }
        }
        size => {
            return Err(error!(
                Malformed,
                "an AdLib bank has 1344, 2690 or 5382 bytes, not {size}"
            ));
        }
    };
    let mut programs = unnamed(0..bank.programs.len());
    if let Ok((annex, variations)) = Annex::read_from_prefix(annex) {
        bank.variations = records(variations).map(VariationRecord::variation).collect();
        bank.variations.sort_by_key(|variation| variation.choice);
        programs.retain(|&(program, _)| annex.is_listed[usize::from(program)] != 0);
        bank.depths = annex.depths & 0xC0;
        for (patch, key_shift) in bank.programs.iter_mut().zip(annex.key_shifts) {
            patch.key_shift = key_shift;
        }
    }
    Ok((Instruments::Fm(Arc::new(bank)), programs))
}
