//! Patch 101 of SCI0 games: Game Blaster instruments.

use std::sync::Arc;

use super::{Parsed, unnamed};
use crate::error::{Result, ensure};
use crate::model::bank::Instruments;
use crate::model::bank::psg::{CmsBank, CmsEnvelope, CmsLayer};

const BYTES: usize = 798;
const PROGRAMS: usize = 30;
const INSTRUMENTS: usize = 158;
const ENVELOPES: usize = 542;

pub fn looks_right(data: &[u8]) -> bool {
    data.len() == BYTES && data.starts_with(b"CT")
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    ensure!(looks_right(data), "an SCI0 Game Blaster bank has {BYTES} bytes and starts with CT");
    let layer = |number: u8, octave_shift: u8, value_shift: u8| {
        let fields = &data[ENVELOPES + 8 * usize::from(number % 32)..];
        let envelope = CmsEnvelope {
            attack: fields[0],
            on: fields[1] != 0,
            decay: fields[2],
            sustain_tenths: fields[3],
            release: fields[4],
            vibrato_step: fields[6] as i8,
            vibrato_ticks: fields[7] & 15,
        };
        CmsLayer {
            envelope,
            octave_shift: octave_shift as i8,
            value_shift: value_shift as i8,
            level_tenths: 10,
            ..CmsLayer::default()
        }
    };
    let instrument = |&index: &u8| {
        let Some(fields) = data[INSTRUMENTS..ENVELOPES].as_chunks::<8>().0.get(usize::from(index))
        else {
            return (CmsLayer::default(), None);
        };
        let second = (fields[3] != 0xFF).then(|| CmsLayer {
            level_tenths: fields[4] >> 4,
            opposite_side: fields[4] & 1 != 0,
            delay_ticks: fields[7],
            ..layer(fields[3], fields[5], fields[6])
        });
        (layer(fields[0], fields[1], fields[2]), second)
    };
    let bank = CmsBank(data[PROGRAMS..INSTRUMENTS].iter().map(instrument).collect());
    let programs = unnamed((0..128).filter(|&program| bank.0[program].0.envelope.on));
    Ok((Instruments::Cms(Arc::new(bank)), programs))
}
