//! The way into a module's driver: through a cable's rules under Live, and otherwise straight in.

use crate::driver::Setup;
use crate::live::{BendRange, Cable};
use crate::model::{Input, Message, Settings};

/// The default lets messages straight in.
#[derive(Default)]
pub struct CableInput(Option<Cable>);

impl CableInput {
    pub fn new(setup: &Setup, settings: &Settings) -> Self {
        let range =
            if setup.device.info().is_general_midi() { BendRange::ByRpn } else { BendRange::Fixed };
        Self(setup.is_performed().then(|| Cable::new(settings, range)))
    }

    pub fn configure(&mut self, settings: &Settings) {
        if let Some(cable) = &mut self.0 {
            cable.configure(settings);
        }
    }

    pub fn send(&mut self, input: Input, mut out: impl FnMut(Message)) {
        let Some(message) = input.as_message() else { return };
        if let Some(cable) = &mut self.0 {
            cable.send(message, out);
        } else if let Some(message) = message.for_driver() {
            out(message);
        }
    }
}
