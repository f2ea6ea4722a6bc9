//! Other people's FM banks, brought into the form of Sierra's.

mod bnk;
mod collection;
mod miles;
mod op2;
mod reduction;
pub mod sbi;
pub mod wopl;

pub use collection::{Collection, listed};

use crate::error::Result;

/// A kit has dozens of drums, and a melodic bank may have stray bytes in a few records.
const FEWEST_DRUMS: usize = 8;

/// The banks in a file, or `None` if it is of none of these formats. `name` is the file's own, for
/// an instrument that has none.
pub fn parse(data: &[u8], name: &str) -> Option<Result<Vec<Collection>>> {
    let one = |collection: Result<Collection>| collection.map(|only| vec![only]);
    Some(match data {
        [b'S', b'B', b'I', 0x1A | 0x1D, ..] => one(sbi::parse_instrument(data, name)),
        _ if data.starts_with(&sbi::BANK_MAGIC) => one(sbi::parse_bank(data)),
        _ if data.starts_with(&op2::MAGIC) => one(op2::parse(data)),
        _ if data.starts_with(&wopl::BANK_MAGIC) => wopl::parse_bank(data),
        _ if data.starts_with(&wopl::INSTRUMENT_MAGIC) => one(wopl::parse_instrument(data, name)),
        _ if bnk::has_magic(data) => bnk::parse(data),
        _ if miles::looks_right(data) => miles::parse(data),
        _ => return None,
    })
}
