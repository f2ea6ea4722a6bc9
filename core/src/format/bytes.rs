//! Reading fields with bounds checked.

use zerocopy::FromBytes;
use zerocopy::{Immutable, IntoBytes};

use crate::error::{Result, error};

pub trait Bytes {
    fn span(&self, at: usize, length: usize) -> Result<&[u8]>;

    fn rest(&self, at: usize) -> Result<&[u8]>;

    fn array<const N: usize>(&self, at: usize) -> Result<[u8; N]> {
        let span = self.span(at, N)?;
        Ok(std::array::from_fn(|i| span[i]))
    }

    /// The record at an offset. Its type states the layout, for reading and for writing.
    fn record<T: FromBytes>(&self, at: usize) -> Result<T> {
        let bytes = self.span(at, size_of::<T>())?;
        T::read_from_bytes(bytes).map_err(|_| error!(Malformed, "a record is cut short"))
    }

    fn byte(&self, at: usize) -> Result<u8> {
        Ok(self.array::<1>(at)?[0])
    }

    fn le16(&self, at: usize) -> Result<usize> {
        Ok(u16::from_le_bytes(self.array(at)?).into())
    }

    fn be16(&self, at: usize) -> Result<usize> {
        Ok(u16::from_be_bytes(self.array(at)?).into())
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

/// Records of one layout, end to end. A partial one at the end is left out.
pub fn records<T: FromBytes>(data: &[u8]) -> impl DoubleEndedIterator<Item = T> + Clone {
    data.chunks_exact(size_of::<T>()).filter_map(|bytes| T::read_from_bytes(bytes).ok())
}

/// A little-endian field of three bytes.
pub fn le24([low, middle, high]: [u8; 3]) -> usize {
    u32::from_le_bytes([low, middle, high, 0]) as usize
}

/// A name from a fixed-width field. Anything but printable ASCII becomes a question mark.
pub fn text(field: &[u8]) -> String {
    let shown = |&byte: &u8| if (0x20..0x7F).contains(&byte) { char::from(byte) } else { '?' };
    field.iter().take_while(|&&byte| byte != 0).map(shown).collect::<String>().trim().to_owned()
}

/// A name for a fixed-width field, cut so that a zero always ends it.
pub fn text_field<const N: usize>(name: &str) -> [u8; N] {
    let mut field = [0; N];
    for (byte, letter) in field[..N - 1].iter_mut().zip(name.chars()) {
        *byte = if letter.is_ascii() { letter as u8 } else { b'?' };
    }
    field
}

/// Writes a record where one has been read.
pub fn put<T: IntoBytes + Immutable>(data: &mut [u8], at: usize, record: &T) {
    data[at..][..size_of::<T>()].copy_from_slice(record.as_bytes());
}
