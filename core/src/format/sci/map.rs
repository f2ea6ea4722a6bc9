//! `RESOURCE.MAP` in its six layouts.

use super::ResourceId;
use super::volume::Layout as Volume;
use crate::error::{Result, ensure};
use crate::format::Bytes;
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

impl Layout {
    /// The entries, with the preferred copy of a resource first.
    pub fn entries(self, map: &[u8]) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if matches!(self, Self::F6 | Self::F4 | Self::F7) {
            for entry in map.chunks_exact(if self == Self::F7 { 7 } else { 6 }).take(limits::FILES)
            {
                let location = entry.le32(entry.len() - 4)?;
                if location == 0xFFFF_FFFF {
                    break;
                }
                let id = match self {
                    Self::F7 => (entry[0] & 0x7F, entry.le16(1)? as u16),
                    _ => split_id(entry.le16(0)?),
                };
                entries.push(self.locate(id, location));
            }
            return Ok(entries);
        }
        for at in (0..).step_by(3).take(64) {
            let kind = map.byte(at)?;
            if kind == 0xFF {
                entries.reverse();
                return Ok(entries);
            }
            let start = map.le16(at + 1)?;
            let end = map.le16(at + 4)?;
            ensure!(start <= end, "the table of type {kind:02X}h ends before it starts");
            let table = map.rest(start)?;
            for entry in table[..table.len().min(end - start)].chunks_exact(if self == Self::D5 {
                5
            } else {
                6
            }) {
                let location = if self == Self::D5 { 2 * entry.le24(2)? } else { entry.le32(2)? };
                entries.push(self.locate((kind & 0x7F, entry.le16(0)? as u16), location));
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

/// The type in the top 5 bits of a word, and the number in the low 11.
pub fn split_id(word: usize) -> ResourceId {
    ((word >> 11) as u8, (word & 0x7FF) as u16)
}
