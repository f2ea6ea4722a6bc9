//! SCI1's sampled instruments: Amiga patches 9 and 5, and Macintosh patch 7.
//!
//! A bank opens with the offset of each program's instrument, or 0. Patch 5 has its size before
//! that, and counts offsets from after it. The annex is the offset of a kit.

use std::collections::HashMap;
use std::sync::Arc;

use zerocopy::big_endian::{I16, U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::Parsed;
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::bank::Instruments;
use crate::model::bank::sampled::{KeyRange, PitchTable, Sci1Bank, Wave, WaveMemory};
use crate::model::{BankKind, Coding};

/// Stands where the next range's lowest key would.
pub const NO_MORE_RANGES: usize = 0xFFFF;

/// The Amiga's waves have so many spare bytes after their end.
pub const AMIGA_SPARE_BYTES: usize = 224;

/// Its key ranges follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct InstrumentHeader {
    pub name: [u8; 8],
    pub unused: [u8; 2],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct RangeRecord {
    pub lowest_key: I16,
    pub highest_key: I16,
    pub wave_offset: U32,
    pub tuning_sixteenths: I16,
    pub attack_speed: u8,
    pub attack_target: u8,
    pub decay_speed: u8,
    pub decay_target: u8,
    pub release_speed: u8,
    pub unused: u8,
    /// Played in place of the key, unless it is −1.
    pub fixed_note: I16,
    /// 0 is looped and enveloped.
    pub one_shot: U16,
}

/// How a wave opens. Patch 5 has the name alone, and its waves are signed.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct WaveTitle {
    pub name: [u8; 8],
    pub signed: U16,
}

/// It follows the title, and the samples follow it. Both ends are inclusive.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct WaveRecord {
    pub start: U16,
    pub end: U16,
    pub loop_start: U16,
    /// 0 for no loop.
    pub loop_end: U16,
    pub native_note: U16,
    pub table_offset: U32,
}

impl WaveRecord {
    fn last_byte(&self) -> usize {
        self.end.get().max(self.loop_end.get()).into()
    }
}

/// The Amiga's and the Macintosh's banks have one structure, but periods fall as steps rise.
pub fn kind_of(data: &[u8]) -> Option<BankKind> {
    [BankKind::AmigaSci1, BankKind::MacSci1, BankKind::AmigaSci1Ega].into_iter().find(|&kind| {
        let Ok((Instruments::Sci1Samples(bank), _)) = parse(data, &[], kind) else { return false };
        let should_rise = kind == BankKind::MacSci1;
        let is_ordered = |table: &Arc<PitchTable>| {
            table.windows(2).all(|pair| (pair[0] < pair[1]) == should_rise)
        };
        let mut tables = bank.instruments.iter().flatten().map(|range| &range.table).peekable();
        tables.peek().is_some() && tables.all(is_ordered)
    })
}

/// Where a bank's offsets count from.
pub fn origin(kind: BankKind) -> usize {
    if kind == BankKind::AmigaSci1Ega { size_of::<U32>() } else { 0 }
}

pub fn title_bytes(kind: BankKind) -> usize {
    size_of::<WaveTitle>() - if kind == BankKind::AmigaSci1Ega { size_of::<U16>() } else { 0 }
}

pub fn parse(data: &[u8], annex: &[u8], kind: BankKind) -> Result<Parsed> {
    let ega = kind == BankKind::AmigaSci1Ega;
    let data = data.rest(origin(kind))?;
    let offsets: [U32; 128] = data.record(0)?;

    let mut reader = Reader { data, kind, memory: WaveMemory::new(), addresses: HashMap::new() };
    let mut programs = [None; 128];
    let mut instruments = Vec::new();
    let mut names = Vec::new();
    for (program, offset) in offsets.into_iter().enumerate().filter(|(_, offset)| *offset != 0) {
        let at = offset.get() as usize;
        let header: InstrumentHeader = data.record(at)?;
        programs[program] = Some(instruments.len());
        instruments.push(reader.ranges(at + size_of::<InstrumentHeader>())?);
        names.push((program as u8, text(&header.name)));
    }
    ensure!(!names.is_empty(), "it holds no instruments");

    let mut drums = None;
    if let Ok(at) = annex.be32(0) {
        drums = Some(instruments.len());
        instruments.push(reader.ranges(at + size_of::<InstrumentHeader>())?);
    }
    let bank = Sci1Bank { memory: reader.memory.finish(), instruments, programs, drums, ega };
    Ok((Instruments::Sci1Samples(Arc::new(bank)), names))
}

struct Reader<'a> {
    data: &'a [u8],
    kind: BankKind,
    memory: WaveMemory,
    /// Waves are shared between ranges; this holds the address of each, by its offset.
    addresses: HashMap<usize, u32>,
}

impl Reader<'_> {
    fn ranges(&mut self, mut at: usize) -> Result<Vec<KeyRange>> {
        let mut ranges = Vec::new();
        while self.data.be16(at)? != NO_MORE_RANGES {
            limits::check(ranges.len(), 128, "key ranges in an instrument")?;
            ranges.push(self.range(&self.data.record(at)?)?);
            at += size_of::<RangeRecord>();
        }
        Ok(ranges)
    }

    /// The wave at an offset, and the address of its samples, which are loaded on first use.
    fn load(&mut self, offset: usize) -> Result<(WaveRecord, u32)> {
        let title: WaveTitle = self.data.record(offset)?;
        let title_bytes = title_bytes(self.kind);
        let mut record: WaveRecord = self.data.record(offset + title_bytes)?;
        let end = usize::from(record.end);
        let coding = match self.kind {
            BankKind::MacSci1 => Coding::Unsigned,
            // The Amiga's conversion overflows on long waves, and one of Sierra's depends on it.
            BankKind::AmigaSci1 if title.signed == 0 && end + AMIGA_SPARE_BYTES <= 32768 => {
                Coding::Unsigned
            }
            _ => Coding::Signed,
        };

        let start = offset + title_bytes + size_of::<WaveRecord>();
        self.data.span(start, end + 1)?;
        // A loop may end among the spare bytes that follow the wave.
        let samples = &self.data[start..self.data.len().min(start + record.last_byte() + 1)];
        record.loop_end.set(record.loop_end.get().min((samples.len() - 1) as u16));
        let levels = samples.iter().map(|&byte| coding.level(byte));
        let address = *self.addresses.entry(offset).or_insert_with(|| self.memory.add(levels));
        limits::check(address as usize, limits::RESOURCE_BYTES, "bytes of samples")?;
        Ok((record, address))
    }

    fn range(&mut self, range: &RangeRecord) -> Result<KeyRange> {
        let (wave, base) = self.load(range.wave_offset.get() as usize)?;
        let table: [U32; 56] = self.data.record(wave.table_offset.get() as usize)?;
        let enveloped = range.one_shot == 0;

        // Paula counts in words.
        let alignment = if self.kind == BankKind::MacSci1 { !0 } else { !1 };
        let length = wave.last_byte() as u32 + 1;
        let address = |offset: u32| base + (offset.min(length) & alignment);
        let has_loop = wave.loop_end != 0;
        let after = address(u32::from(if has_loop { wave.loop_end } else { wave.end }) + 1);
        let first = address(wave.start.into()).min(after)..after;
        let repeat = address(wave.loop_start.into())..after;
        let repeats = enveloped && has_loop && !repeat.is_empty();

        Ok(KeyRange {
            keys: range.lowest_key.get()..=range.highest_key.get(),
            wave: Wave { first, repeat: repeats.then_some(repeat) },
            native_note: wave.native_note.get().into(),
            table: Arc::new(table.map(U32::get)),
            tuning_sixteenths: range.tuning_sixteenths.get().into(),
            speeds: [range.attack_speed, range.decay_speed, range.release_speed]
                .map(|speed| speed.min(31)),
            attack_target: range.attack_target.min(64),
            decay_target: range.decay_target.min(64),
            fixed_note: (range.fixed_note != -1).then_some(range.fixed_note.get().into()),
            enveloped,
        })
    }
}
