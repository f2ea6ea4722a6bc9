//! What Sierra's formats have no room for, such as a kit or a note offset, follows their bytes.
//!
//! Only Live rules use it, and it is left out of every file that is written for a game.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes};

const MAGIC: [u8; 8] = *b"Halfdome";

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Footer {
    annex_bytes: U32,
    magic: [u8; 8],
}

/// Sierra's bytes, and the annex, which is empty in a game's bank.
pub fn split(data: &[u8]) -> (&[u8], &[u8]) {
    let found = Footer::read_from_suffix(data).ok().filter(|(_, footer)| footer.magic == MAGIC);
    let parts = found.and_then(|(rest, footer)| {
        let start = rest.len().checked_sub(footer.annex_bytes.get() as usize)?;
        Some(rest.split_at(start))
    });
    parts.unwrap_or((data, &[]))
}

pub fn join(body: &[u8], annex: &[u8]) -> Vec<u8> {
    if annex.is_empty() {
        return body.into();
    }
    let footer = Footer { annex_bytes: (annex.len() as u32).into(), magic: MAGIC };
    [body, annex, footer.as_bytes()].concat()
}
