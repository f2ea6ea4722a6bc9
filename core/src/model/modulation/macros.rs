//! A preset's eight knobs, which a host can automate.

use serde::{Deserialize, Serialize};

use super::{Modulation, Route, Source, Target};
use crate::error::{Result, error};
use crate::model::Preset;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub struct Macro {
    pub name: String,
    /// From 0 to 1: where the preset has it.
    pub value: f32,
}

impl Macro {
    /// A host's parameter is here until it is moved, so that every preset opens as it was made.
    pub const AT_REST: f32 = 0.5;

    /// Each half of a parameter's travel spans what lies on that side of the preset's `value`.
    pub fn share(value: f32, position: f32) -> f32 {
        let from_middle = 2.0 * (position - Self::AT_REST);
        value + from_middle * if from_middle < 0.0 { value } else { 1.0 - value }
    }

    /// The position at which it comes to `share`.
    pub fn position(value: f32, share: f32) -> f32 {
        let room = if share < value { value } else { 1.0 - value };
        Self::AT_REST + 0.5 * (share - value) / room.max(f32::EPSILON)
    }
}

#[doc(hidden)]
impl Preset {
    fn routes(&self) -> impl Iterator<Item = &Route> {
        self.layers.iter().flat_map(|layer| &layer.modulation.routes)
    }

    /// The first that nothing listens to.
    pub fn free_macro(&self) -> Option<usize> {
        (0..self.macros.len()).find(|&index| {
            let source = Source::Macro(index as u8);
            !self.routes().any(|route| route.source == source || route.via == Some(source))
        })
    }

    /// Gives a layer's target the next free macro, over its whole range, resting at `value`.
    pub fn automate(&mut self, layer: usize, target: Target, value: i16) -> Result<()> {
        let index = self.free_macro().ok_or_else(|| error!(TooLarge, "every macro is in use"))?;
        let layer = self.layers.get_mut(layer);
        let layer = layer.ok_or_else(|| error!(Missing, "that layer has gone"))?;
        let routes = &mut layer.modulation.routes;
        if routes.len() == Modulation::MOST_ROUTES {
            return Err(error!(TooLarge, "a layer has at most {} routings", routes.len()));
        }
        let (lowest, highest) = target.about().range.into_inner();
        let range = [lowest, highest].map(f32::from);
        let source = Source::Macro(index as u8);
        routes.push(Route { source, target, range, amount: 1.0, via: None, sets: true });
        let share = (f32::from(value) - range[0]) / (range[1] - range[0]);
        self.macros[index] = Macro { name: target.name(), value: share.clamp(0.0, 1.0) };
        Ok(())
    }

    /// What a host's parameter at `position` comes to, such as `5` or `12 st`. It is in the units
    /// of the macro's target if it sets just one, and `None` if the macro has no name.
    pub fn macro_reading(&self, index: usize, position: f32) -> Option<String> {
        let knob = self.macros.get(index).filter(|knob| !knob.name.is_empty())?;
        let share = Macro::share(knob.value, position);
        let mut routes = self.routes().filter(|route| route.source == Source::Macro(index as u8));
        Some(match (routes.next(), routes.next()) {
            (Some(only), None) if only.sets => only.target.reading(only.value(share, 1.0)),
            _ => format!("{:.0}%", 100.0 * share),
        })
    }
}
