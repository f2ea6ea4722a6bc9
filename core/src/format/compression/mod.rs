//! The compression methods of AGI and SCI resources. Each stops at the unpacked size.

mod dcl;
mod huffman;
mod lzs;
mod lzw;
mod mac;
#[cfg(test)]
mod tests;

pub use lzw::Lzw;
pub use mac::unpack_mac;

use crate::error::{Result, ensure, error};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Lzw(Lzw),
    Huffman,
    Dcl,
    Lzs,
}

impl Method {
    /// Returns the data, and how many bytes of `packed` were left over.
    pub fn unpack(self, packed: &[u8], size: usize) -> Result<(Vec<u8>, usize)> {
        let high_first = matches!(self, Self::Lzw(Lzw::Sci1) | Self::Huffman | Self::Lzs);
        let mut bits = Bits { data: packed, position: 0, high_first };
        let mut out = Output::new(size)?;
        match self {
            Self::Lzw(variant) => lzw::unpack(variant, &mut bits, &mut out),
            Self::Huffman => huffman::unpack(&mut bits, &mut out),
            Self::Dcl => dcl::unpack(&mut bits, &mut out),
            Self::Lzs => lzs::unpack(&mut bits, &mut out),
        }?;
        Ok((out.finish()?, packed.len() - bits.position.div_ceil(8)))
    }
}

struct Bits<'a> {
    data: &'a [u8],
    position: usize,
    high_first: bool,
}

impl Bits<'_> {
    /// A field of up to 16 bits.
    fn take(&mut self, count: usize) -> Result<usize> {
        let at = self.position / 8;
        let skip = self.position % 8;
        self.position += count;
        ensure!(
            self.position <= 8 * self.data.len(),
            "the packed data ends early, at byte {}",
            self.data.len()
        );
        let window = std::array::from_fn(|i| self.data.get(at + i).copied().unwrap_or(0));
        let shifted = match self.high_first {
            true => u64::from(u32::from_be_bytes(window)) >> (32 - skip - count),
            false => u64::from(u32::from_le_bytes(window)) >> skip,
        };
        Ok(shifted as usize & ((1 << count) - 1))
    }
}

struct Output {
    data: Vec<u8>,
    size: usize,
}

impl Output {
    fn new(size: usize) -> Result<Self> {
        limits::check(size, limits::RESOURCE_BYTES, "unpacked bytes")?;
        Ok(Self { data: Vec::new(), size })
    }

    fn is_full(&self) -> bool {
        self.data.len() >= self.size
    }

    fn push(&mut self, byte: usize) {
        if !self.is_full() {
            self.data.push(byte as u8);
        }
    }

    /// Goes byte by byte, since a copy may overlap what it produces.
    fn copy(&mut self, distance: usize, length: usize) -> Result<()> {
        let start = self.data.len().checked_sub(distance).filter(|_| distance > 0);
        let start = start.ok_or_else(|| {
            error!(
                Malformed,
                "a copy at unpacked byte {} reaches before the start",
                self.data.len()
            )
        })?;
        for at in start..start + length.min(self.size - self.data.len()) {
            self.data.push(self.data[at]);
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<u8>> {
        ensure!(self.is_full(), "it unpacks to {} bytes instead of {}", self.data.len(), self.size);
        Ok(self.data)
    }
}
