//! AGI's directories and volume records.

use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::format::compression::{Lzw, Method};

pub const SIGNATURE: [u8; 2] = [0x12, 0x34];
pub const V2_HEADER_BYTES: usize = 5;
pub const V3_HEADER_BYTES: usize = 7;
/// A header and the longest payload.
pub const MAX_RECORD_BYTES: usize = V3_HEADER_BYTES + 0xFFFF;

pub struct Entry {
    pub number: usize,
    pub volume: u8,
    pub offset: usize,
}

/// The sound entries of a version 3 game's combined directory.
pub fn sound_directory(combined: &[u8]) -> Result<&[u8]> {
    ensure!(combined.le16(0)? == 8, "it does not start with the four offsets of an AGI directory");
    combined.rest(combined.le16(6)?)
}

/// The slots that are not empty. Only DOS version 3 games can have a volume 15.
pub fn entries(directory: &[u8], has_volume_15: bool) -> impl Iterator<Item = Entry> {
    directory.chunks_exact(3).take(256).enumerate().filter_map(move |(number, entry)| {
        let volume = entry[0] >> 4;
        let offset = usize::from(entry[0] & 15) << 16 | entry.be16(1).ok()?;
        (entry != [0xFF; 3] && (volume < 15 || has_volume_15)).then_some(Entry {
            number,
            volume,
            offset,
        })
    })
}

/// The resource in the record that `data` starts with.
pub fn record(data: &[u8], header_bytes: usize) -> Result<Vec<u8>> {
    ensure!(data.starts_with(&SIGNATURE), "its directory entry does not point at a record");
    let size = data.le16(3)?;
    let stored = data.le16(header_bytes - 2)?;
    ensure!(
        header_bytes == V2_HEADER_BYTES || data[2] & 0x80 == 0,
        "its directory entry points at a picture"
    );
    let payload = data.span(header_bytes, stored)?;
    if size == stored {
        Ok(payload.to_vec())
    } else {
        Ok(Method::Lzw(Lzw::Agi).unpack(payload, size)?.0)
    }
}

/// Some CoCo 3 games pair `SNDDIR` with 7-byte headers. `read` gives the header at an offset.
pub fn header_bytes_of(read: impl Fn(usize) -> Option<Vec<u8>>) -> usize {
    let next = |&at: &usize| {
        let header = read(at).filter(|header| header.starts_with(&SIGNATURE))?;
        Some(at + V3_HEADER_BYTES + header.le16(5).ok()?)
    };
    if std::iter::successors(Some(0), next).nth(10).is_some() {
        V3_HEADER_BYTES
    } else {
        V2_HEADER_BYTES
    }
}
