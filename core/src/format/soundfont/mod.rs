//! What is done to the tables of a SoundFont 2 before the synthesiser reads them.

mod filters;
mod mend;
mod tables;

pub use filters::without_open_filters;
pub use mend::mend;
pub use tables::are_linked;
