//! The AdLib and the Sound Blaster Pro.

mod adlib;
mod loudness;
mod port;

pub use adlib::AdLib;
