//! The way into a driver of chips: through a performer under Live rules, and otherwise straight in.

use crate::driver::{ChipDriver, Setup, Timing};
use crate::live::{Clock, Performer};
use crate::model::{Input, Message, Settings};

/// How often whatever is moving moves.
pub const CONTROL_STEP_SECONDS: f64 = 0.001;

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
    damping_step_seconds: Option<f64>,
    /// Since the performer's last step. Events and damping do not bring the next one forward.
    idle_seconds: f64,
}

impl ChipInput {
    pub fn new(setup: &Setup, settings: &Settings) -> Self {
        let performer = setup.is_performed().then(|| Performer::new(settings, setup.doubling));
        Self { performer, damping_step_seconds: None, idle_seconds: 0.0 }
    }

    pub fn configure(&mut self, settings: &Settings, driver: &mut ChipDriver, now: Moment) {
        if let Some(performer) = &mut self.performer
            && let Some(voices) = driver.performed(now.timing)
        {
            performer.configure(settings, voices, &now.clock);
        }
    }

    pub fn send(&mut self, input: Input, driver: &mut ChipDriver, now: Moment) {
        if let Some(performer) = &mut self.performer
            && let Some(voices) = driver.performed(now.timing)
        {
            performer.play(input, voices, &now.clock);
            self.damping_step_seconds = voices.damping_step_seconds();
        } else if let Some(message) = input.as_message().and_then(Message::for_driver) {
            driver.message(message, now.timing);
        }
    }

    /// How soon [`Self::advance`] is due, if at all.
    pub fn step_seconds(&self) -> Option<f64> {
        let is_moving = self.performer.as_ref()?.is_moving();
        let control_step = is_moving.then_some(CONTROL_STEP_SECONDS - self.idle_seconds);
        control_step.into_iter().chain(self.damping_step_seconds).reduce(f64::min)
    }

    pub fn advance(&mut self, seconds: f64, driver: &mut ChipDriver, now: Moment) {
        let Some(performer) = &mut self.performer else { return };
        let Some(voices) = driver.performed(now.timing) else { return };
        voices.advance(seconds);
        self.idle_seconds += seconds;
        if self.idle_seconds >= CONTROL_STEP_SECONDS - ROUNDING_SECONDS {
            self.idle_seconds = 0.0;
            performer.advance(voices, &now.clock);
        }
        self.damping_step_seconds = voices.damping_step_seconds();
    }
}
