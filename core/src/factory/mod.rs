//! The built-in banks and demo pieces. They are made on first use, and played by the same drivers
//! as a game's banks.

pub mod demo;
mod drums;
mod envelopes;
mod fm;
mod fm_drums;
mod fm_notation;
pub mod fm_programs;
mod iigs;
mod sampled;
mod timbres;
pub mod tune;

use std::sync::{Arc, LazyLock};

use crate::format::bank::mt32_factory_settings;
use crate::model::bank::midi::MidiBank;
use crate::model::bank::{Instruments, Program, gm_names};
use crate::model::device::BuiltIn;
use crate::model::message::bend_range;
use crate::model::{Bank, BankKind, Device, Generation};

fn named(
    id: &str,
    kind: BankKind,
    generation: Generation,
    (instruments, programs): (Instruments, Vec<Program>),
) -> Bank {
    let id = id.into();
    let origin = "Built-in".into();
    let source = Arc::default();
    Bank { id, origin, kind, generation, source, instruments, programs: programs.into() }
}

/// No map, but the bend range that Sierra's music expects.
fn general_midi() -> (Instruments, Vec<Program>) {
    let ranges = (0..16).flat_map(|channel| bend_range(channel, 12));
    let upload = ranges.map(|message| message.to_bytes().into()).collect();
    (Instruments::Midi(Arc::new(MidiBank { upload, ..MidiBank::default() })), gm_names::programs())
}

impl Bank {
    /// Halfdome's own bank for a device. The speaker, the FB-01 and the Casio have none.
    pub fn built_in(device: Device) -> Option<Self> {
        use {BankKind::*, Generation::*};
        static FM: LazyLock<Bank> = LazyLock::new(|| named("adlib", Adlib, Sci11, fm::bank()));
        static PSG: LazyLock<Bank> =
            LazyLock::new(|| named("envelopes", Envelopes, Sci1, envelopes::bank()));
        static AMIGA: LazyLock<Bank> =
            LazyLock::new(|| named("amiga", AmigaSci1, Sci1, sampled::amiga_bank()));
        static MAC: LazyLock<Bank> =
            LazyLock::new(|| named("mac", MacSci1, Sci1, sampled::mac_bank()));
        static IIGS: LazyLock<Bank> = LazyLock::new(|| named("iigs", Iigs, Agi2, iigs::bank()));
        static MT32: LazyLock<Bank> =
            LazyLock::new(|| named("mt32", Mt32Dump, Sci1, mt32_factory_settings()));
        static GM: LazyLock<Bank> = LazyLock::new(|| named("gm", GmMap, Sci11, general_midi()));
        static DAC: LazyLock<Bank> =
            LazyLock::new(|| named("drums", Recordings, Sci11, drums::bank()));
        let bank: &Bank = match device.info().built_in? {
            BuiltIn::Fm => &FM,
            BuiltIn::Envelopes => &PSG,
            BuiltIn::Amiga => &AMIGA,
            BuiltIn::Mac => &MAC,
            BuiltIn::Iigs => &IIGS,
            BuiltIn::Mt32 => &MT32,
            BuiltIn::GeneralMidi => &GM,
            BuiltIn::Drums => &DAC,
        };
        Some(bank.clone())
    }
}
