//! What can be undone, and what can be done again: one step for each press of a button or a key.

use std::sync::Arc;

use nice_plug::prelude::ParamPtr;

use super::fit::Fitting;
use super::session::Session;

/// Each may hold a bank of samples.
const MOST_STEPS: usize = 100;

/// A parameter, and its normalised value.
pub type Setting = (ParamPtr, f32);

/// Whatever one gesture changed, as it was before.
#[derive(Default)]
pub struct Step {
    pub session: Option<Arc<Session>>,
    pub fitting: Option<Fitting>,
    pub parameters: Vec<Setting>,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    /// Each with the number of its gesture, while more may be added to it.
    past: Vec<(Option<u64>, Step)>,
    future: Vec<Step>,
    /// What a step has taken back. Only the editor can set a parameter.
    pub to_set: Vec<Setting>,
}

impl History {
    /// A worker may finish a gesture after the next has begun, so its step need not be the last.
    pub fn step_of(&mut self, gesture: Option<u64>) -> &mut Step {
        self.future.clear();
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        let known = self.past.iter().rposition(|(own, _)| own.is_some() && *own == gesture);
        let index = known.unwrap_or_else(|| {
            self.past.push((gesture, Step::default()));
            self.past.len() - 1
        });
        &mut self.past[index].1
    }

    pub fn has_step(&self, direction: Direction) -> bool {
        match direction {
            Direction::Undo => !self.past.is_empty(),
            Direction::Redo => !self.future.is_empty(),
        }
    }

    pub fn take(&mut self, direction: Direction) -> Option<Step> {
        match direction {
            Direction::Undo => self.past.pop().map(|(_, step)| step),
            Direction::Redo => self.future.pop(),
        }
    }

    /// `replaced` is what a step in that direction has just put an end to.
    pub fn keep(&mut self, direction: Direction, replaced: Step) {
        match direction {
            Direction::Undo => self.future.push(replaced),
            Direction::Redo => self.past.push((None, replaced)),
        }
    }
}

impl Step {
    /// Only its first value counts.
    pub fn note_parameter(&mut self, parameter: ParamPtr, before: f32) {
        if self.parameters.iter().all(|&(known, _)| known != parameter) {
            self.parameters.push((parameter, before));
        }
    }
}
