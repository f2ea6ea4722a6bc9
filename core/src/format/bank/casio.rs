//! Patches 4 and 7 of SCI0 games: a Casio's tone for each program, and its drum keys.

use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::{Parsed, unnamed};
use crate::error::Result;
use crate::format::Bytes;
use crate::model::bank::Instruments;
use crate::model::bank::midi::CasioBank;

pub const BYTES: usize = size_of::<Record>();

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    /// A tone, and a fixed key or 0.
    programs: [[u8; 2]; 96],
    drum_keys: [u8; 41],
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    let Record { programs, drum_keys } = data.record(0)?;
    let bank = CasioBank {
        other: None,
        programs: programs.map(|[tone, key]| (tone & 127, key)).into(),
        drum_keys: drum_keys.into(),
    };
    Ok((Instruments::Casio(Arc::new(bank)), unnamed(0..programs.len())))
}
