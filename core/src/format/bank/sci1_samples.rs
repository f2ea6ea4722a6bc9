//! SCI1's sampled instruments: Amiga patches 9 and 5, and Macintosh patch 7.

use std::collections::HashMap;
use std::sync::Arc;

use super::Parsed;
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::BankKind;
use crate::model::bank::Instruments;
use crate::model::bank::sampled::{KeyRange, PitchTable, Sci1Bank, Wave, WaveMemory};

const RANGE_BYTES: usize = 20;

/// The Amiga's and the Macintosh's banks have one structure, but periods fall as steps rise.
pub fn kind_of(data: &[u8]) -> Option<BankKind> {
    [BankKind::AmigaSci1, BankKind::MacSci1, BankKind::AmigaSci1Ega].into_iter().find(|&kind| {
        let Ok((Instruments::Sci1Samples(bank), _)) = parse(data, kind) else { return false };
        let mut tables = bank.instruments.iter().flatten().map(|range| &range.table).peekable();
        let ordered = |table: &Arc<PitchTable>| {
            table.windows(2).all(|pair| (pair[0] < pair[1]) == (kind == BankKind::MacSci1))
        };
        tables.peek().is_some() && tables.all(ordered)
    })
}

struct Reader<'a> {
    data: &'a [u8],
    kind: BankKind,
    memory: WaveMemory,
    /// Waves are shared between ranges; this holds the address of each, by its offset.
    addresses: HashMap<usize, u32>,
}

pub fn parse(data: &[u8], kind: BankKind) -> Result<Parsed> {
    let ega = kind == BankKind::AmigaSci1Ega;
    let data = data.rest(if ega { 4 } else { 0 })?;
    let mut reader = Reader { data, kind, memory: WaveMemory::new(), addresses: HashMap::new() };
    let mut programs = [None; 128];
    let mut instruments = Vec::new();
    let mut names = Vec::new();
    for (program, slot) in programs.iter_mut().enumerate() {
        let at = data.be32(4 * program)?;
        if at == 0 {
            continue;
        }
        let mut ranges = Vec::new();
        while data.be16(at + 10 + RANGE_BYTES * ranges.len())? != 0xFFFF {
            limits::check(ranges.len(), 128, "key ranges in an instrument")?;
            ranges
                .push(reader.range(data.span(at + 10 + RANGE_BYTES * ranges.len(), RANGE_BYTES)?)?);
        }
        *slot = Some(instruments.len());
        instruments.push(ranges);
        names.push((program as u8, text(data.span(at, 8)?)));
    }
    ensure!(!names.is_empty(), "it holds no instruments");
    let bank = Sci1Bank { memory: reader.memory.finish(), instruments, programs, drums: None, ega };
    Ok((Instruments::Sci1Samples(Arc::new(bank)), names))
}

impl Reader<'_> {
    fn range(&mut self, range: &[u8]) -> Result<KeyRange> {
        let offset = range.be32(4)?;
        let fields =
            self.data.rest(offset + if self.kind == BankKind::AmigaSci1Ega { 8 } else { 10 })?;
        let start = fields.be16(0)?;
        let end = fields.be16(2)?;
        let loop_start = fields.be16(4)?;
        let loop_end = fields.be16(6)?;
        let unsigned = match self.kind {
            BankKind::MacSci1 => true,
            // The Amiga's conversion overflows on long waves, and one of Sierra's depends on it.
            BankKind::AmigaSci1 => self.data.be16(offset + 8)? == 0 && end + 224 <= 32768,
            _ => false,
        };
        let samples = fields.span(14, end + 1)?;
        let signed = samples.iter().map(|&byte| (byte ^ u8::from(unsigned) << 7) as i8);
        let base = *self.addresses.entry(offset).or_insert_with(|| self.memory.add(signed));
        limits::check(base as usize, limits::RESOURCE_BYTES, "bytes of samples")?;

        // Paula counts in words.
        let mask = if self.kind == BankKind::MacSci1 { !0 } else { !1 };
        let address = |offset: usize| base + (offset.min(samples.len()) & mask) as u32;
        let after = address(if loop_end == 0 { end } else { loop_end } + 1);
        let enveloped = range.be16(18)? == 0;
        let repeat = Some(address(loop_start)..after)
            .filter(|repeat| enveloped && loop_end != 0 && !repeat.is_empty());
        let table = self.data.span(fields.be32(10)?, 4 * 56)?.as_chunks().0;
        Ok(KeyRange {
            keys: range.be16_signed(0)?..=range.be16_signed(2)?,
            wave: Wave { first: address(start).min(after)..after, repeat },
            native_note: fields.be16(8)? as i32,
            table: Arc::new(std::array::from_fn(|i| u32::from_be_bytes(table[i]))),
            tuning_sixteenths: range.be16_signed(8)?.into(),
            speeds: [10, 12, 14].map(|at| range[at].min(31)),
            attack_target: range[11].min(64),
            decay_target: range[13].min(64),
            fixed_note: Some(range.be16_signed(16)?.into()).filter(|&note| note != -1),
            enveloped,
        })
    }
}
