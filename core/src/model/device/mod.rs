//! The devices, and the one table that says what each is.

#![allow(missing_docs, reason = "the table is public only for Halfdome's own front ends")]

mod info;
mod table;

pub use info::{AgiPart, BankNeed, BuiltIn, Connection, Family, MachineOption, Port, VgmChip};
pub use table::Device;
