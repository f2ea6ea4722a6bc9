//! Stac's LZS, as SCI2 and later use it.

use super::bits::Bits;
use super::output::Output;
use crate::error::Result;

pub(super) fn unpack(bits: &mut Bits, out: &mut Output) -> Result<()> {
    while !out.is_full() {
        if bits.take(1)? == 0 {
            out.push(bits.take(8)?);
            continue;
        }
        let near = bits.take(1)? == 1;
        let distance = bits.take(if near { 7 } else { 11 })?;
        if near && distance == 0 {
            break;
        }
        // A field of all ones says that another follows.
        let mut length = 2;
        for width in [2, 2].into_iter().chain(std::iter::repeat(4)) {
            let field = bits.take(width)?;
            length += field;
            if field != (1 << width) - 1 {
                break;
            }
        }
        out.copy(distance, length)?;
    }
    Ok(())
}
