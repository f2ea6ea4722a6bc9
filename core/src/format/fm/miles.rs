//! The banks of the Miles Sound System, `.AD` and `.OPL`: a directory, and then the records.

use std::collections::BTreeMap;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::collection::Collection;
use super::reduction::{Instrument, Registers};
use crate::error::{Result, ensure};
use crate::format::{Bytes, records};

const DRUM_BANK: u8 = 127;
const END: [u8; 2] = [0xFF; 2];
const TWO_OPERATOR_BYTES: usize = size_of::<Record>();
const FOUR_OPERATOR_BYTES: usize = TWO_OPERATOR_BYTES + size_of::<Pair>();

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Entry {
    /// For a drum, its key.
    program: u8,
    bank: u8,
    offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Pair {
    modulator: Registers,
    /// Register C0h. Bit 7 of the first pair's is the connection of the second.
    connection: u8,
    carrier: Registers,
}

/// With four operators, another [`Pair`] follows.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    bytes: U16,
    /// For a drum, its note.
    transpose_semitones: i8,
    pair: Pair,
}

fn entries(data: &[u8]) -> impl Iterator<Item = Entry> {
    records::<Entry>(data).take_while(|entry| [entry.program, entry.bank] != END)
}

/// It has no signature, but its first record follows its directory at once.
pub fn looks_right(data: &[u8]) -> bool {
    let first_record = entries(data).count() * size_of::<Entry>() + END.len();
    let lowest_offset = entries(data).map(|entry| entry.offset.get() as usize).min();
    let is_known = |entry: Entry| {
        matches!(
            data.le16(entry.offset.get() as usize),
            Ok(TWO_OPERATOR_BYTES | FOUR_OPERATOR_BYTES)
        )
    };
    lowest_offset == Some(first_record) && entries(data).any(is_known)
}

fn instrument(data: &[u8], at: usize) -> Result<(Instrument, i8)> {
    let Record { bytes, transpose_semitones, pair } = data.record(at)?;
    let bytes = usize::from(bytes);
    if bytes == TWO_OPERATOR_BYTES {
        return Ok((
            Instrument::of_pair([pair.modulator, pair.carrier], pair.connection),
            transpose_semitones,
        ));
    }
    ensure!(
        bytes == FOUR_OPERATOR_BYTES,
        "the instrument at offset {at} has {bytes} bytes, not 14 or 25"
    );
    let second: Pair = data.record(at + TWO_OPERATOR_BYTES)?;
    let operators = [pair.modulator, pair.carrier, second.modulator, second.carrier];
    Ok((
        Instrument::of_four(operators, [pair.connection, pair.connection >> 7]),
        transpose_semitones,
    ))
}

pub fn parse(data: &[u8]) -> Result<Vec<Collection>> {
    let mut banks = BTreeMap::<u8, Collection>::new();
    let mut drums = BTreeMap::new();
    let mut unread = [Vec::new(), Vec::new()];
    for entry in entries(data).filter(|entry| entry.program < 128) {
        let Ok((instrument, transposition)) = instrument(data, entry.offset.get() as usize) else {
            unread[usize::from(entry.bank == DRUM_BANK)].push(entry.program);
            continue;
        };
        if entry.bank == DRUM_BANK {
            drums.insert(entry.program, Instrument { note: transposition as u8, ..instrument });
        } else {
            let bank = banks.entry(entry.bank).or_default();
            bank.programs.insert(entry.program, instrument.shifted(transposition.into()));
        }
    }
    if banks.is_empty() {
        banks.insert(0, Collection::default());
    }
    let whole = |(number, bank)| Collection {
        drums: drums.clone(),
        select: Some([number, 0]),
        unread: std::mem::take(&mut unread),
        ..bank
    };
    Ok(banks.into_iter().map(whole).collect())
}
