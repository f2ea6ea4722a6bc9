//! Makes a MIDI device heard with no synthesiser attached.

use std::sync::Arc;

use crate::driver::module::patch_map::MapStage;
use crate::driver::module::roland::BEND_SEMITONES;
use crate::driver::module::soundfont::SoundFontPlayer;
use crate::driver::{ChipDriver, Setup, Timing, registry};
use crate::engine::blueprint::Blueprint;
use crate::engine::input::InputStage;
use crate::model::bank::midi::PatchMap;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Generation, MAX_CHIPS, Message, Rules};

pub struct Preview {
    /// The user's SoundFont, or else four OPL2s with the built-in bank.
    pub driver: Box<ChipDriver>,
    mt32_translation: Option<Arc<PatchMap>>,
    input: InputStage,
}

fn fm_setup(rate_hz: u32) -> Setup {
    Setup { chips: MAX_CHIPS, ..Setup::new(Device::AdLib, Rules::Live, Generation::Sci11, rate_hz) }
}

impl Preview {
    pub fn new(blueprint: &Blueprint) -> Self {
        let Blueprint { rack, rate_hz, part_outputs, .. } = *blueprint;
        let font = rack.soundfont.as_ref();
        let driver = match font
            .and_then(|font| SoundFontPlayer::new(&font.0, rate_hz, part_outputs))
        {
            Some(player) => Box::new(player),
            None => {
                registry::chip_driver(Bank::built_in(Device::AdLib).as_ref(), &fm_setup(rate_hz))
            }
        };
        let mt32_translation =
            rack.bank(Device::Mt32).and_then(|bank| bank.midi()?.translation.clone());
        Self { driver, mt32_translation, input: InputStage::default() }
    }

    /// `setup` is that of the module that it stands in for.
    pub fn reset(&mut self, setup: &Setup) {
        self.driver.reset(&fm_setup(setup.rate_hz));
        let translation = self.mt32_translation.clone().filter(|_| setup.device.info().is_mt32());
        let stage = translation.map(|map| MapStage::new(map).with_bend_ranges());
        self.input = InputStage::with_stages([None, stage], Rules::Live, BEND_SEMITONES);
    }

    pub fn send(&mut self, message: Message, timing: Timing) {
        // A real synthesiser shares its voices out as it likes.
        if !matches!(message.action, Action::Control(cc::VOICES, _)) {
            self.input.send(message, |message| self.driver.message(message, timing));
        }
    }
}
