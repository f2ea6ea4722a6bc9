//! Reading fields with bounds checked.

use crate::error::{Result, error};

pub trait Bytes {
    fn span(&self, at: usize, length: usize) -> Result<&[u8]>;

    fn rest(&self, at: usize) -> Result<&[u8]>;

    fn array<const N: usize>(&self, at: usize) -> Result<[u8; N]> {
        let span = self.span(at, N)?;
        Ok(std::array::from_fn(|i| span[i]))
    }

    fn byte(&self, at: usize) -> Result<u8> {
        Ok(self.array::<1>(at)?[0])
    }

    fn le16(&self, at: usize) -> Result<usize> {
        Ok(u16::from_le_bytes(self.array(at)?).into())
    }

    fn le24(&self, at: usize) -> Result<usize> {
        Ok(self.le16(at)? | usize::from(self.byte(at + 2)?) << 16)
    }

    fn le32(&self, at: usize) -> Result<usize> {
        Ok(u32::from_le_bytes(self.array(at)?) as usize)
    }

    fn be16(&self, at: usize) -> Result<usize> {
        Ok(u16::from_be_bytes(self.array(at)?).into())
    }

    fn be16_signed(&self, at: usize) -> Result<i16> {
        Ok(i16::from_be_bytes(self.array(at)?))
    }

    fn be32(&self, at: usize) -> Result<usize> {
        Ok(u32::from_be_bytes(self.array(at)?) as usize)
    }
}

impl Bytes for [u8] {
    fn span(&self, at: usize, length: usize) -> Result<&[u8]> {
        let span = self.get(at..).and_then(|rest| rest.get(..length));
        span.ok_or_else(|| {
            error!(
                Malformed,
                "the data ends at byte {}, short of {length} bytes at offset {at}",
                self.len()
            )
        })
    }

    fn rest(&self, at: usize) -> Result<&[u8]> {
        self.span(at, self.len().saturating_sub(at))
    }
}

/// A name from a fixed-width field. Anything but printable ASCII becomes a question mark.
pub fn text(field: &[u8]) -> String {
    let shown = |&byte: &u8| if (0x20..0x7F).contains(&byte) { char::from(byte) } else { '?' };
    field.iter().take_while(|&&byte| byte != 0).map(shown).collect::<String>().trim().to_owned()
}
