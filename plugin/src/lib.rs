//! Halfdome as a CLAP and VST3 instrument. Hosts load it; it has no Rust interface.

mod drag;
mod editor;
mod follower;
mod host_midi;

mod instrument;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod library;
mod migration;
mod parameters;
mod processor;
mod recorder;
mod rpn_order;
mod saving;
mod screening;
mod setup;
mod setup_values;
mod state;
mod transport;
mod worker;
#[cfg(not(any(windows, target_os = "macos")))]
mod x11_window;

// The export macros make undocumented entry points that hosts call across the C boundary.
#[allow(missing_docs, unsafe_code, clippy::undocumented_unsafe_blocks)]
mod exports {
    use crate::instrument::{Halfdome, HalfdomeMulti};

    nice_plug::nice_export_clap!(Halfdome, HalfdomeMulti);
    nice_plug::nice_export_vst3!(Halfdome, HalfdomeMulti);
    #[cfg(all(target_os = "macos", feature = "audio-unit"))]
    clap_wrapper::export_auv2!();
}

/// Runs the instrument in a window of its own. False if it could not start.
#[cfg(feature = "standalone")]
pub fn run_standalone() -> bool {
    nice_plug::prelude::nice_export_standalone::<instrument::Halfdome>()
}
