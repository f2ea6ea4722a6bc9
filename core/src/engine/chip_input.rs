//! The way into a driver of chips: through a performer under Live rules, and otherwise straight in.

use std::sync::Arc;

use crate::driver::{ChipDriver, Setup, Timing};
use crate::live::{CONTROL_STEP_SECONDS, Clock, Copies, Copying, Design, Performer, Voices};
use crate::model::modulation::{MACROS, Target};
use crate::model::{Input, Message, Settings};

/// Far less than a frame at any rate.
const ROUNDING_SECONDS: f64 = 1e-9;

/// When something is played.
#[derive(Clone, Copy)]
pub struct Moment {
    pub timing: Timing,
    pub clock: Clock,
    /// Nothing is sounding, so levels may jump.
    pub is_silent: bool,
}

/// The default lets messages straight in.
#[derive(Default)]
pub struct ChipInput {
    performer: Option<Performer>,
    /// For a layer, with its part's macros.
    design: Option<(Arc<Design>, [f32; MACROS])>,
    copies: Option<Box<Copies>>,
    voices_step_seconds: Option<f64>,
    /// Since the performer's last step. Events and damping do not bring the next one forward.
    idle_seconds: f64,
}

impl ChipInput {
    /// With room for unison and echo. This allocates.
    pub fn with_copies() -> Self {
        Self { copies: Some(Copies::new()), ..Self::default() }
    }

    /// Until it is restarted.
    pub fn let_straight_in(&mut self) {
        self.performer = None;
        self.voices_step_seconds = None;
    }

    /// It keeps its design. This is done in place, since a host's audio thread has a small stack.
    pub fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.performer = setup.is_performed().then(|| Performer::new(settings, setup.doubling));
        self.voices_step_seconds = None;
        self.idle_seconds = 0.0;
        if let Some(copies) = &mut self.copies {
            copies.clear();
        }
        if let Some((design, macros)) = self.design.clone() {
            self.set_design(Some(design), macros);
        }
    }

    /// The caller must keep the old design alive, and the new.
    pub fn set_design(&mut self, design: Option<Arc<Design>>, macros: [f32; MACROS]) {
        if let Some((copies, design)) = self.copies.as_mut().zip(design.as_ref()) {
            copies.unison = design.modulation.unison;
            copies.echo = design.modulation.echo;
        }
        if let Some(performer) = &mut self.performer {
            performer.set_design(design.clone(), macros);
        }
        self.design = design.map(|design| (design, macros));
    }

    /// False if there is no performer.
    fn perform(
        &mut self,
        driver: &mut ChipDriver,
        now: Moment,
        act: impl FnOnce(&mut Performer, &mut dyn Voices),
    ) -> bool {
        let Some(performer) = &mut self.performer else { return false };
        let Some(driver) = driver.performed(now.timing) else { return false };
        let voices: &mut dyn Voices = match &mut self.copies {
            Some(copies) => &mut Copying { copies, driver, clock: &now.clock },
            None => driver,
        };
        act(performer, voices);
        self.voices_step_seconds = voices.step_seconds();
        true
    }

    pub fn configure(&mut self, settings: &Settings, driver: &mut ChipDriver, now: Moment) {
        self.perform(driver, now, |performer, voices| {
            performer.configure(settings, voices, &now.clock)
        });
    }

    pub fn send(&mut self, input: Input, driver: &mut ChipDriver, now: Moment) {
        let is_performed = self
            .perform(driver, now, |performer, voices| performer.play(input, voices, &now.clock));
        if !is_performed && let Some(message) = input.as_message().and_then(Message::for_driver) {
            driver.message(message, now.timing);
        }
    }

    /// How soon [`Self::advance`] is due, if at all.
    pub fn step_seconds(&self) -> Option<f64> {
        let whole_step = self.performer.as_ref()?.step_seconds();
        let control_step =
            whole_step.map(|seconds| (seconds - self.idle_seconds).max(ROUNDING_SECONDS));
        control_step.into_iter().chain(self.voices_step_seconds).reduce(f64::min)
    }

    pub fn advance(&mut self, seconds: f64, driver: &mut ChipDriver, now: Moment) {
        let Some(performer) = &self.performer else { return };
        let whole_step = performer.step_seconds().unwrap_or(CONTROL_STEP_SECONDS);
        self.idle_seconds += seconds;
        let is_due = self.idle_seconds >= whole_step - ROUNDING_SECONDS;
        if is_due {
            self.idle_seconds = 0.0;
        }
        self.perform(driver, now, |performer, voices| {
            voices.advance(seconds);
            if is_due {
                performer.advance(voices, &now.clock);
            }
        });
    }

    /// True if something will sound although nothing does.
    pub fn is_waiting(&self) -> bool {
        self.performer.as_ref().is_some_and(Performer::is_waiting)
            || self.copies.as_ref().is_some_and(|copies| copies.is_waiting())
    }

    /// The Amiga's filter, if the notes move it.
    pub fn filter(&self) -> Option<bool> {
        Some(self.performer.as_ref()?.shared_value(Target::Filter)? != 0)
    }
}
