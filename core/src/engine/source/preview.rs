//! Makes a MIDI device heard with no synthesiser attached: as itself, or by a stand-in.

use std::sync::Arc;

use super::faders::Faders;
use crate::driver::module::patch_map::MapStage;
use crate::driver::module::roland::{BEND_SEMITONES, map_stage};
use crate::driver::module::soundfont::SoundFontPlayer;
use crate::driver::{ChipDriver, Setup, registry};
use crate::dsp::Mixer;
use crate::engine::blueprint::Blueprint;
use crate::engine::chip_input::{CONTROL_STEP_SECONDS, ChipInput, Moment};
use crate::engine::input::InputStage;
use crate::model::bank::midi::MidiBank;
use crate::model::message::cc;
use crate::model::{
    Action, Device, Generation, Input, MAX_CHIPS, Message, Rules, Settings, System,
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
    /// The one that is playing. The stand-in is the user's SoundFont, or else four OPL2s with the
    /// built-in bank.
    pub driver: Box<ChipDriver>,
    /// The other, where there are ROMs for the MT-32.
    spare: Option<Box<ChipDriver>>,
    is_mt32_itself: bool,
    pub faders: Faders,
    /// `None` for a module that has no preview.
    pub tap: Option<Tap>,
    banks: Vec<(Device, Arc<MidiBank>)>,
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

impl Preview {
    pub fn new(blueprint: &Blueprint) -> Self {
        let Blueprint { rack, rate_hz, part_outputs, .. } = *blueprint;
        let font = rack.soundfont.as_ref();
        let driver =
            match font.and_then(|font| SoundFontPlayer::new(&font.font, rate_hz, part_outputs)) {
                Some(player) => Box::new(player),
                None => {
                    registry::chip_driver(rack.built_in(Device::AdLib).as_ref(), &fm_setup(rate_hz))
                }
            };
        let midi_bank = |&device: &Device| Some((device, rack.bank(device)?.midi()?.clone()));
        let banks: Vec<_> = blueprint.devices.iter().filter_map(midi_bank).collect();
        let mt32_bank = banks.iter().find(|(device, _)| device.info().is_mt32());
        let spare = rack
            .roms
            .as_ref()
            .zip(mt32_bank)
            .and_then(|(roms, (_, bank))| registry::mt32(roms, bank, rate_hz));
        Self {
            driver,
            spare,
            is_mt32_itself: false,
            faders: Faders::open(),
            tap: None,
            banks,
            maps: InputStage::default(),
            input: ChipInput::new(blueprint.settings),
        }
    }

    /// `setup` is that of the module that it stands in for.
    pub fn reset(&mut self, setup: &Setup, settings: &Settings) {
        let own_setup = Setup { doubling: setup.doubling, ..fm_setup(setup.rate_hz) };
        let wants_mt32 = setup.device.info().is_mt32();
        if let Some(spare) = self.spare.as_mut().filter(|_| wants_mt32 != self.is_mt32_itself) {
            std::mem::swap(spare, &mut self.driver);
            self.is_mt32_itself = wants_mt32;
        }
        self.driver.reset(&own_setup);
        self.faders = Faders::open();
        let tap = if setup.conduct.is_performed { Tap::Player } else { Tap::Cable };
        self.tap = setup.device.makes_audio().then_some(tap);

        let bank = self.banks.iter().find(|bank| bank.0 == setup.device).map(|bank| &bank.1);
        let translation = bank
            .and_then(|bank| bank.translation.clone())
            .filter(|_| wants_mt32 && !self.is_mt32_itself);
        let translation = translation.map(MapStage::new);
        if tap == Tap::Player {
            self.maps = InputStage::with_stages([
                bank.and_then(|bank| map_stage(bank, setup)),
                translation,
            ]);
            self.input.restart(&own_setup, settings);
        } else if self.is_mt32_itself {
            self.maps = InputStage::default();
            self.input.restart(setup, settings);
        } else {
            self.maps =
                InputStage::with_stages([None, translation.map(MapStage::with_bend_ranges)]);
            self.input.restart(&own_setup, &module_settings());
        }
    }

    pub fn configure(&mut self, settings: &Settings, now: Moment) {
        if self.tap == Some(Tap::Player) {
            self.faders.set(settings, 1.0);
            self.input.configure(settings, &mut *self.driver, now);
        }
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
        if self.tap == Some(tap) && !asks_for_voices {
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

    pub fn has_mt32(&self) -> bool {
        self.spare.is_some()
    }

    /// The MT-32 cannot be cut short, so it plays its last notes out while it is not heard.
    pub fn rest(&mut self, frames: usize, is_asleep: bool) {
        match &mut self.spare {
            Some(_) if self.is_mt32_itself && is_asleep => self.driver.port().rest(frames),
            Some(spare) if !self.is_mt32_itself => spare.port().rest(frames),
            _ => {}
        }
    }

    pub fn stop(&mut self) {
        if self.is_mt32_itself {
            self.driver.stop();
        }
    }

    pub fn is_idle(&mut self) -> bool {
        self.tap.is_none() || self.driver.is_idle() && self.driver.port().is_silent()
    }

    pub fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        if self.tap.is_some() {
            self.faders.render(&mut *self.driver, frames, mixer);
        }
    }
}
