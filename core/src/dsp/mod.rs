//! From a chip's staircase to samples at the host's rate.
//!
//! Every chip reports when its output changes and to what. Each change becomes a band-limited
//! step, so one mechanism resamples them all and keeps the images that belong to their sound.

mod biquad;
mod bus;
mod converter;
mod edges;
mod integrator;
mod kernel;
mod line;
mod mixer;
mod sinc;
mod steps;
mod taps;
#[cfg(test)]
pub mod testing;
#[cfg(feature = "mt32")]
mod upsampler;
mod vector;

pub use bus::{Analogue, Stereo};
pub use converter::{Batch, Converter, RUN_SAMPLES, Run};
pub use edges::{Edges, MOST_FLIPS, Pattern};
pub use mixer::Mixer;
pub use sinc::{interpolate, prepare_interpolation};
#[cfg(feature = "mt32")]
pub use upsampler::Upsampler;
#[cfg(test)]
pub use vector::Vectors;
#[cfg(target_arch = "x86_64")]
pub use vector::has_avx512;
pub use vector::{Aligned, peak, widest};

/// The most frames that are rendered in one piece.
pub const BLOCK_FRAMES: usize = 512;

/// The most hardware voices that one instrument has.
pub const MAX_VOICES: usize = 64;

/// Time since the start of the piece that is being rendered, in 2⁻³² frames. Whole numbers make the result the same
/// wherever the blocks are cut.
pub type Time = u64;

/// The time at which `frame` starts.
pub const fn time_of(frame: usize) -> Time {
    (frame as Time) << 32
}

/// How long one cycle of a clock lasts.
pub fn cycle_time(clock_hz: f64, rate_hz: u32) -> Time {
    (f64::from(rate_hz) / clock_hz * time_of(1) as f64).round() as Time
}
