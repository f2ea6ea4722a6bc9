//! The Yamaha FB-01 and the IBM Music Feature as sound: the unit, for what Sierra's drivers send it,
//! and its voices under a performer.

mod channels;
mod firmware;
mod levels;
mod live;
mod notes;
mod pitch;
mod port;
mod settings;
mod slot;
mod sysex;
#[cfg(test)]
mod tests;
mod unit;

pub use levels::output_level;
pub use live::FourOperators;
pub use settings::{slot_setting, system_setting};
pub use unit::Unit;
