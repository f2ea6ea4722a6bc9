//! A program, described for drawing. Envelopes are measured by playing it.

mod diagram;
pub mod fb01;
pub(crate) mod fm;
mod measured;
mod program;

pub use diagram::Diagram;
pub use program::Portrait;
