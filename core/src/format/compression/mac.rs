//! The packing of sounds and patches in the resource forks of Macintosh SCI1.1 games.

use super::output::Output;
use crate::error::{Result, error};
use crate::format::Bytes;

/// The resource ends in its unpacked size, which is 0 if it is stored as it is.
pub fn unpack_mac(resource: &[u8]) -> Result<Vec<u8>> {
    let end = resource.len().saturating_sub(4);
    let packed = &resource[..end];
    let size = resource.be32(end)?;
    if size == 0 {
        return Ok(packed.to_vec());
    }
    let mut out = Output::new(size)?;
    let mut at = 0;
    while !out.is_full() {
        let field = |i| packed.byte(at + i).map(usize::from);
        let (command_bytes, literals, length, distance) = match field(0)? {
            c @ ..0x80 => {
                (2, field(1)? >> 3 & 3, 3 + (field(1)? & 7), 1 + c + 128 * (field(1)? >> 5))
            }
            c @ 0x80..0xC0 => {
                let p = field(1)?;
                let q = field(2)?;
                (3, q & 3, 3 + (p & 31), 1 + (c & 63) + 64 * (p >> 5) + 512 * (q >> 2))
            }
            c @ 0xC0..=0xCF => (1, 4 * (1 + (c & 15)), 0, 0),
            c @ 0xD1..=0xD3 => (1, c & 3, 0, 0),
            0xFF => break,
            c => {
                return Err(error!(
                    Malformed,
                    "byte {c:02X}h at offset {at} is no packing command"
                ));
            }
        };
        for &byte in packed.span(at + command_bytes, literals)?.iter() {
            out.push(byte.into());
        }
        at += command_bytes + literals;
        if length > 0 {
            out.copy(distance, length)?;
        }
    }
    out.finish()
}
