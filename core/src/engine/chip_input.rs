//! The way into a driver of chips: through a performer under Live rules, and otherwise straight in.

use crate::driver::{ChipDriver, Setup, Timing};
use crate::live::{Clock, DAMPING_STEP_SECONDS, Performer};
use crate::model::{Input, Message, Settings};

/// How often whatever is moving moves.
pub const CONTROL_STEP_SECONDS: f64 = 0.001;

/// When something is played.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub timing: Timing,
    pub clock: &'a Clock,
}

#[derive(Default)]
pub struct ChipInput {
    performer: Option<Performer>,
    is_damping: bool,
}

impl ChipInput {
    pub fn new(setup: &Setup, settings: &Settings) -> Self {
        let performer =
            setup.conduct.is_performed.then(|| Performer::new(settings, setup.doubling));
        Self { performer, is_damping: false }
    }

    pub fn configure(&mut self, settings: &Settings, driver: &mut ChipDriver, now: Moment) {
        if let Some((performer, voices)) = self.performer.as_mut().zip(driver.performed(now.timing))
        {
            performer.configure(settings, voices, now.clock);
        }
    }

    pub fn send(&mut self, input: Input, driver: &mut ChipDriver, now: Moment) {
        if let Some((performer, voices)) = self.performer.as_mut().zip(driver.performed(now.timing))
        {
            performer.play(input, voices, now.clock);
            self.is_damping = voices.is_damping();
        } else if let Some(message) = input.as_message().and_then(Message::for_driver) {
            driver.message(message, now.timing);
        }
    }

    /// How soon [`Self::advance`] is due, if at all.
    pub fn step_seconds(&self) -> Option<f64> {
        if self.is_damping {
            return Some(DAMPING_STEP_SECONDS);
        }
        self.performer.as_ref()?.is_moving().then_some(CONTROL_STEP_SECONDS)
    }

    pub fn advance(&mut self, seconds: f64, driver: &mut ChipDriver, now: Moment) {
        if let Some((performer, voices)) = self.performer.as_mut().zip(driver.performed(now.timing))
        {
            voices.advance(seconds);
            if performer.is_moving() {
                performer.advance(seconds, voices, now.clock);
            }
            self.is_damping = voices.is_damping();
        }
    }
}
