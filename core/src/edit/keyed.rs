//! A sampler's file as a whole bank, fitted to a machine as the editor would fit it.

use std::sync::Arc;

use super::{iigs_zones, sci1_zones};
use crate::error::Result;
use crate::format::bank::{iigs, sci1_writer};
use crate::model::bank::iigs::{BANK_BYTES, IigsBank, wave_ram};
use crate::model::bank::sampled::Sci1Bank;
use crate::model::bank::zone::{Waveform, Zone};
use crate::model::{Bank, BankKind, Device, Keying, Sample};

fn for_paula(zone: &Zone) -> Vec<u8> {
    let mut maker = sci1_zones::Maker::new(BankKind::AmigaSci1);
    let instruments = vec![maker.ranges(zone)];
    let memory = maker.memory.finish();
    let bank = Sci1Bank { memory, instruments, programs: [Some(0); 128], drums: None, ega: false };
    sci1_writer::write(&bank, &[], BankKind::AmigaSci1)
}

fn for_doc(zone: &Zone) -> Result<Vec<u8>> {
    let blank = vec![0; BANK_BYTES];
    let ram = wave_ram(&blank, &blank);
    let mut bank = IigsBank { ram, instruments: Vec::new(), programs: [0; 128], drums: Vec::new() };
    let instrument = iigs_zones::instrument(&mut bank, zone, &mut false)?;
    bank.instruments.push(instrument);
    Ok(iigs::write(&bank))
}

impl Bank {
    /// As [`Self::from_samples`], but a loop and a root key are kept on every machine.
    pub(crate) fn from_keyed_samples(
        name: &str,
        samples: &[Sample],
        device: Device,
    ) -> Result<Self> {
        let Some(sample) = samples.first().filter(|sample| sample.keying != Keying::NONE) else {
            return Self::from_samples(name, samples, device);
        };
        let zone = || Waveform::of_sample(sample).map(Zone::everywhere);
        let (kind, data) = match BankKind::for_recordings(device) {
            Some(BankKind::PaulaRecording) => (BankKind::AmigaSci1, for_paula(&zone()?)),
            Some(BankKind::DocRecording) => (BankKind::Iigs, for_doc(&zone()?)?),
            _ => return Self::from_samples(name, samples, device),
        };
        let programs = Arc::from([(0, sample.name.clone())]);
        Ok(Self { programs, ..Self::parse("sample", name, kind, &data, None)? })
    }
}
