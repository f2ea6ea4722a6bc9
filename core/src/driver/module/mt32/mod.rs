//! The MT-32's own sound, from the user's ROM images, by the `moont` crate.

mod memory;
mod module;
mod player;
#[cfg(test)]
mod tests;
mod unit;

pub use player::Mt32Player;
