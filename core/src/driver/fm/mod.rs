//! The AdLib and the Sound Blaster Pro.

mod adlib;
mod colour;
mod loudness;
mod port;
mod sci0;

pub use adlib::AdLib;
pub use sci0::AdLibSci0;
