//! Which driver plays a device. A new device needs one arm here and one row in the model's table.

use std::sync::Arc;

use crate::chip::mac::MacMixer;
use crate::chip::paula::Paula;
use crate::driver::adlib::AdLib;
use crate::driver::agi_amiga::AgiAmiga;
use crate::driver::cms_sci0::CmsSci0;
use crate::driver::cms_sci1::CmsSci1;
use crate::driver::fb01::{Fb01Sci0, Fb01Slots};
use crate::driver::iigs::NoteSynthesizer;
use crate::driver::midi::MidiDriver;
use crate::driver::sampler::Sampler;
use crate::driver::sci0_samples::Sci0Samples;
use crate::driver::sci1_samples::Sci1Samples;
use crate::driver::speaker::Beeper;
use crate::driver::tandy::Tandy;
use crate::driver::{Driver, Pooled, Setup};
use crate::model::bank::Instruments;
use crate::model::{Bank, Device, Generation, Rules};

/// The devices whose older driver is a different program altogether, with a generation that has it.
pub const OLDER_DRIVERS: [(Device, Generation); 2] =
    [(Device::Amiga, Generation::Agi2), (Device::Fb01, Generation::Sci0)];

pub fn uses_older_driver(setup: &Setup) -> bool {
    match setup.device {
        Device::Amiga => setup.generation.is_agi(),
        Device::Fb01 => setup.generation.is_sci0() && setup.rules == Rules::Period,
        _ => false,
    }
}

pub fn driver(bank: Option<&Bank>, setup: &Setup) -> Box<dyn Driver> {
    use Instruments as Of;
    match (setup.device, bank.map_or(Of::Opaque, |bank| bank.instruments.clone())) {
        (Device::Amiga, _) if uses_older_driver(setup) => Pooled::boxed(AgiAmiga::new(), setup),
        (Device::Fb01, _) if uses_older_driver(setup) => Fb01Sci0::boxed(setup),
        (Device::Fb01, _) => Pooled::boxed(Fb01Slots::new(), setup),
        (Device::Speaker, _) => Pooled::boxed(Beeper::new(), setup),
        (Device::Mac, Of::Sci0Samples(bank)) => {
            Pooled::boxed(Sci0Samples::<MacMixer>::new(bank), setup)
        }
        (Device::Mac, Of::Sci1Samples(bank)) => {
            Pooled::boxed(Sci1Samples::<MacMixer>::new(bank), setup)
        }
        (Device::Cms, Of::Envelopes(bank)) => Pooled::boxed(CmsSci1::new(bank), setup),
        (_, Of::Sci0Samples(bank)) => Pooled::boxed(Sci0Samples::<Paula>::new(bank), setup),
        (_, Of::Sci1Samples(bank)) => Pooled::boxed(Sci1Samples::<Paula>::new(bank), setup),
        (_, Of::Envelopes(bank)) => Pooled::boxed(Tandy::new(bank), setup),
        (_, Of::Fm(bank)) => Pooled::boxed(AdLib::new(bank), setup),
        (_, Of::Iigs(bank)) => Pooled::boxed(NoteSynthesizer::new(bank), setup),
        (_, Of::Cms(bank)) => Pooled::boxed(CmsSci0::new(bank), setup),
        (_, Of::Recordings(bank)) => Pooled::boxed(Sampler::new(bank), setup),
        (_, Of::Midi(bank)) => MidiDriver::boxed(bank, setup),
        (_, Of::Opaque) => MidiDriver::boxed(Arc::default(), setup),
    }
}
