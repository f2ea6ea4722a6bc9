//! A built-in bank from its design, which is what saved state holds of it.

use std::sync::Arc;

use zerocopy::{FromBytes, IntoBytes};

use super::sampled::Machine;
use super::timbre::Timbre;
use super::{drums, envelopes, fb01, first, fm, iigs, programs, sampled};
use crate::error::{Result, error};
use crate::format::bank::{adlib, mt32_factory_settings};
use crate::model::bank::midi::MidiBank;
use crate::model::bank::{Instruments, Program, gm_names};
use crate::model::device::BuiltIn;
use crate::model::message::bend_range;

/// This release's. A design of no bytes is the bank as it was in version 1 of the state.
pub fn current(which: BuiltIn) -> Vec<u8> {
    match which {
        BuiltIn::Fb01 => fb01::design(),
        BuiltIn::Fm => adlib::write(&fm::bank()),
        BuiltIn::Envelopes | BuiltIn::Amiga | BuiltIn::Mac | BuiltIn::Iigs => {
            programs::timbres().as_bytes().to_vec()
        }
        BuiltIn::Mt32 | BuiltIn::GeneralMidi | BuiltIn::Drums => Vec::new(),
    }
}

/// No map, but the bend range that Sierra's music expects.
fn general_midi() -> Instruments {
    let ranges = (0..16).flat_map(|channel| bend_range(channel, 12));
    let upload = ranges.map(|message| message.to_bytes().into()).collect();
    Instruments::Midi(Arc::new(MidiBank { upload, ..MidiBank::default() }))
}

/// `None` for the kinds of bank that are not made so.
pub fn of_timbres(which: BuiltIn, timbres: &[Timbre]) -> Option<Instruments> {
    match which {
        BuiltIn::Fm => Some(Instruments::Fm(Arc::new(fm::sine_bank()))),
        BuiltIn::Fb01 => Some(fb01::sine_bank()),
        BuiltIn::Envelopes => Some(envelopes::bank(timbres)),
        BuiltIn::Amiga => Some(sampled::bank(timbres, &Machine::amiga())),
        BuiltIn::Mac => Some(sampled::bank(timbres, &Machine::mac())),
        BuiltIn::Iigs => Some(iigs::bank(timbres)),
        BuiltIn::Mt32 | BuiltIn::GeneralMidi | BuiltIn::Drums => None,
    }
}

pub fn make(which: BuiltIn, design: &[u8]) -> Result<(Instruments, Vec<Program>)> {
    let timbres = || {
        <[Timbre; 128]>::read_from_bytes(design)
            .map_err(|_| error!(Malformed, "it is not the design of a built-in bank"))
    };
    let instruments = match (which, design) {
        (BuiltIn::Mt32, _) => return Ok(mt32_factory_settings()),
        (BuiltIn::Drums, _) => return Ok(drums::bank()),
        (BuiltIn::Envelopes, []) => return Ok(first::envelopes::bank()),
        (BuiltIn::Amiga, []) => return Ok(first::sampled::amiga_bank()),
        (BuiltIn::Mac, []) => return Ok(first::sampled::mac_bank()),
        (BuiltIn::Iigs, []) => return Ok(first::iigs::bank()),
        (BuiltIn::GeneralMidi, _) => general_midi(),
        (BuiltIn::Fb01, []) => fb01::bank(&fb01::design())?,
        (BuiltIn::Fb01, _) => fb01::bank(design)?,
        (BuiltIn::Fm, []) => adlib::parse(first::FM, &[])?.0,
        (BuiltIn::Fm, _) => adlib::parse(design, &[])?.0,
        (BuiltIn::Envelopes, _) => envelopes::bank(&timbres()?),
        (BuiltIn::Amiga, _) => sampled::bank(&timbres()?, &Machine::amiga()),
        (BuiltIn::Mac, _) => sampled::bank(&timbres()?, &Machine::mac()),
        (BuiltIn::Iigs, _) => iigs::bank(&timbres()?),
    };
    Ok((instruments, gm_names::programs()))
}
