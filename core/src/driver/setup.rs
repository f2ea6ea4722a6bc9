//! What a driver is started with.

use crate::live::{Allocator, Curve, Doubling, Tuning};
use crate::model::device::AgiPart;
use crate::model::score::TickRate;
use crate::model::{Device, Generation, Hardware, MAX_CHIPS, Rules, Settings};

/// Changing any of this starts the driver afresh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub rate_hz: u32,
    pub device: Device,
    /// For the engine and the user. A driver goes by the three that follow.
    pub rules: Rules,
    pub tuning: Tuning,
    pub curve: Curve,
    pub allocator: Allocator,
    pub doubling: Doubling,
    pub generation: Generation,
    pub chips: usize,
    /// Channel 10 holds drum keys.
    pub drums: bool,
    /// The master volume, where it is not the one that the driver starts with.
    pub volume: Option<u8>,
    pub hardware: Hardware,
    /// For SCI0: the channel of each of the MT-32's parts.
    pub mt32_parts: [Option<u8>; 9],
    /// For SCI0: the sound opens by choosing its own reverb.
    pub sets_reverb: bool,
    /// The messages are General MIDI already, so the bank's map stays out of it.
    pub already_mapped: bool,
    /// A layer moves something for which each note needs its neighbouring voices too.
    pub borrows_voices: bool,
}

impl Setup {
    pub fn new(device: Device, rules: Rules, generation: Generation, rate_hz: u32) -> Self {
        let (tuning, curve, allocator) = rules.resolved();
        Self {
            rate_hz,
            device,
            rules,
            tuning,
            curve,
            allocator,
            doubling: if rules == Rules::Live { Doubling::Counts } else { Doubling::Replaces },
            generation,
            chips: 1,
            drums: true,
            volume: None,
            hardware: Hardware::default(),
            mt32_parts: std::array::from_fn(|part| Some(part as u8 + 1)),
            sets_reverb: false,
            already_mapped: false,
            borrows_voices: false,
        }
    }

    /// Takes the part of the settings that a driver is started with.
    pub fn of(settings: &Settings, rules: Rules, generation: Generation, rate_hz: u32) -> Self {
        let mut setup = Self::new(settings.device, rules, generation, rate_hz);
        if setup.shares_voices() {
            setup.chips = usize::from(settings.chips).clamp(1, MAX_CHIPS);
        }
        setup.drums = settings.drums;
        setup.volume = settings.driver_volume.map(|volume| volume.min(15));

        // The filters and the width come after the chips, and can change without a fresh start.
        let Hardware { pal, swap_sides, iigs_stereo, stepped, mac_in_tune, .. } = settings.hardware;
        // At concert pitch there is nothing for that switch to mend.
        let mac_in_tune = mac_in_tune && setup.tuning == Tuning::Tables;
        setup.hardware =
            Hardware { pal, swap_sides, iigs_stereo, stepped, mac_in_tune, ..setup.hardware };
        setup.hardware.fb01_is_silent =
            settings.hardware.fb01_is_silent && settings.device == Device::Fb01;
        setup
    }

    /// The master volume *m* of the chips' drivers, from 0 to 15.
    pub fn master(&self) -> u32 {
        self.volume.map_or(15, |volume| volume.min(15).into())
    }

    /// True if what is played goes through a performer, or a cable's rules, before the driver.
    pub fn is_performed(&self) -> bool {
        self.rules == Rules::Live
    }

    pub fn shares_voices(&self) -> bool {
        self.allocator == Allocator::Shared
    }

    /// True if channel 10 plays the bank's drums, or the noise generator, as a kit.
    pub fn has_kit(&self) -> bool {
        self.shares_voices() && self.drums
    }

    /// True if the messages are AGI's divisors and attenuations in the guise of MIDI.
    pub fn reads_agi_notes(&self) -> bool {
        self.generation.is_agi() && self.tuning == Tuning::Tables
    }

    /// True for the Amiga's own AGI interpreter.
    pub fn is_agi_on_paula(&self) -> bool {
        self.device.info().agi_part == AgiPart::OnPaula && self.generation.is_agi()
    }

    /// On a PAL Amiga, AGI's tick is the 50 Hz vertical blank.
    pub fn tick_rate(&self) -> TickRate {
        if self.is_agi_on_paula() && self.hardware.pal { TickRate::PAL } else { TickRate::SIERRA }
    }
}
