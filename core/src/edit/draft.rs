//! A bank's bytes while they are being changed.

use crate::error::{Result, error};
use crate::format::bank::{adlib, annex, envelopes, fb01, iigs, patch_map, sci1_writer};
use crate::format::recording;
use crate::model::Bank;
use crate::model::bank::{BankKind, Instruments};

pub struct Draft {
    pub kind: BankKind,
    /// With any annex.
    pub data: Vec<u8>,
}

impl Draft {
    /// A bank that was not read from bytes that can be edited is written out first.
    pub fn of(bank: &Bank) -> Result<Self> {
        use BankKind::*;
        let is_design = bank.is_built_in && bank.original.is_none();
        let (kind, data) = match (&bank.instruments, bank.kind) {
            (Instruments::Iigs(iigs), _) => (Iigs, iigs::write(iigs)),
            (Instruments::Sci1Samples(samples), PaulaRecording) => {
                (AmigaSci1, sci1_writer::write(samples, &bank.programs, AmigaSci1))
            }
            (_, kind) if !is_design => (kind, bank.source.to_vec()),
            (Instruments::Fb01(own), kind) => (kind, fb01::write(&own.voices, &own.drums)),
            (Instruments::Recordings(all), kind) => (kind, recording::wrap(all)),
            (Instruments::Fm(fm), kind) => (kind, adlib::write(fm)),
            (Instruments::Envelopes(all), kind) => (kind, envelopes::write(all)?),
            (Instruments::Sci1Samples(samples), kind) => {
                (kind, sci1_writer::write(samples, &bank.programs, kind))
            }
            (Instruments::Midi(midi), kind) => {
                let map = if kind == GmMap { GmMap } else { Mt32Map };
                (map, patch_map::write_identity(&midi.upload.concat()))
            }
            _ => {
                return Err(error!(
                    Unsupported,
                    "{} has no form that can be changed or written", bank.id
                ));
            }
        };
        Ok(Self { kind, data })
    }

    pub fn body(&self) -> &[u8] {
        annex::split(&self.data).0
    }

    pub fn annex(&self) -> &[u8] {
        annex::split(&self.data).1
    }

    /// For a change that moves the annex, or that is to it.
    pub fn rework(
        &mut self,
        change: impl FnOnce(&mut Vec<u8>, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let mut body = self.body().to_vec();
        let mut annex = self.annex().to_vec();
        change(&mut body, &mut annex)?;
        self.data = annex::join(&body, &annex);
        Ok(())
    }

    pub fn instruments(&self) -> Result<Instruments> {
        Ok(Bank::parse("", "", self.kind, &self.data, None)?.instruments)
    }
}
