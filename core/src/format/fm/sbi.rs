//! Creative's SBI, which is one instrument, and IBK, which is 128.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::collection::Collection;
use super::reduction::{Instrument, Registers, connection};
use crate::error::{Result, ensure};
use crate::format::{Bytes, text, text_field};
use crate::model::bank::fm::FmPatch;

const MAGIC: [u8; 4] = *b"SBI\x1A";
pub const BANK_MAGIC: [u8; 4] = *b"IBK\x1A";
/// It may end after register C0h.
const SHORTEST_BYTES: usize = 47;

/// Each pair is the modulator's register and then the carrier's.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    character: [u8; 2],
    levels: [u8; 2],
    attack_decay: [u8; 2],
    sustain_release: [u8; 2],
    waveform: [u8; 2],
    connection: u8,
    /// 0, or from 6 to 10.
    rhythm_voice: u8,
    transpose_semitones: i8,
    drum_note: u8,
    unused: [u8; 2],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct InstrumentFile {
    magic: [u8; 4],
    name: [u8; 32],
    record: Record,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct BankFile {
    magic: [u8; 4],
    records: [Record; 128],
    names: [[u8; 9]; 128],
}

impl Record {
    fn instrument(&self, name: &[u8]) -> Instrument {
        let operators = [0, 1].map(|index| Registers {
            character: self.character[index],
            levels: self.levels[index],
            attack_decay: self.attack_decay[index],
            sustain_release: self.sustain_release[index],
            waveform: self.waveform[index],
        });
        let pair = Instrument::of_pair(operators, self.connection)
            .shifted(self.transpose_semitones.into());
        Instrument { name: text(name), note: self.drum_note, ..pair }
    }

    fn is_drum(&self) -> bool {
        (6..=10).contains(&self.rhythm_voice) && self.drum_note != 0
    }

    fn of(patch: &FmPatch) -> Self {
        let operators = patch.operators.map(Registers::of);
        Self {
            character: operators.map(|operator| operator.character),
            levels: operators.map(|operator| operator.levels),
            attack_decay: operators.map(|operator| operator.attack_decay),
            sustain_release: operators.map(|operator| operator.sustain_release),
            waveform: operators.map(|operator| operator.waveform),
            connection: connection(patch),
            transpose_semitones: patch.key_shift,
            ..Self::default()
        }
    }
}

pub fn parse_instrument(data: &[u8], file_name: &str) -> Result<Collection> {
    ensure!(
        data.len() >= SHORTEST_BYTES,
        "an SBI file has at least {SHORTEST_BYTES} bytes, and this is cut short at {}",
        data.len()
    );
    // JuceOPLVSTi has a magic of its own, and writes junk after register C0h.
    let mut bytes = if data.starts_with(&MAGIC) { data } else { &data[..SHORTEST_BYTES] }.to_vec();
    bytes.resize(size_of::<InstrumentFile>(), 0);
    let file: InstrumentFile = bytes.record(0)?;
    Ok(Collection::of_one(file.record.instrument(&file.name), file_name))
}

pub fn parse_bank(data: &[u8]) -> Result<Collection> {
    let whole = size_of::<BankFile>();
    ensure!(
        data.len() >= whole,
        "an IBK bank has {whole} bytes, and this is cut short at {}",
        data.len()
    );
    let file: BankFile = data.record(0)?;
    let entries = (0..).zip(file.records.iter().zip(&file.names));
    let mut collection = Collection::default();
    if file.records.iter().filter(|record| record.is_drum()).count() < super::FEWEST_DRUMS {
        collection.programs =
            entries.map(|(program, (record, name))| (program, record.instrument(name))).collect();
        return Ok(collection);
    }
    for (key, (record, name)) in
        entries.filter(|(_, (record, _))| record.rhythm_voice != 0 || record.drum_note != 0)
    {
        collection.drums.insert(key, record.instrument(name).on_rhythm_voice(record.rhythm_voice));
    }
    Ok(collection)
}

pub fn write_instrument(patch: &FmPatch, name: &str) -> Vec<u8> {
    InstrumentFile { magic: MAGIC, name: text_field(name), record: Record::of(patch) }
        .as_bytes()
        .into()
}

pub fn write_bank(programs: &[(FmPatch, String); 128]) -> Vec<u8> {
    let file = BankFile {
        magic: BANK_MAGIC,
        records: programs.each_ref().map(|(patch, _)| Record::of(patch)),
        names: programs.each_ref().map(|(_, name)| text_field(name)),
    };
    file.as_bytes().into()
}
