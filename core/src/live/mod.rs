//! What a player's gestures mean, once for every device.

mod chase;
mod conduct;
mod controllers;

pub use chase::Chase;
pub use conduct::{Conduct, Tuning};
pub use controllers::{Controllers, WHEEL_SEMITONES, rescale_wheel};
