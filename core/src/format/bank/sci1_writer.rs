//! Writing SCI1's sampled instruments. A new one goes at the end, so no other byte moves.

use std::collections::HashMap;

use zerocopy::IntoBytes;
use zerocopy::big_endian::U32;

use super::annex;
use super::sci1_samples::{
    AMIGA_SPARE_BYTES, InstrumentHeader, NO_MORE_RANGES, RangeRecord, WaveRecord, WaveTitle,
    origin, title_bytes,
};
use crate::format::{put, text_field};
use crate::model::bank::sampled::{KeyRange, PitchTable, Sci1Bank, Wave};
use crate::model::bank::{BankKind, Program};

const MAC_SPARE_BYTES: usize = 1480;
/// A wave's last sample has a 16-bit offset.
pub const MOST_WAVE_BYTES: usize = 65_534;

pub struct Writer<'a> {
    data: &'a mut Vec<u8>,
    kind: BankKind,
    /// What this writer has put down, so that it can be shared.
    tables: HashMap<PitchTable, u32>,
    waves: HashMap<(Wave, i32, u32), u32>,
}

/// A bank with no instruments.
pub fn blank(kind: BankKind) -> Vec<u8> {
    vec![0; origin(kind) + size_of::<[U32; 128]>()]
}

impl<'a> Writer<'a> {
    pub fn new(data: &'a mut Vec<u8>, kind: BankKind) -> Self {
        Self { data, kind, tables: HashMap::new(), waves: HashMap::new() }
    }

    /// Returns the offset of the bytes, which is even.
    fn append(&mut self, bytes: &[u8]) -> u32 {
        self.data.resize(self.data.len().next_multiple_of(2), 0);
        let origin = origin(self.kind);
        let offset = self.data.len() - origin;
        self.data.extend(bytes);
        if origin > 0 {
            let size = U32::new((self.data.len() - origin) as u32);
            put(self.data, 0, &size);
        }
        offset as u32
    }

    fn table(&mut self, table: &PitchTable) -> u32 {
        if !self.tables.contains_key(table) {
            let offset = self.append(table.map(U32::new).as_bytes());
            self.tables.insert(*table, offset);
        }
        self.tables[table]
    }

    fn wave(&mut self, range: &KeyRange, memory: &[i8]) -> u32 {
        let table_offset = self.table(&range.table);
        let key = (range.wave.clone(), range.native_note, table_offset);
        if let Some(&offset) = self.waves.get(&key) {
            return offset;
        }

        let span = range.wave.span();
        let levels = &memory[span.clone()][..span.len().min(MOST_WAVE_BYTES)];
        let within = |address: u32| (address as usize - span.start).min(levels.len()) as u16;
        let last = levels.len().saturating_sub(1) as u16;
        let repeat = range.wave.repeat.as_ref();
        let record = WaveRecord {
            start: within(range.wave.first.start).into(),
            end: last.into(),
            loop_start: repeat.map_or(0, |repeat| within(repeat.start)).into(),
            loop_end: repeat.map_or(0, |_| last).into(),
            native_note: (range.native_note as u16).into(),
            table_offset: table_offset.into(),
        };
        let is_mac = self.kind == BankKind::MacSci1;
        let title = WaveTitle { name: text_field("wave"), signed: u16::from(!is_mac).into() };

        // The drivers read on into the spare bytes, so those carry the loop on.
        let spare_bytes = if is_mac { MAC_SPARE_BYTES } else { AMIGA_SPARE_BYTES };
        let looped = repeat.map_or(&[][..], |repeat| &levels[within(repeat.start).into()..]);
        let spare = looped.iter().cycle().chain(std::iter::repeat(&0)).take(spare_bytes);
        let silence = if is_mac { 0x80 } else { 0 };
        let mut bytes = [&title.as_bytes()[..title_bytes(self.kind)], record.as_bytes()].concat();
        bytes.extend(levels.iter().chain(spare).map(|&level| level as u8 ^ silence));

        let offset = self.append(&bytes);
        self.waves.insert(key, offset);
        offset
    }

    /// Puts a range's wave down, and returns the record that leads to it.
    pub fn range(&mut self, range: &KeyRange, memory: &[i8]) -> RangeRecord {
        let [attack_speed, decay_speed, release_speed] = range.speeds;
        RangeRecord {
            lowest_key: (*range.keys.start()).into(),
            highest_key: (*range.keys.end()).into(),
            wave_offset: self.wave(range, memory).into(),
            tuning_sixteenths: (range.tuning_sixteenths as i16).into(),
            attack_speed,
            attack_target: range.attack_target,
            decay_speed,
            decay_target: range.decay_target,
            release_speed,
            unused: 0,
            fixed_note: range.fixed_note.map_or(-1, |note| note as i16).into(),
            one_shot: u16::from(!range.enveloped).into(),
        }
    }

    /// Returns its offset.
    pub fn instrument(&mut self, name: &str, ranges: &[RangeRecord]) -> u32 {
        let header = InstrumentHeader { name: text_field(name), unused: [0; 2] };
        let end = (NO_MORE_RANGES as u16).to_be_bytes();
        self.append(&[header.as_bytes(), ranges.as_bytes(), &end].concat())
    }

    pub fn assign(&mut self, program: u8, instrument_offset: u32) {
        let at = origin(self.kind) + usize::from(program) * size_of::<U32>();
        put(self.data, at, &U32::new(instrument_offset));
    }
}

/// The bank's pitch tables must be those of `kind`.
pub fn write(bank: &Sci1Bank, names: &[Program], kind: BankKind) -> Vec<u8> {
    let mut data = blank(kind);
    let mut writer = Writer::new(&mut data, kind);
    let mut offsets = Vec::new();
    for (index, ranges) in bank.instruments.iter().enumerate() {
        let named =
            names.iter().find(|(program, _)| bank.programs[usize::from(*program)] == Some(index));
        let records: Vec<_> =
            ranges.iter().map(|range| writer.range(range, &bank.memory)).collect();
        offsets.push(writer.instrument(named.map_or("", |(_, name)| name), &records));
    }
    for (program, index) in (0..).zip(bank.programs) {
        writer.assign(program, index.map_or(0, |index| offsets[index]));
    }
    let kit = bank.drums.map_or(Vec::new(), |index| offsets[index].to_be_bytes().into());
    annex::join(&data, &kit)
}
