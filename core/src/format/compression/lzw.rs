//! Sierra's three kinds of LZW.

use super::bits::Bits;
use super::output::Output;
use crate::error::{Result, error};

const RESET: usize = 256;
const END: usize = 257;
const FIRST_ENTRY: usize = 258;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lzw {
    /// Low bit first; up to 12 bits.
    Sci0,
    /// High bit first, and the width grows one code early.
    Sci1,
    /// Low bit first; up to 11 bits.
    Agi,
}

pub(super) fn unpack(variant: Lzw, bits: &mut Bits, out: &mut Output) -> Result<()> {
    let widest = if variant == Lzw::Agi { 11 } else { 12 };
    // An entry is always a stretch of the output: a code's bytes and the one that follows.
    let mut entries: Vec<(usize, usize)> = Vec::new();
    while !out.is_full() {
        let highest = END + entries.len() + usize::from(variant == Lzw::Sci1);
        let start = out.data.len();
        match bits.take((highest.ilog2() as usize + 1).min(widest))? {
            RESET => {
                entries.clear();
                continue;
            }
            END => break,
            byte @ ..RESET => out.push(byte),
            code => {
                let entry = entries.get(code - FIRST_ENTRY);
                let &(from, length) = entry.ok_or_else(|| {
                    error!(Malformed, "LZW code {code} is used before it is defined")
                })?;
                out.copy(start - from, length)?;
            }
        }
        if FIRST_ENTRY + entries.len() < 1 << widest {
            entries.push((start, out.data.len() - start + 1));
        }
    }
    Ok(())
}
