//! The chunks that WAVE files, SoundFonts and RMID files are made of.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes};

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct ChunkHeader {
    pub tag: [u8; 4],
    bytes: U32,
}

/// How a file opens, and a `LIST` within it. More chunks follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct FormHeader {
    pub chunk: ChunkHeader,
    pub form: [u8; 4],
}

impl ChunkHeader {
    pub fn bytes(&self) -> usize {
        self.bytes.get() as usize
    }

    /// A chunk of odd length is followed by a byte that it does not count.
    pub fn padded_bytes(&self) -> usize {
        self.bytes().next_multiple_of(2)
    }
}

pub fn has_form(data: &[u8], form: &[u8; 4]) -> bool {
    FormHeader::read_from_prefix(data)
        .is_ok_and(|(header, _)| header.chunk.tag == *b"RIFF" && header.form == *form)
}
