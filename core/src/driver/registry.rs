//! Which driver plays a device from a bank.

use std::sync::Arc;

use super::fb01::{FourOperators, Unit};
use super::fm::{AdLib, AdLibSci0};
use super::interface::{ChipDriver, ModuleDriver};
use super::module::fb01::{Fb01Sci0, Fb01Slots};
use super::module::roland::MidiDriver;
use super::sampled::{AgiAmiga, NoteSynthesizer, Sampler, Sci0Driver, Sci1Driver};
use super::setup::Setup;
use super::square::{Beeper, CmsPlayed, CmsSci0, CmsSci1, Jr, Jr1988, SpeakerSci, Tandy};
use super::voices::Pool;
use crate::chip::mac::MacMixer;
use crate::chip::paula::Paula;
use crate::model::bank::Instruments;
use crate::model::{Bank, Device, Generation, Rules};
use crate::model::{Roms, bank::midi::MidiBank};

/// Some devices had an older driver that is a different program altogether.
#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    Usual,
    Older,
    /// The PCjr's of 1988.
    Oldest,
    /// The FB-01 under a performer, which goes straight to its chip.
    Performed,
}

impl Edition {
    pub fn of(setup: &Setup) -> Self {
        use Device::*;
        let generation = setup.generation;
        match setup.device {
            Amiga if generation.is_agi() => Self::Older,
            Fb01 if setup.is_performed() => Self::Performed,
            // The rest tie each channel to its voices, so they cannot share them.
            _ if setup.shares_voices() => Self::Usual,
            Pcjr | Tandy if generation.sci0_version().has_first_beepers => Self::Oldest,
            AdLib | SbPro | Fb01 | Casio | Pcjr | Tandy if generation.is_sci0() => Self::Older,
            Speaker if !generation.is_agi() => Self::Older,
            Cms => Self::Older,
            _ => Self::Usual,
        }
    }
}

/// One setup for each edition of a device's driver.
pub fn editions(device: Device, rate_hz: u32) -> impl Iterator<Item = Setup> {
    let period = [Generation::Sci1, Generation::Sci0, Generation::Sci0Of1988, Generation::Agi2]
        .map(|generation| (Rules::Period, generation));
    let mut setups: Vec<Setup> = Vec::new();
    for (rules, generation) in period.into_iter().chain([(Rules::Live, Generation::Sci1)]) {
        let setup = Setup::new(device, rules, generation, rate_hz);
        if setups.iter().all(|known| Edition::of(known) != Edition::of(&setup)) {
            setups.push(setup);
        }
    }
    setups.into_iter()
}

/// For a device whose chips are emulated.
pub fn chip_driver(bank: Option<&Bank>, setup: &Setup) -> Box<ChipDriver> {
    use Instruments::*;
    let instruments = bank.map_or(Opaque, |bank| bank.instruments.clone());
    let edition = Edition::of(setup);
    match (setup.device, instruments) {
        (Device::Amiga, _) if setup.is_agi_on_paula() => Pool::boxed(AgiAmiga::new(), setup),
        _ if edition == Edition::Oldest => Box::new(Jr1988::new(setup)),
        (Device::Pcjr | Device::Tandy, _) if edition == Edition::Older => Box::new(Jr::new(setup)),
        (Device::Speaker, _) if edition == Edition::Older => Box::new(SpeakerSci::new(setup)),
        (_, Fm(bank)) if edition == Edition::Older => Box::new(AdLibSci0::new(bank, setup)),
        (_, Cms(bank)) if edition == Edition::Older => Box::new(CmsSci0::new(bank, setup)),
        (Device::Mac, Sci0Samples(bank)) => Pool::boxed(Sci0Driver::<MacMixer>::new(bank), setup),
        (Device::Mac, Sci1Samples(bank)) => Pool::boxed(Sci1Driver::<MacMixer>::new(bank), setup),
        (Device::Cms, Envelopes(bank)) => Pool::boxed(CmsSci1::new(bank), setup),
        (_, Sci0Samples(bank)) => Pool::boxed(Sci0Driver::<Paula>::new(bank), setup),
        (_, Sci1Samples(bank)) => Pool::boxed(Sci1Driver::<Paula>::new(bank), setup),
        (_, Envelopes(bank)) => Pool::boxed(Tandy::new(bank), setup),
        (_, Fm(bank)) => Pool::boxed(AdLib::new(bank), setup),
        (_, Fb01(bank)) if setup.is_performed() => Pool::boxed(FourOperators::new(bank), setup),
        (_, Fb01(bank)) => Box::new(Unit::new(bank, module_driver(None, setup), setup)),
        (_, Iigs(bank)) => Pool::boxed(NoteSynthesizer::new(bank), setup),
        (_, Cms(bank)) => Pool::boxed(CmsPlayed::new(bank), setup),
        (_, Recordings(bank)) => Pool::boxed(Sampler::new(bank), setup),
        // The speaker is the one chip with no bank.
        (_, Midi(_) | Casio(_) | Opaque) => Pool::boxed(Beeper::new(), setup),
    }
}

/// The MT-32 itself, with a bank in it.
#[cfg_attr(not(feature = "mt32"), allow(unused_variables))]
pub fn mt32(roms: &Roms, bank: &MidiBank, rate_hz: u32) -> Option<Box<ChipDriver>> {
    cfg_select! {
        feature = "mt32" => Some(Box::new(super::module::mt32::Mt32Player::new(roms, bank, rate_hz)?)),
        _ => None,
    }
}

/// For a device at the end of a MIDI cable.
pub fn module_driver(bank: Option<&Bank>, setup: &Setup) -> Box<ModuleDriver> {
    if let Some(Instruments::Casio(bank)) = bank.map(|bank| &bank.instruments)
        && Edition::of(setup) == Edition::Older
    {
        return Box::new(super::module::casio::Casio::new(bank.clone(), setup));
    }
    match (setup.device, Edition::of(setup)) {
        (Device::Fb01, Edition::Older) => Box::new(Fb01Sci0::new(setup)),
        (Device::Fb01, _) => Pool::boxed(Fb01Slots::new(), setup),
        _ => {
            let bank = bank.and_then(Bank::midi).map_or_else(Arc::default, Arc::clone);
            Box::new(MidiDriver::new(bank, setup))
        }
    }
}
