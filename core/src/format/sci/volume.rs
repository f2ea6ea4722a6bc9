//! The records of `RESOURCE.00n`.

use super::ResourceId;
use super::map::split_id;
use crate::error::{Result, error};
use crate::format::Bytes;
use crate::format::compression::{Lzw, Method};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    V0,
    V1,
    V11,
    V32,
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
            Self::V0 => 8,
            Self::V1 | Self::V11 => 9,
            Self::V32 => 13,
        }
    }

    /// `None` if the header cannot be one of this layout.
    pub fn record(self, header: &[u8]) -> Option<Record> {
        let read = || -> Result<_> {
            let id = (header.byte(0)? & 0x7F, header.le16(1)? as u16);
            Ok(match self {
                Self::V0 => {
                    (split_id(header.le16(0)?), header.le16(2)?, header.le16(4)?, header.le16(6)?)
                }
                Self::V1 | Self::V11 => (id, header.le16(3)?, header.le16(5)?, header.le16(7)?),
                // SCI3 leaves garbage in the method field; the sizes say enough.
                Self::V32 => (
                    id,
                    header.le32(3)?,
                    header.le32(7)?,
                    32 * usize::from(header.le32(3)? != header.le32(7)?),
                ),
            })
        };
        let (id, stored, unpacked_bytes, method) = read().ok()?;
        let payload_bytes =
            stored.checked_sub(if matches!(self, Self::V0 | Self::V1) { 4 } else { 0 })?;
        let plausible = if method == 0 {
            payload_bytes == unpacked_bytes
        } else {
            matches!(method, 1..=4 | 18..=20 | 32)
        };
        plausible.then_some(Record { id, payload_bytes, unpacked_bytes, method, layout: self })
    }
}

impl Record {
    pub fn is_imploded(&self) -> bool {
        matches!(self.method, 18..=20)
    }

    pub fn unpack(&self, payload: Vec<u8>) -> Result<Vec<u8>> {
        // Methods 1 and 2 changed their meaning while V0 was in use, so the data must decide.
        let candidates: &[Method] = match (self.method, self.layout) {
            (0, _) => return Ok(payload),
            (1, Layout::V0) => &[Method::Lzw(Lzw::Sci0), Method::Huffman],
            (2, Layout::V0) => &[Method::Lzw(Lzw::Sci1), Method::Huffman],
            (1, _) => &[Method::Huffman],
            (2, _) => &[Method::Lzw(Lzw::Sci1)],
            (18..=20, _) => &[Method::Dcl],
            (32, _) => &[Method::Lzs],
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
