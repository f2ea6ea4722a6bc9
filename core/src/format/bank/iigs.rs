//! The Apple IIgs instruments: records inside the game's executable, and `SIERRASTANDARD`.

use std::sync::Arc;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::{Parsed, unnamed};
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::format::agi::iigs::SampleResource;
use crate::format::agi::iigs_instrument::{self, plausible_length};
use crate::model::bank::Instruments;
use crate::model::bank::iigs::IigsBank;
use crate::model::bank::iigs::IigsInstrument;
use crate::model::bank::iigs::{BANK_BYTES, IigsDrum, wave_ram};

pub const WAVE_BYTES: usize = BANK_BYTES;
const NO_DRUM: u8 = 0xFF;

/// The annex of a bank that has been edited.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Annex {
    programs: [u8; 128],
    /// For each key, an instrument and the key that it is played at.
    pub drums: [[u8; 2]; 128],
    pub second_bank: [u8; BANK_BYTES],
}

/// Fewer plausible records in a row than this are chance.
const FEWEST_RECORDS: usize = 20;
const MOST_RECORDS: usize = 64;
const SET_1_RECORDS: usize = 26;

/// The instrument for each program, and last the default. Set 1 is Space Quest I's alone.
const SET_1: [u8; 45] = [
    19, 20, 22, 23, 21, 24, 5, 5, 5, 5, 6, 7, 10, 9, 11, 9, 15, 8, 5, 5, 17, 16, 18, 12, 14, 5, 5,
    5, 5, 5, 0, 1, 2, 9, 3, 4, 15, 2, 2, 2, 25, 13, 13, 25, 5,
];
const SET_2: [u8; 45] = [
    21, 22, 24, 25, 23, 26, 6, 6, 6, 6, 7, 9, 12, 8, 13, 11, 17, 10, 6, 6, 19, 18, 20, 14, 16, 6,
    6, 6, 6, 6, 0, 1, 2, 4, 3, 5, 17, 2, 2, 2, 27, 15, 15, 27, 6,
];

pub struct FoundSet<'a> {
    pub bytes: &'a [u8],
    /// The load file's 32-bit length stands before it.
    pub is_confirmed: bool,
}

/// Finds the set by its structure, since every executable has it somewhere else.
pub fn find_set(executable: &[u8]) -> Result<FoundSet<'_>> {
    let mut most_records = 0;
    let mut best = 0..0;
    for start in 0..executable.len() {
        let mut end = start;
        let mut records = 0;
        while records + 1 < MOST_RECORDS
            && let Some(length) = plausible_length(&executable[end..])
        {
            end += length;
            records += 1;
        }
        if records > most_records {
            most_records = records;
            best = start..end;
        }
    }
    if most_records < FEWEST_RECORDS {
        return Err(error!(Malformed, "no set of IIgs instruments was found in it"));
    }
    let stated_length =
        best.start.checked_sub(size_of::<u32>()).and_then(|at| executable.le16(at).ok());
    Ok(FoundSet { is_confirmed: stated_length == Some(best.len()), bytes: &executable[best] })
}

/// The set, followed by the waves.
pub fn parse(data: &[u8], annex: &[u8]) -> Result<Parsed> {
    ensure!(data.len() > WAVE_BYTES, "its waves are shorter than {WAVE_BYTES} bytes");
    let (mut set, waves) = data.split_at(data.len() - WAVE_BYTES);
    let mut instruments = Vec::new();
    let annex = Annex::read_from_bytes(annex).ok();
    let most_records = if annex.is_some() { NO_DRUM.into() } else { MOST_RECORDS };
    while !set.is_empty() && instruments.len() < most_records {
        let (instrument, length) = iigs_instrument::parse(set)?;
        instruments.push(instrument);
        set = &set[length..];
    }

    if let Some(annex) = annex {
        return Ok((Instruments::Iigs(Arc::new(annex.bank(instruments, waves))), unnamed(0..128)));
    }
    let map = if instruments.len() == SET_1_RECORDS { SET_1 } else { SET_2 };
    let default = map.len() - 1;
    let last_instrument = instruments.len() as u8 - 1;
    let programs = std::array::from_fn(|program| map[program.min(default)].min(last_instrument));
    let bank = IigsBank { ram: wave_ram(waves, waves), instruments, programs, drums: Vec::new() };
    Ok((Instruments::Iigs(Arc::new(bank)), unnamed(0..default)))
}

/// A sample resource gets wave memory of its own, so its page numbers do not matter.
pub fn parse_sample(data: &[u8]) -> Result<Parsed> {
    let SampleResource { mut instrument, pcm, .. } = SampleResource::parse(data)?;
    for wave in instrument.waves.iter_mut().flatten() {
        wave.page = 0;
    }
    let bank = IigsBank {
        ram: wave_ram(pcm, pcm),
        instruments: vec![instrument],
        programs: [0; 128],
        drums: Vec::new(),
    };
    Ok((Instruments::Iigs(Arc::new(bank)), unnamed(0..1)))
}

impl Annex {
    fn bank(&self, instruments: Vec<IigsInstrument>, waves: &[u8]) -> IigsBank {
        let last = instruments.len() as u8 - 1;
        let drum = |(key, [instrument, played_key]): (u8, [u8; 2])| {
            (instrument <= last).then_some(IigsDrum {
                key,
                instrument,
                played_key: played_key.min(127),
            })
        };
        IigsBank {
            ram: wave_ram(waves, &self.second_bank),
            instruments,
            programs: self.programs.map(|instrument| instrument.min(last)),
            drums: (0..).zip(self.drums).filter_map(drum).collect(),
        }
    }
}

pub fn write(bank: &IigsBank) -> Vec<u8> {
    let (first, second) = bank.ram.split_at(BANK_BYTES);
    let mut annex =
        Annex { programs: bank.programs, drums: [[NO_DRUM; 2]; 128], second_bank: [0; BANK_BYTES] };
    annex.second_bank.copy_from_slice(second);
    for drum in &bank.drums {
        annex.drums[usize::from(drum.key)] = [drum.instrument, drum.played_key];
    }
    let mut data: Vec<u8> = bank.instruments.iter().flat_map(iigs_instrument::write).collect();
    data.extend(first);
    super::annex::join(&data, annex.as_bytes())
}
