//! Moves parameters and the clip's fit for the user, so that the host hears of it and it can be undone.

use std::ops::Range;

use halfdome_core::Grid;
use nice_plug::prelude::{Param, ParamPtr, ParamSetter};

use crate::parameters::Parameters;
use crate::setup::Setup;

pub struct Setter<'a> {
    pub host: &'a ParamSetter<'a>,
    pub parameters: &'a Parameters,
}

impl Setter<'_> {
    fn note(&self, parameter: ParamPtr) {
        let state = &self.parameters.state;
        let before = self.parameters.normalised(parameter);
        state.history.lock().step_of(state.tasks.gesture()).note_parameter(parameter, before);
    }

    /// Between the start and the end of a gesture, which the host has been told of.
    pub fn slide<P: Param>(&self, parameter: &P, normalised: f32) {
        if normalised != parameter.unmodulated_normalized_value() {
            self.note(parameter.as_ptr());
        }
        self.host.set_parameter_normalized(parameter, normalised);
    }

    /// One whole gesture.
    pub fn set<P: Param>(&self, parameter: &P, value: P::Plain) {
        self.host.begin_set_parameter(parameter);
        self.slide(parameter, parameter.preview_normalized(value));
        self.host.end_set_parameter(parameter);
    }

    pub fn set_from(&self, setup: &Setup) {
        for setting in self.parameters.settings_of(setup) {
            self.note(setting.0);
            self.parameters.apply(setting, self.host);
        }
    }

    fn note_fitting(&self) {
        let state = &self.parameters.state;
        state.history.lock().step_of(state.tasks.gesture()).fitting.get_or_insert(state.fit.get());
        state.unreported_edit.note();
    }

    pub fn set_grid(&self, grid: Grid) {
        self.note_fitting();
        self.parameters.state.fit.set_grid(Some(grid));
    }

    pub fn set_region(&self, seconds: Option<Range<f64>>) {
        self.note_fitting();
        self.parameters.state.fit.set_region(seconds);
    }

    /// For what is not the user's own doing, and so is no step to undo.
    pub fn set_unnoted<P: Param>(&self, parameter: &P, value: P::Plain) {
        let setting = (parameter.as_ptr(), parameter.preview_normalized(value));
        self.parameters.apply(setting, self.host);
    }
}
