//! Packed data, read as fields of bits.

use crate::error::{Result, ensure};

pub struct Bits<'a> {
    pub data: &'a [u8],
    pub position: usize,
    pub high_first: bool,
}

impl Bits<'_> {
    /// A field of up to 16 bits.
    pub fn take(&mut self, count: usize) -> Result<usize> {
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
