//! Presets as text, and those that Halfdome brings with it. `docs/presets.md` has the format.

mod factory;
mod file;
mod instrument;
mod record;

pub use factory::FactoryPreset;
