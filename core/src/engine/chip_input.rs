//! The way into a driver of chips: through a performer under Live rules, and otherwise straight in.

use crate::driver::{ChipDriver, Setup, Timing};
use crate::live::{Clock, Performer, Voices};
use crate::model::{Input, Message, Settings};

/// How often whatever is moving moves.
pub const CONTROL_STEP_SECONDS: f64 = 0.001;

/// Far less than a frame at any rate.
const ROUNDING_SECONDS: f64 = 1e-9;

/// When something is played.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub timing: Timing,
    pub clock: &'a Clock,
}

pub struct ChipInput {
    performer: Performer,
    is_performed: bool,
    damping_step_seconds: Option<f64>,
    /// Since the performer's last step. Events and damping do not bring the next one forward.
    idle_seconds: f64,
}

impl ChipInput {
    /// Messages go straight in until it is restarted.
    pub fn new(settings: &Settings) -> Self {
        Self {
            performer: Performer::new(settings),
            is_performed: false,
            damping_step_seconds: None,
            idle_seconds: 0.0,
        }
    }

    pub fn restart(&mut self, setup: &Setup, settings: &Settings) {
        self.is_performed = setup.conduct.is_performed;
        self.damping_step_seconds = None;
        self.idle_seconds = 0.0;
        if self.is_performed {
            self.performer.restart(settings, setup.doubling);
        }
    }

    /// `None` where there is no performer.
    fn voices<'a>(&self, driver: &'a mut ChipDriver, now: Moment) -> Option<&'a mut dyn Voices> {
        if self.is_performed { driver.performed(now.timing) } else { None }
    }

    pub fn configure(&mut self, settings: &Settings, driver: &mut ChipDriver, now: Moment) {
        if let Some(voices) = self.voices(driver, now) {
            self.performer.configure(settings, voices, now.clock);
        }
    }

    pub fn send(&mut self, input: Input, driver: &mut ChipDriver, now: Moment) {
        if let Some(voices) = self.voices(driver, now) {
            self.performer.play(input, voices, now.clock);
            self.damping_step_seconds = voices.damping_step_seconds();
        } else if let Some(message) = input.as_message().and_then(Message::for_driver) {
            driver.message(message, now.timing);
        }
    }

    /// How soon [`Self::advance`] is due, if at all.
    pub fn step_seconds(&self) -> Option<f64> {
        let is_moving = self.is_performed && self.performer.is_moving();
        let control_step = is_moving.then_some(CONTROL_STEP_SECONDS - self.idle_seconds);
        control_step.into_iter().chain(self.damping_step_seconds).reduce(f64::min)
    }

    pub fn advance(&mut self, seconds: f64, driver: &mut ChipDriver, now: Moment) {
        let Some(voices) = self.voices(driver, now) else { return };
        voices.advance(seconds);
        self.idle_seconds += seconds;
        if self.idle_seconds >= CONTROL_STEP_SECONDS - ROUNDING_SECONDS {
            self.idle_seconds = 0.0;
            self.performer.advance(voices, now.clock);
        }
        self.damping_step_seconds = voices.damping_step_seconds();
    }
}
