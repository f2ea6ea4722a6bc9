//! What a bank's programs are called, where its own format does not say.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Bank, BankKind};

/// General MIDI's sixteen groups of eight programs.
pub const FAMILIES: [&str; 16] = [
    "Piano",
    "Mallet",
    "Organ",
    "Guitar",
    "Bass",
    "Strings",
    "Ensemble",
    "Brass",
    "Reed",
    "Pipe",
    "Lead",
    "Pad",
    "Synth effect",
    "Ethnic",
    "Percussive",
    "Sound effect",
];

/// A program's name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Label {
    /// Empty if nothing is known.
    pub name: String,
    /// It is what the game's MT-32 or General MIDI bank has under the same number.
    #[serde(default)]
    pub is_inferred: bool,
    /// The nearest General MIDI program.
    #[serde(default)]
    pub like: Option<u8>,
}

pub type Labels = Arc<BTreeMap<u8, Label>>;

impl Label {
    /// One of [`FAMILIES`].
    pub fn family(&self) -> Option<&'static str> {
        FAMILIES.get(usize::from(self.like? / 8)).copied()
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}{}", self.name, if self.is_inferred { " (inferred)" } else { "" })
    }
}

impl Bank {
    /// The General MIDI program that a MIDI bank turns one of the game's into.
    pub(crate) fn general_midi_program(&self, program: u8) -> Option<u8> {
        if self.is_built_in
            && !matches!(self.kind, BankKind::Mt32Dump | BankKind::Mt32SysEx | BankKind::Recordings)
        {
            return Some(program).filter(|_| self.programs.len() == 128);
        }
        let midi = self.midi().filter(|_| self.is_map())?;
        let mut maps = midi.map.iter().chain(&midi.translation);
        maps.try_fold(program, |program, map| map.programs[usize::from(program)].program)
    }
}
