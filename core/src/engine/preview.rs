//! Makes a MIDI device heard with no synthesiser attached.

use std::sync::Arc;

use super::machine::Plan;
use crate::driver::midi::BEND_SEMITONES;
use crate::driver::soundfont::SoundFontPlayer;
use crate::driver::{Driver, Setup};
use crate::model::bank::midi::PatchMap;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Generation, MAX_CHIPS, Message, Rules};
use crate::player::devices;
use crate::player::front::Front;

pub struct Preview {
    /// The user's SoundFont, or else four OPL2s with the built-in bank.
    pub driver: Box<dyn Driver>,
    mt32_translation: Option<Arc<PatchMap>>,
    front: Front,
}

fn setup(rate_hz: u32) -> Setup {
    Setup { chips: MAX_CHIPS, ..Setup::new(Device::AdLib, Rules::Live, Generation::Sci11, rate_hz) }
}

impl Preview {
    pub fn new(plan: &Plan) -> Self {
        let font = plan
            .rack
            .soundfont
            .as_ref()
            .and_then(|font| SoundFontPlayer::boxed(&font.0, plan.rate_hz, plan.parts > 0));
        Self {
            driver: font.unwrap_or_else(|| {
                devices::driver(Bank::built_in(Device::AdLib).as_ref(), &setup(plan.rate_hz))
            }),
            mt32_translation: plan
                .rack
                .bank(Device::Mt32)
                .and_then(|bank| bank.midi()?.translation.clone()),
            front: Front::new(&[None, None], Rules::Live, BEND_SEMITONES, true),
        }
    }

    pub fn reset(&mut self, device_setup: &Setup) {
        self.driver.reset(&setup(device_setup.rate_hz));
        let translation =
            self.mt32_translation.clone().filter(|_| device_setup.device == Device::Mt32);
        self.front = Front::new(&[None, translation], Rules::Live, BEND_SEMITONES, true);
    }

    pub fn send(&mut self, message: Message, tick_is_near: bool) {
        // A real synthesiser shares its voices out as it likes.
        if !matches!(message.action, Action::Control(cc::VOICES, _)) {
            self.front.send(message, |message| self.driver.message(message, tick_is_near));
        }
    }
}
