//! Changing a bank's instruments. It is for Halfdome's own front ends, and is not stable.
//!
//! An edit is made to the bank's bytes, which are then read again. So what is heard is what will be
//! written, and no byte changes but the edit's own.

mod cms;
mod draft;
mod envelopes;
mod extract;
mod fb01;
mod fb01_units;
mod fields;
mod fit;
mod fm;
mod fm_units;
mod iigs;
mod iigs_zones;
mod keyed;
mod layout;
mod looping;
mod maps;
mod operations;
mod recordings;
mod sci0;
mod sci0_zones;
mod sci1;
mod sci1_zones;
mod sheet;
#[cfg(test)]
mod tests;

pub use operations::{Edit, Edited};
pub use sheet::{Command, Field, FieldId, Group, Look, Order, Reading, Recorded, Sheet, Subject};
