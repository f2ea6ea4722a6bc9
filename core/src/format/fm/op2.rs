//! DMX's `GENMIDI`: 128 programs and 47 drums, each of one or two voices.

use zerocopy::little_endian::{I16, U16};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::collection::Collection;
use super::reduction::{Instrument, Reduction, Registers};
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};

pub const MAGIC: [u8; 8] = *b"#OPL_II#";
const FIRST_DRUM_KEY: u8 = 35;
/// The bits of a record's flags.
const FIXED_NOTE: u16 = 1;
const TWO_VOICES: u16 = 4;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Operator {
    character: u8,
    attack_decay: u8,
    sustain_release: u8,
    waveform: u8,
    /// In the top two bits.
    key_scale_level: u8,
    total_level: u8,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Voice {
    modulator: Operator,
    connection: u8,
    carrier: Operator,
    unused: u8,
    /// DMX plays an octave higher than other drivers, so −12 is none.
    note_offset: I16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    flags: U16,
    second_detuning: u8,
    fixed_note: u8,
    voices: [Voice; 2],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct File {
    magic: [u8; 8],
    records: [Record; 175],
    names: [[u8; 32]; 175],
}

impl Operator {
    fn registers(self) -> Registers {
        let Self { character, attack_decay, sustain_release, waveform, .. } = self;
        let levels = self.key_scale_level & 0xC0 | self.total_level & 63;
        Registers { character, levels, attack_decay, sustain_release, waveform }
    }
}

pub fn parse(data: &[u8]) -> Result<Collection> {
    let whole = size_of::<File>();
    ensure!(
        data.len() >= whole,
        "an OP2 bank has {whole} bytes, and this is cut short at {}",
        data.len()
    );
    let file: File = data.record(0)?;
    let mut collection = Collection::default();
    for (number, (record, name)) in (0u8..).zip(file.records.iter().zip(&file.names)) {
        let voice = &record.voices[0];
        let is_fixed = record.flags.get() & FIXED_NOTE != 0;
        let pair = Instrument::of_pair(
            [voice.modulator, voice.carrier].map(Operator::registers),
            voice.connection,
        );
        let pair = pair.reduced_if(record.flags.get() & TWO_VOICES != 0, Reduction::TwoVoices);
        let instrument = Instrument {
            name: text(name),
            note: if is_fixed { record.fixed_note } else { 60 },
            ..pair
        };
        if let Some(index) = number.checked_sub(128) {
            collection.drums.insert(FIRST_DRUM_KEY + index, instrument);
        } else {
            let shifted = instrument.shifted(i32::from(voice.note_offset.get()) + 12);
            collection.programs.insert(number, shifted.reduced_if(is_fixed, Reduction::FixedNote));
        }
    }
    Ok(collection)
}
