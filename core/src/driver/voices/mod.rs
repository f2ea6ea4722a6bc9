//! What all of Sierra's synthesising drivers share: channels, the pedal, and giving out voices.

mod allocation;
mod channel;
mod layout;
mod pool;
mod synth;
mod table;

pub use layout::{Layout, Policy};
pub use pool::Pool;
pub use synth::{Change, Envelope, Fate, Note, Release, Synth};
