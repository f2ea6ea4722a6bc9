//! The two threads that read, build and write, so that neither the audio thread nor the editor does.

mod edit;
mod export;
mod game;
mod load;
mod loudness;
mod pads;
mod parts;
mod scan;
mod setups;
mod threads;
mod undo;

pub use threads::Workers;
