//! The way into a module's driver: through a cable's rules under Live, and otherwise straight in.

use crate::driver::Setup;
use crate::live::{BendRange, Cable};
use crate::model::{Input, Message, Settings};

pub struct CableInput {
    cable: Cable,
    is_performed: bool,
}

impl CableInput {
    /// Messages go straight in until it is restarted.
    pub fn new(settings: &Settings) -> Self {
        Self { cable: Cable::new(settings, BendRange::Fixed), is_performed: false }
    }

    pub fn restart(&mut self, setup: &Setup, settings: &Settings) {
        let range =
            if setup.device.info().is_general_midi() { BendRange::ByRpn } else { BendRange::Fixed };
        self.cable.restart(settings, range);
        self.is_performed = setup.conduct.is_performed;
    }

    pub fn configure(&mut self, settings: &Settings) {
        self.cable.configure(settings);
    }

    pub fn send(&mut self, input: Input, mut out: impl FnMut(Message)) {
        let Some(message) = input.as_message() else { return };
        if self.is_performed {
            self.cable.send(message, out);
        } else if let Some(message) = message.for_driver() {
            out(message);
        }
    }
}
