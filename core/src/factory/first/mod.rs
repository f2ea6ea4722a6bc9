//! The built-in banks that state of version 1 was played with. That state does not hold them, so
//! nothing here may change.

mod drum_keys;
pub mod envelopes;
pub mod iigs;
pub mod sampled;
mod timbres;

/// In the layout of SCI1.1's patch 3.
pub const FM: &[u8] = include_bytes!("adlib.bank");
