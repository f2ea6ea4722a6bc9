//! AdLib's BNK: any number of named instruments, which are offered in pages of 128.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::collection::Collection;
use super::reduction::Instrument;
use crate::error::Result;
use crate::format::bank::adlib;
use crate::format::{Bytes, records, text};

const MAGICS: [[u8; 6]; 3] = [*b"ADLIB-", *b"AMLIB-", *b"ANLIB-"];
const HMI_VERSION: [u8; 2] = [0, 0];

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    version: [u8; 2],
    magic: [u8; 6],
    names_in_use: U16,
    name_count: U16,
    names_offset: U32,
    records_offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct NameEntry {
    record: U16,
    /// In HMI's files, the note that a drum plays.
    is_used: u8,
    name: [u8; 9],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    is_drum: u8,
    rhythm_voice: u8,
    sierras: adlib::Record,
}

pub fn has_magic(data: &[u8]) -> bool {
    data.array(std::mem::offset_of!(Header, magic)).is_ok_and(|magic| MAGICS.contains(&magic))
}

/// Nothing in the header says so, but its entries have notes where a melodic file's
/// have a flag.
fn is_hmis_kit(entries: &[NameEntry]) -> bool {
    let notes = entries.iter().filter(|entry| (2..128).contains(&entry.is_used));
    notes.count() >= super::FEWEST_DRUMS
}

pub fn parse(data: &[u8]) -> Result<Vec<Collection>> {
    let header: Header = data.record(0)?;
    let is_hmis = header.version == HMI_VERSION;
    let names = data.span(
        header.names_offset.get() as usize,
        usize::from(header.name_count) * size_of::<NameEntry>(),
    )?;
    let instrument = |entry: &NameEntry| {
        let at =
            header.records_offset.get() as usize + usize::from(entry.record) * size_of::<Record>();
        let mut patch = data.record::<Record>(at).ok()?.sierras.patch();
        patch.additive ^= is_hmis;
        Some(Instrument {
            name: text(&entry.name),
            patch,
            note: entry.is_used,
            ..Instrument::default()
        })
    };
    let used: Vec<NameEntry> =
        records(names).filter(|entry: &NameEntry| is_hmis || entry.is_used != 0).collect();
    let is_kit = is_hmis && is_hmis_kit(&used);
    let page = |entries: &[NameEntry]| {
        let mut collection = Collection::default();
        let own = if is_kit { &mut collection.drums } else { &mut collection.programs };
        for (number, entry) in (0..).zip(entries).filter(|(_, entry)| !is_kit || entry.is_used != 0)
        {
            match instrument(entry) {
                Some(instrument) => drop(own.insert(number, instrument)),
                None => collection.unread[usize::from(is_kit)].push(number),
            }
        }
        collection
    };
    Ok(used.chunks(128).map(page).collect())
}
