//! AGI's directories and volume records.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure};
use crate::format::compression::{Lzw, Method};
use crate::format::{Bytes, records};

pub const SIGNATURE: [u8; 2] = [0x12, 0x34];

pub const PACKED_HEADER_BYTES: usize = size_of::<PackedHeader>();
/// A header and the longest payload.
pub const MAX_RECORD_BYTES: usize = PACKED_HEADER_BYTES + 0xFFFF;

/// How version 3 opens its one directory file: with where each part of it starts.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct CombinedHeader {
    logics: U16,
    pictures: U16,
    views: U16,
    sounds: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct PlainHeader {
    signature: [u8; 2],
    /// In version 3, bit 7 marks a picture.
    volume: u8,
    bytes: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct PackedHeader {
    plain: PlainHeader,
    /// The same as the plain length where nothing is packed.
    stored_bytes: U16,
}

pub struct Entry {
    pub number: usize,
    pub volume: u8,
    pub offset: usize,
}

/// Only DOS version 3 games can have a volume 15. Elsewhere that marks an empty slot.
#[derive(Clone, Copy)]
pub enum LastVolume {
    Fourteen = 14,
    Fifteen = 15,
}

/// The sound entries of a version 3 game's combined directory.
pub fn sound_directory(combined: &[u8]) -> Result<&[u8]> {
    let header: CombinedHeader = combined.record(0)?;
    ensure!(
        usize::from(header.logics) == size_of::<CombinedHeader>(),
        "it does not start with the four offsets of an AGI directory"
    );
    combined.rest(header.sounds.into())
}

/// A directory has three bytes for each resource, which are all FFh if there is none.
pub fn used_slots(directory: &[u8]) -> impl Iterator<Item = (usize, [u8; 3])> {
    records(directory).take(256).enumerate().filter(|(_, slot)| *slot != [0xFF; 3])
}

/// A slot is big-endian: the volume in 4 bits, and the offset in 20.
pub fn entries(directory: &[u8], last_volume: LastVolume) -> impl Iterator<Item = Entry> {
    let entry = |(number, [high, middle, low]): (usize, [u8; 3])| Entry {
        number,
        volume: high >> 4,
        offset: u32::from_be_bytes([0, high & 15, middle, low]) as usize,
    };
    used_slots(directory).map(entry).filter(move |entry| entry.volume <= last_volume as u8)
}

#[derive(Clone, Copy)]
pub enum RecordLayout {
    /// Version 2.
    Plain,
    /// Version 3.
    Packed,
}

impl RecordLayout {
    /// Some CoCo 3 games pair `SNDDIR` with packed records, so the first few of a volume are
    /// followed to see. `read` gives the header at an offset.
    pub fn detect(read: impl Fn(usize) -> Option<Vec<u8>>) -> Self {
        let next = |&at: &usize| {
            let header: PackedHeader = read(at)?.record(0).ok()?;
            let end = at + PACKED_HEADER_BYTES + usize::from(header.stored_bytes);
            (header.plain.signature == SIGNATURE).then_some(end)
        };
        let chains = std::iter::successors(Some(0), next).nth(10).is_some();
        if chains { Self::Packed } else { Self::Plain }
    }

    /// The resource in the record that `data` starts with.
    pub fn resource(self, data: &[u8]) -> Result<Vec<u8>> {
        ensure!(data.starts_with(&SIGNATURE), "its directory entry does not point at a record");
        if let Self::Plain = self {
            let header: PlainHeader = data.record(0)?;
            return Ok(data.span(size_of::<PlainHeader>(), header.bytes.into())?.to_vec());
        }

        let PackedHeader { plain, stored_bytes } = data.record(0)?;
        ensure!(plain.volume & 0x80 == 0, "its directory entry points at a picture");
        let payload = data.span(PACKED_HEADER_BYTES, stored_bytes.into())?;
        if stored_bytes == plain.bytes {
            return Ok(payload.to_vec());
        }
        Ok(Method::Lzw(Lzw::Agi).unpack(payload, plain.bytes.into())?.0)
    }
}
