//! What all of Sierra's synthesising drivers share: channels, the pedal, and giving out voices.

mod allocation;
mod channel;
mod lane;
mod layout;
mod performed;
mod pool;
mod synth;
mod table;

pub use layout::{Layout, Policy};
pub use pool::Pool;
pub use synth::{Change, Cut, Damping, Envelope, Note, Progress, Release, Synth};

pub use super::interface::Fate;
