//! The automatable parameters. Their ids, ranges, and the ids and order of their values never change.

mod choices;
mod expression;
mod maker;
mod set;
#[cfg(test)]
mod tests;

pub use choices::{ArpeggioSync, DeviceChoice, RulesChoice, Switch, driver_choices};
pub use expression::RESPONSES_ID;
pub use set::Parameters;
