//! A part's eight macros. Each reads as its preset names it, such as `Feedback 5`.

use std::sync::Arc;

use halfdome_core::modulation::{MACROS, Macro};
use nice_plug::prelude::*;

use super::maker::Maker;
use crate::state::{CurrentSession, Session};

/// Enough to find every value of the finest target, from either side of its resting place.
const SEARCH_STEPS: u16 = 10_000;

#[derive(Params)]
pub struct PartMacros {
    #[nested(array)]
    knobs: [Knob; MACROS],
}

#[derive(Params)]
struct Knob {
    #[id = "macro"]
    position: FloatParam,
}

#[derive(Clone, Copy)]
struct Place {
    part: usize,
    index: usize,
}

impl Place {
    fn name_and_reading(self, session: &Session, position: f32) -> Option<(&str, String)> {
        let preset = session.rack.presets[self.part].as_ref()?;
        Some((&preset.macros[self.index].name, preset.macro_reading(self.index, position)?))
    }

    fn text(self, session: &Session, position: f32) -> String {
        match self.name_and_reading(session, position) {
            Some((name, reading)) => format!("{name} {reading}"),
            None => format!("{:.0}%", 100.0 * position),
        }
    }

    /// The middle of the stretch that reads so, with or without the name; or else a percentage.
    fn position(self, session: &Session, typed: &str) -> Option<f32> {
        let typed = typed.trim();
        let reads_so = |&position: &f32| {
            self.name_and_reading(session, position).is_some_and(|(name, reading)| {
                typed.strip_prefix(name).unwrap_or(typed).trim().eq_ignore_ascii_case(&reading)
            })
        };
        let positions = (0..=SEARCH_STEPS).map(|step| f32::from(step) / f32::from(SEARCH_STEPS));
        let found: Vec<f32> = positions.filter(reads_so).collect();
        let percentage = || typed.strip_suffix('%').unwrap_or(typed).trim().parse::<f32>().ok();
        found.get(found.len() / 2).copied().or_else(|| Some(percentage()? / 100.0))
    }
}

impl PartMacros {
    pub fn new(make: &Maker, session: &CurrentSession, part: usize) -> Self {
        let knob = |index| {
            let place = Place { part, index };
            let [shown, typed] = [session.clone(), session.clone()];
            let name = format!("Part {} Macro {}", part + 1, index + 1);
            let position = make
                .level(name, Macro::AT_REST, 0.0, 1.0)
                .with_value_to_string(Arc::new(move |position| place.text(&shown.get(), position)))
                .with_string_to_value(Arc::new(move |text| place.position(&typed.get(), text)));
            Knob { position }
        };
        Self { knobs: std::array::from_fn(knob) }
    }

    pub fn all(&self) -> [&FloatParam; MACROS] {
        self.knobs.each_ref().map(|knob| &knob.position)
    }

    pub fn positions(&self) -> [f32; MACROS] {
        self.all().map(FloatParam::value)
    }
}
