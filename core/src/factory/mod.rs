//! The built-in banks and demo pieces. They are made on first use, and played by the same drivers
//! as a game's banks.

mod cycle;
pub mod demo;
mod design;
mod doc_ram;
mod drums;
mod envelopes;
mod fb01;
mod fb01_notation;
mod fb01_voices;
mod first;
mod fm;
mod fm_drums;
mod fm_notation;
pub mod fm_programs;
mod iigs;
mod programs;
mod recipe;
mod sampled;
mod timbre;
pub mod tune;
mod wave;

use std::sync::OnceLock;

pub use recipe::{Contour, WaveRecipe};

use crate::error::{Result, error};
use crate::model::bank::{Instruments, Program};
use crate::model::device::BuiltIn;
use crate::model::{Bank, BankKind, Device, Generation};

struct Row {
    which: BuiltIn,
    id: &'static str,
    kind: BankKind,
    generation: Generation,
    current: OnceLock<Bank>,
    of_version_1: OnceLock<Bank>,
}

const fn row(which: BuiltIn, id: &'static str, kind: BankKind, generation: Generation) -> Row {
    Row { which, id, kind, generation, current: OnceLock::new(), of_version_1: OnceLock::new() }
}

static ROWS: [Row; 9] = [
    row(BuiltIn::Fm, "adlib", BankKind::Adlib, Generation::Sci11),
    row(BuiltIn::Envelopes, "envelopes", BankKind::Envelopes, Generation::Sci1),
    row(BuiltIn::Amiga, "amiga", BankKind::AmigaSci1, Generation::Sci1),
    row(BuiltIn::Mac, "mac", BankKind::MacSci1, Generation::Sci1),
    row(BuiltIn::Iigs, "iigs", BankKind::Iigs, Generation::Agi2),
    row(BuiltIn::Mt32, "mt32", BankKind::Mt32Dump, Generation::Sci1),
    row(BuiltIn::GeneralMidi, "gm", BankKind::GmMap, Generation::Sci11),
    row(BuiltIn::Fb01, "fb01", BankKind::Fb01, Generation::Sci1),
    row(BuiltIn::Drums, "drums", BankKind::Recordings, Generation::Sci11),
];

impl Row {
    fn of(device: Device) -> Option<&'static Self> {
        ROWS.iter().find(|row| Some(row.which) == device.info().built_in)
    }

    fn make(&self, design: &[u8]) -> Result<Bank> {
        let (instruments, programs) = design::make(self.which, design)?;
        Ok(self.bank(design, instruments, programs))
    }

    fn bank(&self, design: &[u8], instruments: Instruments, programs: Vec<Program>) -> Bank {
        Bank {
            id: self.id.into(),
            origin: "Built-in".into(),
            kind: self.kind,
            generation: self.generation,
            is_built_in: true,
            source: design.into(),
            instruments,
            programs: programs.into(),
            labels: Default::default(),
            original: None,
        }
    }

    fn current(&self) -> Bank {
        let make = || self.make(&design::current(self.which)).expect("our own designs are whole");
        self.current.get_or_init(make).clone()
    }

    fn of_version_1(&self) -> Bank {
        self.of_version_1.get_or_init(|| self.make(&[]).expect("our own designs are whole")).clone()
    }
}

impl Bank {
    /// Halfdome's own bank for a device. The speaker and the Casio have none.
    pub fn built_in(device: Device) -> Option<Self> {
        Row::of(device).map(Row::current)
    }

    /// Every built-in bank. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn all_built_in() -> Vec<Self> {
        ROWS.iter().map(Row::current).collect()
    }

    /// The same, as state of version 1 was played with.
    #[doc(hidden)]
    pub fn all_built_in_of_version_1() -> Vec<Self> {
        ROWS.iter().map(Row::of_version_1).collect()
    }

    /// A program for each wave, to be copied into a layer. An FM machine's is a plain sine.
    pub(crate) fn from_recipes(
        device: Device,
        waves: &[WaveRecipe],
        contour: &Contour,
    ) -> Result<Self> {
        let mut timbres = Vec::new();
        for (number, wave) in (1..).zip(waves) {
            let spectrum =
                wave.spectrum().map_err(|cause| cause.within(format_args!("wave {number}")))?;
            timbres.push(contour.shape(spectrum).map_err(|cause| cause.within("contour"))?);
        }
        let made =
            |row: &Row| Some(row.bank(&[], design::of_timbres(row.which, &timbres)?, Vec::new()));
        Row::of(device)
            .and_then(made)
            .ok_or_else(|| error!(Unsupported, "{device} has no waves or contour"))
    }

    /// Instances that stored the same design share one bank.
    pub(crate) fn from_design(kind: BankKind, design: &[u8]) -> Result<Self> {
        let row = ROWS.iter().find(|row| row.kind == kind);
        let row = row.ok_or_else(|| error!(Unsupported, "no built-in bank is of that kind"))?;
        match design {
            [] => Ok(row.of_version_1()),
            _ if *row.current().source == *design => Ok(row.current()),
            _ => row.make(design),
        }
    }
}
