//! The records of `RESOURCE.00n`.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::resource::{ResourceId, split_id};
use crate::error::{Result, error};

use crate::format::compression::{Lzw, Method};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    V0,
    V1,
    V11,
    V32,
}

/// Methods of compression.
const STORED: usize = 0;
const STACPACK: usize = 32;

/// The header of layout V0. The stored size counts the two fields after it.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Sci0Header {
    /// The type in the top 5 bits, and the number in the low 11.
    id: U16,
    stored_bytes: U16,
    unpacked_bytes: U16,
    method: U16,
}

/// The header of layouts V1 and V11. In V1 the stored size counts the two fields after it.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Sci1Header {
    kind: u8,
    number: U16,
    stored_bytes: U16,
    unpacked_bytes: U16,
    method: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Sci32Header {
    kind: u8,
    number: U16,
    stored_bytes: U32,
    unpacked_bytes: U32,
    /// SCI3 leaves garbage here; the sizes say enough.
    method: U16,
}

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub id: ResourceId,
    pub payload_bytes: usize,
    unpacked_bytes: usize,
    method: usize,
    layout: Layout,
}

impl Layout {
    pub fn header_bytes(self) -> usize {
        match self {
            Self::V0 => size_of::<Sci0Header>(),
            Self::V1 | Self::V11 => size_of::<Sci1Header>(),
            Self::V32 => size_of::<Sci32Header>(),
        }
    }

    /// `None` if the header cannot be one of this layout.
    pub fn record(self, header: &[u8]) -> Option<Record> {
        let mut record = self.as_stated(header)?;
        if matches!(self, Self::V0 | Self::V1) {
            record.payload_bytes = record.payload_bytes.checked_sub(2 * size_of::<U16>())?;
        }
        let is_plausible = match record.method {
            STORED => record.payload_bytes == record.unpacked_bytes,
            method => matches!(method, 1..=4 | 18..=20 | STACPACK),
        };
        is_plausible.then_some(record)
    }

    fn as_stated(self, bytes: &[u8]) -> Option<Record> {
        Some(match self {
            Self::V0 => {
                let header = Sci0Header::read_from_bytes(bytes).ok()?;
                Record {
                    id: split_id(header.id.get()),
                    payload_bytes: header.stored_bytes.into(),
                    unpacked_bytes: header.unpacked_bytes.into(),
                    method: header.method.into(),
                    layout: self,
                }
            }
            Self::V1 | Self::V11 => {
                let header = Sci1Header::read_from_bytes(bytes).ok()?;
                Record {
                    id: (header.kind & 0x7F, header.number.get()),
                    payload_bytes: header.stored_bytes.into(),
                    unpacked_bytes: header.unpacked_bytes.into(),
                    method: header.method.into(),
                    layout: self,
                }
            }
            Self::V32 => {
                let header = Sci32Header::read_from_bytes(bytes).ok()?;
                Record {
                    id: (header.kind & 0x7F, header.number.get()),
                    payload_bytes: header.stored_bytes.get() as usize,
                    unpacked_bytes: header.unpacked_bytes.get() as usize,
                    method: if header.stored_bytes == header.unpacked_bytes {
                        STORED
                    } else {
                        STACPACK
                    },
                    layout: self,
                }
            }
        })
    }
}

impl Record {
    pub fn is_imploded(&self) -> bool {
        matches!(self.method, 18..=20)
    }

    pub fn unpack(&self, payload: Vec<u8>) -> Result<Vec<u8>> {
        // Methods 1 and 2 changed their meaning while V0 was in use, so the data must decide.
        let candidates: &[Method] = match (self.method, self.layout) {
            (STORED, _) => return Ok(payload),
            (1, Layout::V0) => &[Method::Lzw(Lzw::Sci0), Method::Huffman],
            (2, Layout::V0) => &[Method::Lzw(Lzw::Sci1), Method::Huffman],
            (1, _) => &[Method::Huffman],
            (2, _) => &[Method::Lzw(Lzw::Sci1)],
            (18..=20, _) => &[Method::Dcl],
            (STACPACK, _) => &[Method::Lzs],
            (method, _) => {
                return Err(error!(Unsupported, "compression method {method} is for graphics"));
            }
        };
        let attempt = |method: &Method| match method.unpack(&payload, self.unpacked_bytes)? {
            (_, spare @ 5..) if candidates.len() > 1 => {
                Err(error!(Malformed, "{spare} packed bytes are left over"))
            }
            (data, _) => Ok(data),
        };
        attempt(&candidates[0])
            .or_else(|first| candidates.get(1).and_then(|other| attempt(other).ok()).ok_or(first))
    }
}
