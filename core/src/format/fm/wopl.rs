//! OPL3BankEditor's WOPL, which is any number of banks, and OPLI, which is one instrument.

use std::collections::BTreeMap;

use zerocopy::big_endian::{I16, U16};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, little_endian};

use super::collection::Collection;
use super::reduction::{Instrument, Reduction, Registers, connection};
use crate::error::{Result, ensure, error};
use crate::format::{Bytes, text, text_field};
use crate::model::bank::fm::FmPatch;

pub const BANK_MAGIC: [u8; 11] = *b"WOPL3-BANK\0";
pub const INSTRUMENT_MAGIC: [u8; 11] = *b"WOPL3-INST\0";
const LATEST_VERSION: u16 = 3;
/// The bits of a record's flags.
const FOUR_OPERATORS: u8 = 1;
const TWO_VOICES: u8 = 2;
const BLANK: u8 = 4;
const RHYTHM_VOICE: u8 = 0x38;
const FIXED_NOTE: u8 = 0x40;

/// From version 2 a [`BankTitle`] for each bank follows. Then come 128 records for each.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct BankHeader {
    magic: [u8; 11],
    version: little_endian::U16,
    melodic_banks: U16,
    drum_banks: U16,
    /// Bit 0 is deep tremolo, and bit 1 deep vibrato: register BDh's, in reverse.
    depths: u8,
    volume_model: u8,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct BankTitle {
    name: [u8; 32],
    /// Controller 32, or a kit's program; and then controller 0.
    select: [u8; 2],
}

/// In version 3 of a bank, its [`Durations`] follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    name: [u8; 32],
    note_offsets: [I16; 2],
    velocity_offset: i8,
    second_detuning: i8,
    drum_note: u8,
    flags: u8,
    connections: [u8; 2],
    /// For each pair, the carrier and then the modulator.
    pairs: [[Registers; 2]; 2],
}

/// How long it sounds. Players choose voices by this.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Durations {
    pub held_ms: U16,
    pub released_ms: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct InstrumentFile {
    magic: [u8; 11],
    version: little_endian::U16,
    is_drum: u8,
    record: Record,
}

impl Record {
    fn instrument(&self) -> Instrument {
        let [[carrier, modulator], [second_carrier, second_modulator]] = self.pairs;
        let has_two_voices = self.flags & TWO_VOICES != 0;
        let kept = if self.flags & FOUR_OPERATORS != 0 && !has_two_voices {
            Instrument::of_four(
                [modulator, carrier, second_modulator, second_carrier],
                self.connections,
            )
        } else {
            Instrument::of_pair([modulator, carrier], self.connections[0])
        };
        let kept = kept
            .reduced_if(has_two_voices, Reduction::TwoVoices)
            .shifted(self.note_offsets[0].get().into());
        Instrument { name: text(&self.name), note: self.drum_note, ..kept }
    }

    fn program(&self) -> Instrument {
        self.instrument().reduced_if(self.flags & FIXED_NOTE != 0, Reduction::FixedNote)
    }

    /// Its rhythm voices count from 1 for the bass drum.
    fn drum(&self) -> Instrument {
        self.instrument().on_rhythm_voice(5 + ((self.flags & RHYTHM_VOICE) >> 3))
    }
}

pub fn parse_instrument(data: &[u8], file_name: &str) -> Result<Collection> {
    let file: InstrumentFile =
        data.record(0).map_err(|cause| cause.within("this OPLI file is cut short"))?;
    Ok(Collection::of_one(file.record.program(), file_name))
}

/// Each bank has the kit of its own number, or else the first.
pub fn parse_bank(data: &[u8]) -> Result<Vec<Collection>> {
    let header: BankHeader = data.record(0)?;
    let version = header.version.get();
    if version > LATEST_VERSION {
        return Err(error!(
            Unsupported,
            "it is WOPL version {version}, and {LATEST_VERSION} is the latest known"
        ));
    }
    let [melodic, drums] = [header.melodic_banks, header.drum_banks].map(usize::from);
    let title_bytes = if version >= 2 { size_of::<BankTitle>() } else { 0 };
    let record_bytes = size_of::<Record>() + if version >= 3 { size_of::<Durations>() } else { 0 };
    let start = size_of::<BankHeader>() + (melodic + drums) * title_bytes;
    let whole = start + (melodic + drums) * 128 * record_bytes;
    ensure!(
        data.len() >= whole,
        "its {} WOPL banks need {whole} bytes, and it is cut short at {}",
        melodic + drums,
        data.len()
    );

    let read = |bank: usize, convert: fn(&Record) -> Instrument| -> BTreeMap<u8, Instrument> {
        let at = |number: u8| start + (128 * bank + usize::from(number)) * record_bytes;
        let records =
            (0..128).filter_map(|number| Some((number, data.record::<Record>(at(number)).ok()?)));
        let used = records.filter(|(_, record)| record.flags & BLANK == 0);
        used.map(|(number, record)| (number, convert(&record))).collect()
    };
    let select = |bank: usize| {
        let title = data.record::<BankTitle>(size_of::<BankHeader>() + bank * title_bytes).ok();
        title.filter(|_| title_bytes > 0).map(|title| title.select)
    };
    let collection = |bank: usize| {
        let kit = [bank, 0].into_iter().find(|&kit| kit < drums);
        Collection {
            programs: if bank < melodic { read(bank, Record::program) } else { BTreeMap::new() },
            drums: kit.map_or_else(BTreeMap::new, |kit| read(melodic + kit, Record::drum)),
            depths: header.depths.reverse_bits() & 0xC0,
            select: select(bank).filter(|_| bank < melodic).map(|[fine, coarse]| [coarse, fine]),
            // XG's kits of effects have the same programs again, in another bank.
            kit_program: select(melodic + bank)
                .filter(|&[_, coarse]| bank < drums && coarse == 0)
                .map(|[program, _]| program),
            ..Collection::default()
        }
    };
    Ok((0..melodic.max(drums)).map(collection).collect())
}

/// An instrument that is to be written.
pub struct Entry {
    pub name: String,
    pub patch: FmPatch,
    pub drum_note: u8,
    pub durations: Durations,
}

/// `entries` are 128 programs and then 128 drum keys.
pub fn write_bank(entries: impl Iterator<Item = Option<Entry>>, depths: u8) -> Vec<u8> {
    let header = BankHeader {
        magic: BANK_MAGIC,
        version: LATEST_VERSION.into(),
        melodic_banks: 1.into(),
        drum_banks: 1.into(),
        depths: depths.reverse_bits(),
        volume_model: 0,
    };
    let mut data = [header.as_bytes(), <[BankTitle; 2]>::new_zeroed().as_bytes()].concat();
    for entry in entries {
        let mut record = Record { flags: BLANK, ..Record::new_zeroed() };
        if let Some(Entry { name, patch, drum_note, .. }) = &entry {
            let [modulator, carrier] = patch.operators.map(Registers::of);
            record.name = text_field(name);
            record.note_offsets[0] = i16::from(patch.key_shift).into();
            record.drum_note = *drum_note;
            record.flags = 0;
            record.connections[0] = connection(patch);
            record.pairs[0] = [carrier, modulator];
        }
        data.extend(record.as_bytes());
        data.extend(entry.map(|entry| entry.durations).unwrap_or_default().as_bytes());
    }
    data
}
