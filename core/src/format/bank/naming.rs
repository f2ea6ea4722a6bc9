//! Names for the programs of a bank, from the bank or from its game's others.

use std::sync::Arc;

use super::mt32_names::program_by_name;
use crate::model::bank::labels::Label;
use crate::model::bank::{Program, labels::Labels};
use crate::model::{Bank, BankKind};

impl Bank {
    /// Names that are not inferred become its programs' own.
    pub(crate) fn with_labels(mut self, labels: Labels) -> Self {
        let named = |(program, name): &Program| {
            let given = labels.get(program).filter(|label| !label.is_inferred);
            (*program, given.map_or(name, |label| &label.name).clone())
        };
        self.programs = self.programs.iter().map(named).collect();
        self.labels = labels;
        self
    }
    /// `None` if it has no such program. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn label(&self, program: u8) -> Option<Label> {
        let (_, name) = self.programs.iter().find(|(number, _)| *number == program)?;
        let own = || {
            let like = self.general_midi_program(program).or_else(|| program_by_name(name));
            Label {
                name: name.clone(),
                is_inferred: false,
                like: like.filter(|_| !name.is_empty()),
            }
        };
        Some(self.labels.get(&program).cloned().unwrap_or_else(own))
    }
}

/// A game sends the same program numbers to every device, so a bank with no names can borrow them.
pub fn infer_names(banks: &mut [Bank]) {
    let of_kind = |kind| banks.iter().find(|bank| bank.kind == kind && !bank.is_built_in());
    let kinds = [BankKind::GmMap, BankKind::Mt32Map, BankKind::Mt32Dump, BankKind::Mt32Driver];
    let Some(named) = kinds.into_iter().find_map(of_kind).cloned() else { return };
    let is_nameless = |bank: &&mut Bank| bank.programs.iter().all(|(_, name)| name.is_empty());
    for bank in banks.iter_mut().filter(is_nameless) {
        let inferred = |&(program, _): &(u8, String)| {
            let label = named.label(program).filter(|label| !label.name.is_empty())?;
            Some((program, Label { is_inferred: true, ..label }))
        };
        bank.labels = Arc::new(bank.programs.iter().filter_map(inferred).collect());
    }
}

impl Label {
    /// A name that a file or the user has given.
    pub(crate) fn given(name: &str) -> Self {
        Self {
            name: crate::error::printable(name),
            is_inferred: false,
            like: program_by_name(name),
        }
    }
}
