//! The automatable parameters. Their ids, ranges, and the ids and order of their values never change.

mod choices;
mod clip;
mod expression;
mod macros;
mod maker;
mod program_names;
mod remote;
mod set;
#[cfg(test)]
mod tests;

pub use choices::{ArpeggioSync, DeviceChoice, DriverChoices, LaterDevice, RulesChoice, Switch};
pub use clip::FOLLOWS_TEMPO_ID;
pub use expression::RESPONSES_ID;
pub use set::{EDIT_COUNT_ID, Parameters};
