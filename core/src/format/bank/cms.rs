//! Patch 101 of SCI0 games: Game Blaster instruments.

use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::{Parsed, unnamed};
use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::model::bank::Instruments;
use crate::model::bank::psg::{CmsBank, CmsEnvelope, CmsLayer};

const BYTES: usize = size_of::<BankRecord>();
pub const NO_SECOND_VOICE: u8 = 0xFF;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct BankRecord {
    /// It starts with `CT`.
    pub title: [u8; 30],
    pub instrument_of_program: [u8; 128],
    pub instruments: [InstrumentRecord; 48],
    pub envelopes: [EnvelopeRecord; 32],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct InstrumentRecord {
    pub envelope: u8,
    pub octave_shift: i8,
    pub value_shift: i8,
    pub second_envelope: u8,
    /// High nibble: its level in tenths. Bit 0: it is on the opposite side.
    pub second_level: u8,
    pub second_octave_shift: i8,
    pub second_value_shift: i8,
    pub second_delay_ticks: u8,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct EnvelopeRecord {
    pub attack: u8,
    /// 0 makes the instrument silent.
    pub on: u8,
    pub decay: u8,
    pub sustain_tenths: u8,
    pub release: u8,
    pub unused: u8,
    pub vibrato_step: i8,
    /// In the low nibble.
    pub vibrato_ticks: u8,
}

impl BankRecord {
    fn envelope(&self, number: u8) -> CmsEnvelope {
        let record = self.envelopes[usize::from(number) % self.envelopes.len()];
        CmsEnvelope {
            attack: record.attack,
            on: record.on,
            decay: record.decay,
            sustain_tenths: record.sustain_tenths,
            release: record.release,
            vibrato_step: record.vibrato_step,
            vibrato_ticks: record.vibrato_ticks,
        }
    }

    fn layers(&self, instrument: u8) -> (CmsLayer, Option<CmsLayer>) {
        let Some(record) = self.instruments.get(usize::from(instrument)) else {
            return (CmsLayer::default(), None);
        };
        let first = CmsLayer {
            envelope: self.envelope(record.envelope),
            octave_shift: record.octave_shift,
            value_shift: record.value_shift,
            level_tenths: 10,
            ..CmsLayer::default()
        };
        let second = CmsLayer {
            envelope: self.envelope(record.second_envelope),
            octave_shift: record.second_octave_shift,
            value_shift: record.second_value_shift,
            level_tenths: record.second_level >> 4,
            opposite_side: record.second_level & 1 != 0,
            delay_ticks: record.second_delay_ticks,
        };
        (first, (record.second_envelope != NO_SECOND_VOICE).then_some(second))
    }
}

pub fn looks_right(data: &[u8]) -> bool {
    data.len() == BYTES && data.starts_with(b"CT")
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    ensure!(looks_right(data), "an SCI0 Game Blaster bank has {BYTES} bytes and starts with CT");
    let record: BankRecord = data.record(0)?;
    let bank = CmsBank {
        programs: record.instrument_of_program.map(|instrument| record.layers(instrument)).into(),
        first: record.layers(3),
    };
    let programs = unnamed((0..128).filter(|&program| bank.programs[program].0.envelope.on != 0));
    Ok((Instruments::Cms(Arc::new(bank)), programs))
}
