//! SCI's Huffman coding: a small tree, with an escape for the rarer bytes.

use super::bits::Bits;
use super::output::Output;
use crate::error::Result;
use crate::format::Bytes;

pub(super) fn unpack(bits: &mut Bits, out: &mut Output) -> Result<()> {
    let count = bits.take(8)?;
    let end_symbol = bits.take(8)?;
    let nodes = bits.data.span(2, 2 * count)?;
    bits.position += 16 * count;
    let mut node = 0;
    while !out.is_full() {
        let [value, links] = nodes.array(2 * node)?.map(usize::from);
        if links == 0 {
            out.push(value);
            node = 0;
        } else if bits.take(1)? == 0 {
            node += links >> 4;
        } else if links & 15 != 0 {
            node += links & 15;
        } else {
            match bits.take(8)? {
                byte if byte == end_symbol => break,
                byte => out.push(byte),
            }
            node = 0;
        }
    }
    Ok(())
}
