//! The compression methods of AGI and SCI resources. Each stops at the unpacked size.

mod bits;
mod dcl;
mod huffman;
mod lzs;
mod lzw;
mod mac;
mod output;
#[cfg(test)]
mod tests;

pub use lzw::Lzw;
pub use mac::unpack_mac;

use bits::Bits;
use output::Output;

use crate::error::Result;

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
