//! Makes a MIDI device heard with no synthesiser attached: as itself, or by a stand-in.

use std::sync::Arc;

use super::faders::Faders;
use crate::driver::module::patch_map::MapStage;
use crate::driver::module::roland::{BEND_SEMITONES, map_stage};
use crate::driver::module::soundfont::SoundFontPlayer;
use crate::driver::{ChipDriver, Fate, Setup, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::chip_input::{ChipInput, Moment};
use crate::engine::input::InputStage;
use crate::live::CONTROL_STEP_SECONDS;
use crate::model::bank::midi::MidiBank;
use crate::model::message::cc;
use crate::model::{
    Action, Bank, Device, Generation, Input, MAX_CHIPS, Message, Rules, Settings, System,
};

/// Where the preview listens.
#[derive(Clone, Copy, PartialEq)]
pub enum Tap {
    /// What is played, much of which no cable could carry.
    Player,
    /// What the driver sends, as the module would. The strips have had their say in that.
    Cable,
}

pub struct Preview {
    /// The MT-32 itself, or the user's SoundFont, or else four OPL2s with the built-in bank.
    pub driver: Box<ChipDriver>,
    is_mt32_itself: bool,
    faders: Faders,
    tap: Tap,
    bank: Option<Arc<MidiBank>>,
    maps: InputStage,
    input: ChipInput,
}

fn fm_setup(rate_hz: u32) -> Setup {
    Setup { chips: MAX_CHIPS, ..Setup::new(Device::AdLib, Rules::Live, Generation::Sci11, rate_hz) }
}

/// A module as Sierra's drivers leave it.
fn module_settings() -> Settings {
    let mut settings =
        Settings { bend_range_semitones: BEND_SEMITONES, ..Settings::new(Device::Gm) };
    settings.expression.follows_controllers = false;
    settings
}

fn stand_in(&Blueprint { rack, rate_hz, part_outputs, .. }: &Blueprint) -> Box<ChipDriver> {
    let font = rack.soundfont.as_ref();
    match font.and_then(|font| SoundFontPlayer::new(&font.font, rate_hz, part_outputs)) {
        Some(player) => Box::new(player),
        None => registry::chip_driver(rack.built_in(Device::AdLib).as_ref(), &fm_setup(rate_hz)),
    }
}

impl Preview {
    pub fn new(device: Device, bank: Option<&Bank>, blueprint: &Blueprint) -> Self {
        let bank = bank.and_then(Bank::midi).cloned();
        let mt32 = match (&blueprint.rack.roms, &bank) {
            (Some(roms), Some(bank)) if device.info().is_mt32() => {
                registry::mt32(roms, bank, blueprint.rate_hz)
            }
            _ => None,
        };
        Self {
            is_mt32_itself: mt32.is_some(),
            driver: mt32.unwrap_or_else(|| stand_in(blueprint)),
            faders: Faders::open(),
            tap: Tap::Player,
            bank,
            maps: InputStage::default(),
            input: ChipInput::default(),
        }
    }

    /// `setup` is that of the module that it stands in for.
    pub fn reset(&mut self, setup: &Setup, settings: &Settings) {
        let own_setup = Setup { doubling: setup.doubling, ..fm_setup(setup.rate_hz) };
        self.driver.reset(&own_setup);
        self.faders = Faders::open();
        self.tap = if setup.is_performed() { Tap::Player } else { Tap::Cable };

        let bank = self.bank.as_ref();
        let needs_translation = setup.device.info().is_mt32() && !self.is_mt32_itself;
        let translation = match bank {
            Some(bank) if needs_translation => bank.translation.clone().map(MapStage::new),
            _ => None,
        };
        if self.tap == Tap::Player {
            let own_map = bank.and_then(|bank| map_stage(bank, setup));
            self.maps = InputStage::with_stages([own_map, translation]);
            self.input.restart(&own_setup, settings);
        } else if self.is_mt32_itself {
            self.maps = InputStage::default();
            self.input.let_straight_in();
        } else {
            self.maps =
                InputStage::with_stages([None, translation.map(MapStage::with_bend_ranges)]);
            self.input.restart(&own_setup, &module_settings());
        }
    }

    pub fn configure(&mut self, settings: &Settings, now: Moment) -> Analogue {
        if self.tap == Tap::Player {
            self.faders.set(settings, 1.0, now);
            self.input.configure(settings, &mut *self.driver, now);
        }
        self.driver.analogue(&settings.hardware)
    }

    /// `tap` says where the input was heard.
    pub fn hear(&mut self, tap: Tap, input: Input, now: Moment) {
        // A real synthesiser shares its voices out as it likes.
        let asks_for_voices = matches!(
            input,
            Input::Message(Message {
                action: Action::Control(cc::VOICES, ..=16) | Action::System(System::Voices(_)),
                ..
            })
        );
        if self.tap == tap && !asks_for_voices {
            self.maps.send(input, |mapped| self.input.send(mapped, &mut *self.driver, now));
        }
    }

    pub fn step_seconds(&self) -> Option<f64> {
        self.input.step_seconds().or(self.faders.is_moving().then_some(CONTROL_STEP_SECONDS))
    }

    pub fn advance(&mut self, seconds: f64, now: Moment) {
        self.faders.advance(seconds);
        self.input.advance(seconds, &mut *self.driver, now);
    }

    pub fn stop(&mut self) {
        if self.is_mt32_itself {
            self.driver.stop();
        }
    }

    pub fn tick(&mut self) -> Fate {
        let is_sounding = self.driver.tick() == Fate::Busy || !self.driver.port().is_silent();
        Fate::busy_if(is_sounding || self.faders.is_moving())
    }

    pub fn render(&mut self, frames: usize, mixer: Option<&mut Mixer>) {
        match mixer {
            Some(mixer) => self.faders.render(&mut *self.driver, frames, mixer),
            None => self.driver.port().rest(frames),
        }
    }
}
