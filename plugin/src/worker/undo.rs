//! Noting what a task changes, and taking it back.

use std::sync::Arc;

use crate::parameters::Parameters;
use crate::state::{Direction, InstanceState, Origin, Session, Setting, Step};

/// Adds whatever `work` changes to its gesture's step.
pub fn noting<T>(state: &InstanceState, gesture: Option<u64>, work: impl FnOnce() -> T) -> T {
    let restorings = state.tasks.restorings();
    let session = state.session.current();
    let fitting = state.fit.get();
    let outcome = work();

    let has_changed = !Arc::ptr_eq(&session, &state.session.current());
    if has_changed && restorings == state.tasks.restorings() {
        let mut history = state.history.lock();
        let step = history.step_of(gesture);
        step.session.get_or_insert(session);
        if fitting != state.fit.get() {
            step.fitting.get_or_insert(fitting);
        }
    }
    outcome
}

/// Undoes a step, or does it again.
pub fn retrace(parameters: &Parameters, direction: Direction) {
    let state = &parameters.state;
    let Some(step) = state.history.lock().take(direction) else { return };
    let mut replaced = Step::default();
    if let Some(earlier) = step.session {
        replaced.session = Some(state.session.current());
        state.change(Origin::Edited, None, |session| {
            *session = Session { is_comparing: false, ..Session::clone(&earlier) };
            Ok(())
        });
    }
    if let Some(earlier) = step.fitting {
        replaced.fitting = Some(state.fit.get());
        state.fit.set(earlier);
        state.unreported_edit.note();
    }

    let mut history = state.history.lock();
    let present = |&(parameter, _): &Setting| {
        let waiting = history.to_set.iter().rfind(|(other, _)| *other == parameter);
        waiting.copied().unwrap_or((parameter, parameters.normalised(parameter)))
    };
    replaced.parameters = step.parameters.iter().map(present).collect();
    history.to_set.extend(step.parameters);
    history.keep(direction, replaced);
}
