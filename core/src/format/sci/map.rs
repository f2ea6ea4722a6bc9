//! `RESOURCE.MAP` in its six layouts.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::resource::{ResourceId, split_id};
use super::volume::Layout as Volume;
use crate::error::{Result, ensure};
use crate::format::{Bytes, le24, records};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// Flat, with the volume in 6 or in 4 bits, or in 7-byte entries.
    F6,
    F4,
    F7,
    /// A directory of types, with entries of 6 or 5 bytes, or with plain 32-bit offsets.
    D6,
    D5,
    D32,
}

/// The layouts that occur together. Among equals, the earlier is preferred.
pub const PAIRINGS: [(Layout, Volume); 8] = [
    (Layout::F6, Volume::V0),
    (Layout::F4, Volume::V0),
    (Layout::F7, Volume::V1),
    (Layout::D6, Volume::V1),
    (Layout::D6, Volume::V11),
    (Layout::D5, Volume::V11),
    (Layout::D6, Volume::V32),
    (Layout::D32, Volume::V32),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub id: ResourceId,
    pub volume: u16,
    pub offset: usize,
}

/// A location has the volume in its top bits and the offset in the rest. This one ends a flat map.
const LAST_LOCATION: u32 = u32::MAX;
const LAST_KIND: u8 = 0xFF;
const MOST_KINDS: usize = 64;

/// An entry of F6 and F4.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct FlatEntry {
    id: U16,
    location: U32,
}

/// An entry of F7.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct WideFlatEntry {
    kind: u8,
    number: U16,
    location: U32,
}

/// Where the table of one type starts. The next one says where it ends.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct DirectoryEntry {
    kind: u8,
    offset: U16,
}

/// An entry of a table in D6 and D32.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct TableEntry {
    number: U16,
    location: U32,
}

/// An entry of a table in D5.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ShortTableEntry {
    number: U16,
    offset_words: [u8; 3],
}

impl Layout {
    /// The entries, with the preferred copy of a resource first.
    pub fn entries(self, map: &[u8]) -> Result<Vec<Entry>> {
        let narrow = |FlatEntry { id, location }| (split_id(id.get()), location.get());
        let wide = |WideFlatEntry { kind, number, location }| {
            ((kind & 0x7F, number.get()), location.get())
        };
        match self {
            Self::F6 | Self::F4 => Ok(self.flat(records(map).map(narrow))),
            Self::F7 => Ok(self.flat(records(map).map(wide))),
            Self::D6 | Self::D5 | Self::D32 => self.directory(map),
        }
    }

    fn flat(self, entries: impl Iterator<Item = (ResourceId, u32)>) -> Vec<Entry> {
        let used =
            entries.take(limits::FILES).take_while(|&(_, location)| location != LAST_LOCATION);
        used.map(|(id, location)| self.locate(id, location as usize)).collect()
    }

    fn directory(self, map: &[u8]) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for at in (0..).step_by(size_of::<DirectoryEntry>()).take(MOST_KINDS) {
            if map.byte(at)? == LAST_KIND {
                entries.reverse();
                return Ok(entries);
            }
            let [DirectoryEntry { kind, offset: start }, DirectoryEntry { offset: end, .. }] =
                map.record(at)?;
            ensure!(start <= end, "the table of type {kind:02X}h ends before it starts");
            let table = map.rest(start.into())?;
            let table = &table[..table.len().min((end - start).into())];

            let mut add = |number: U16, location| {
                entries.push(self.locate((kind & 0x7F, number.get()), location))
            };
            if self == Self::D5 {
                for ShortTableEntry { number, offset_words } in records(table) {
                    add(number, 2 * le24(offset_words));
                }
            } else {
                for TableEntry { number, location } in records(table) {
                    add(number, location.get() as usize);
                }
            }
        }
        Ok(Vec::new())
    }

    fn locate(self, id: ResourceId, location: usize) -> Entry {
        let offset_bits = match self {
            Self::F6 => 26,
            Self::F4 | Self::F7 | Self::D6 => 28,
            Self::D5 | Self::D32 => return Entry { id, volume: 0, offset: location },
        };
        Entry {
            id,
            volume: (location >> offset_bits) as u16,
            offset: location % (1 << offset_bits),
        }
    }
}
