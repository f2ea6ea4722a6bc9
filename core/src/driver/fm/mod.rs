//! The AdLib and the Sound Blaster Pro.

mod adlib;
mod colour;
mod loudness;
mod port;

pub use adlib::AdLib;
