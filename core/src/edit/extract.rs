//! Takes one instrument, or the kit, out of a bank, and leaves the rest behind.

use std::sync::Arc;

use zerocopy::{FromZeros, IntoBytes};

use super::operations::Edit;
use super::sheet::Subject;
use crate::error::{Result, error};
use crate::format::bank::{adlib, annex, envelopes, fb01, iigs, sci0_writer, sci1_writer};
use crate::format::recording;
use crate::model::bank::fm::{FmBank, FmPatch};
use crate::model::bank::iigs::{IigsBank, IigsDrum};
use crate::model::bank::labels::Label;
use crate::model::bank::psg::Envelopes;
use crate::model::bank::sampled::Sci1Bank;
use crate::model::bank::{BankKind, Instruments, ROOT_KEY};
use crate::model::modulation::{Modulation, Target};
use crate::model::{Bank, Device, Generation, Instrument, Layer, Voicing};

/// The smallest AdLib bank has so many programs, and the one with a kit so many.
const FM_PROGRAMS: [usize; 2] = [48, 128];

fn fm(bank: &FmBank, program: Option<u8>) -> Vec<u8> {
    let drums = if program.is_none() { bank.drums.clone() } else { Vec::new() };
    let mut programs = vec![FmPatch::default(); FM_PROGRAMS[usize::from(!drums.is_empty())]];
    programs[0] = bank.program(program.unwrap_or(0));

    let mut extras = adlib::Annex::new_zeroed();
    extras.is_listed[0] = 1;
    extras.key_shifts[0] = programs[0].key_shift;
    extras.depths = bank.depths;
    let alone = FmBank { programs, drums, depths: bank.depths, variations: Vec::new() };
    annex::join(&adlib::write(&alone), extras.as_bytes())
}

fn envelope(bank: &Envelopes, program: u8) -> Result<Vec<u8>> {
    let steps = vec![bank.steps[usize::from(program)].clone(); 128];
    envelopes::write(&Envelopes { steps, damped: bank.damped >> program & 1 })
}

fn sci1(bank: &Sci1Bank, kind: BankKind, program: Option<u8>) -> Option<Vec<u8>> {
    let index = program.map_or(bank.drums, |program| bank.programs[usize::from(program)])?;
    let alone = Sci1Bank {
        memory: bank.memory.clone(),
        instruments: vec![bank.instruments[index].clone()],
        programs: std::array::from_fn(|number| (number == 0).then_some(0)),
        drums: program.is_none().then_some(0),
        ega: bank.ega,
    };
    Some(sci1_writer::write(&alone, &[], kind))
}

/// The waves keep their places, and the memory around them is cleared.
fn wavetables(bank: &IigsBank, program: Option<u8>) -> Option<Vec<u8>> {
    let old_drums = if program.is_none() { &bank.drums[..] } else { &[] };
    let mut kept: Vec<u8> = old_drums.iter().map(|drum| drum.instrument).collect();
    kept.extend(program.map(|program| bank.programs[usize::from(program)]));
    kept.sort_unstable();
    kept.dedup();
    kept.first()?;

    let instruments: Vec<_> =
        kept.iter().map(|&index| bank.instruments[usize::from(index)].clone()).collect();
    let mut ram = vec![0; bank.ram.len()];
    for wave in instruments.iter().flat_map(|instrument| instrument.waves.iter().flatten()) {
        ram[wave.table()].copy_from_slice(&bank.ram[wave.table()]);
    }
    let renumbered = |drum: &IigsDrum| {
        Some(IigsDrum { instrument: kept.binary_search(&drum.instrument).ok()? as u8, ..*drum })
    };
    let drums = old_drums.iter().filter_map(renumbered).collect();
    let ram = Arc::<[u8]>::from(ram).try_into().ok()?;
    Some(iigs::write(&IigsBank { ram, instruments, programs: [0; 128], drums }))
}

impl Bank {
    /// A bank whose program 0 is one of this one's, or with `None` one that has only its kit.
    pub(crate) fn only(&self, program: Option<u8>) -> Result<Self> {
        let program = program.map(|program| program.min(127));
        let missing = || match program {
            Some(program) => error!(Missing, "{} has no program {program}", self.id),
            None => error!(Missing, "{} has no kit", self.id),
        };
        let parse = |kind, data: &[u8]| {
            Self::parse(&self.id, &self.origin, kind, data, Some(self.generation))
        };
        let pasted_into = |data: &[u8]| {
            let copied = Subject { program: Some(program.ok_or_else(missing)?), key: ROOT_KEY };
            let first = Subject { program: Some(0), key: ROOT_KEY };
            let edited =
                parse(self.kind, data)?.edited(first, &Edit::Paste(self.clone(), copied))?;
            parse(self.kind, &edited.bank.source)
        };
        match &self.instruments {
            Instruments::Fm(bank) if program.is_none() && bank.drums.is_empty() => Err(missing()),
            Instruments::Fm(bank) => parse(BankKind::Adlib, &fm(bank, program)),
            Instruments::Fb01(bank) => match program {
                Some(program) => parse(self.kind, &fb01::write(&[bank.program(program)], &[])),
                None if bank.drums.is_empty() => Err(missing()),
                None => parse(self.kind, &fb01::write(&[], &bank.drums)),
            },
            // The noise generator is the kit of these.
            Instruments::Envelopes(bank) => {
                parse(self.kind, &envelope(bank, program.unwrap_or(0))?)
            }
            Instruments::Sci1Samples(bank) => {
                let kind = if self.kind == BankKind::PaulaRecording {
                    BankKind::AmigaSci1
                } else {
                    self.kind
                };
                parse(kind, &sci1(bank, kind, program).ok_or_else(missing)?)
            }
            Instruments::Iigs(bank) => {
                parse(BankKind::Iigs, &wavetables(bank, program).ok_or_else(missing)?)
            }
            Instruments::Sci0Samples(_) => pasted_into(&sci0_writer::blank(self.kind)),
            // Its programs share tables of a fixed size, so there is nothing to leave out.
            Instruments::Cms(_) => pasted_into(&self.source),
            Instruments::Recordings(all) => {
                let one = |program: u8| all.get(usize::from(program)).map(std::slice::from_ref);
                let wanted = program.map_or(Some(&all[..]), one).ok_or_else(missing)?;
                parse(self.kind, &recording::wrap(wanted))
            }
            Instruments::Midi(_) | Instruments::Casio(_) | Instruments::Opaque => {
                Err(error!(Unsupported, "{} is not for a chip, so it cannot be a layer", self.id))
            }
        }
    }
}

impl Bank {
    /// With program 0 of another bank as one of its own.
    fn followed_by(&self, other: &Self, program: u8) -> Result<Self> {
        let data = match (&self.instruments, &other.instruments) {
            (Instruments::Recordings(own), Instruments::Recordings(added)) => {
                recording::wrap(&[&own[..], &added[..]].concat())
            }
            _ => {
                let subject = |program| Subject { program: Some(program), key: ROOT_KEY };
                let paste = Edit::Paste(other.clone(), subject(0));
                self.edited(subject(program), &paste)?.bank.source.to_vec()
            }
        };
        Self::parse(&self.id, &self.origin, self.kind, &data, Some(self.generation))
    }
}

impl Layer {
    /// With a copy of a bank's program, or with `None` of its kit. The speaker needs no bank.
    pub fn new(device: Device, bank: Option<&Bank>, program: Option<u8>) -> Result<Self> {
        if !device.info().has_chips() {
            return Err(error!(Unsupported, "{device} is a MIDI module, so it cannot be a layer"));
        }
        let label = match program {
            Some(program) => bank.and_then(|bank| bank.label(program)).unwrap_or_default(),
            None => Label::given("Kit"),
        };
        let name = match (program, bank) {
            (Some(program), Some(_)) if label.name.is_empty() => format!("Program {program}"),
            (Some(_), None) => "Square wave".into(),
            _ => label.name,
        };
        let own = bank.map(|bank| bank.only(program)).transpose()?;
        let layer = Self {
            device,
            driver: bank.map_or(Generation::Sci1, Bank::generation),
            instrument: Instrument {
                name,
                bank: own,
                is_kit: program.is_none(),
                others: Vec::new(),
            },
            voicing: Voicing::default(),
            modulation: Modulation::default(),
        };
        layer.check_bank()?;
        Ok(layer)
    }

    /// Copies in a further instrument, for its drums and its targets to choose.
    pub fn add_instrument(&mut self, from: &Bank, program: u8) -> Result<()> {
        let count = self.instrument.count();
        let own = self.instrument.bank.as_ref().filter(|_| !self.instrument.is_kit);
        let own =
            own.ok_or_else(|| error!(Unsupported, "this layer can have no further instruments"))?;
        if count == Target::MOST_INSTRUMENTS {
            return Err(error!(TooLarge, "a layer has at most {count} instruments"));
        }
        let added = Self::new(self.device, Some(from), Some(program))?.instrument;
        let joined = own.followed_by(added.bank.as_ref().unwrap_or(from), count)?;
        self.instrument.bank = Some(joined);
        self.instrument.others.push(added.name);
        Ok(())
    }

    pub(crate) fn check_bank(&self) -> Result<()> {
        let device = self.device;
        match &self.instrument.bank {
            Some(bank) if bank.devices().contains(&device) => Ok(()),
            Some(bank) => Err(error!(Unsupported, "{device} cannot play {}", bank.description())),
            None if !device.info().has_chips() => {
                Err(error!(Unsupported, "{device} is a MIDI module, so it cannot be a layer"))
            }
            None if device.info().built_in.is_none() => Ok(()),
            None => Err(error!(Missing, "{device} needs an instrument")),
        }
    }
}
