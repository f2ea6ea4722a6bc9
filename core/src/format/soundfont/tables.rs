//! The records in the `pdta` list of a SoundFont 2.

use std::ops::Range;

use zerocopy::little_endian::{I16, I32, U16};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::format::Bytes;
use crate::format::riff::ChunkHeader;

/// The generator that ends every zone of an instrument but its global one.
pub const SAMPLE_ID: u16 = 53;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct SampleHeader {
    name: [u8; 20],
    /// Start, end, loop start and loop end, in frames.
    pub points: [I32; 4],
    rate_hz: I32,
    tuning_and_link: [u8; 6],
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Instrument {
    name: [u8; 20],
    pub first_zone: U16,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Preset {
    name: [u8; 20],
    program_and_bank: [U16; 2],
    pub first_zone: U16,
    reserved: [u8; 12],
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Zone {
    pub first_generator: U16,
    first_modulator: U16,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Generator {
    pub kind: U16,
    pub amount: I16,
}

/// Each table closes with a record that only marks its end.
#[derive(Default)]
pub struct Tables<'a> {
    pub samples: &'a mut [SampleHeader],
    pub instruments: &'a mut [Instrument],
    pub zones: &'a mut [Zone],
    pub generators: &'a mut [Generator],
    pub presets: &'a mut [Preset],
    pub preset_zones: &'a mut [Zone],
    pub preset_generators: &'a mut [Generator],
}

fn table<T: FromBytes + IntoBytes + Immutable>(body: &mut [u8]) -> &mut [T] {
    <[T]>::mut_from_bytes(body).unwrap_or_default()
}

pub fn tables(mut chunks: &mut [u8]) -> Tables<'_> {
    let mut tables = Tables::default();
    while let Ok(header) = chunks.record::<ChunkHeader>(0) {
        let Some(chunk) = chunks.split_off_mut(..size_of::<ChunkHeader>() + header.bytes()) else {
            break;
        };
        let body = &mut chunk[size_of::<ChunkHeader>()..];
        match &header.tag {
            b"shdr" => tables.samples = table(body),
            b"inst" => tables.instruments = table(body),
            b"ibag" => tables.zones = table(body),
            b"igen" => tables.generators = table(body),
            b"phdr" => tables.presets = table(body),
            b"pbag" => tables.preset_zones = table(body),
            b"pgen" => tables.preset_generators = table(body),
            _ => {}
        }
    }
    tables
}

/// Where the generators of each zone from `first` up to `end` lie. Any that stray are left out.
pub fn spans(zones: &[Zone], first: U16, end: U16, generators: &[Generator]) -> Vec<Range<usize>> {
    let own_zones = zones.get(first.into()..=end.into()).unwrap_or_default();
    let span = |pair: &[Zone]| pair[0].first_generator.into()..pair[1].first_generator.into();
    own_zones.windows(2).map(span).filter(|span| generators.get(span.clone()).is_some()).collect()
}

pub fn has_sample(zone: &[Generator]) -> bool {
    zone.last().is_some_and(|last| last.kind == SAMPLE_ID)
}

/// False if a record leads past the end of the table that it counts in.
pub fn are_linked(chunks: &mut [u8]) -> bool {
    fn stay_within(firsts: impl Iterator<Item = U16> + Clone, records: usize) -> bool {
        let mut spans = firsts.clone().zip(firsts.skip(1));
        spans.all(|(first, end)| end <= first || usize::from(end) < records)
    }

    let tables = tables(chunks);
    let first_generator = |zone: &Zone| zone.first_generator;
    stay_within(tables.presets.iter().map(|preset| preset.first_zone), tables.preset_zones.len())
        && stay_within(
            tables.preset_zones.iter().map(first_generator),
            tables.preset_generators.len(),
        )
        && stay_within(
            tables.instruments.iter().map(|instrument| instrument.first_zone),
            tables.zones.len(),
        )
        && stay_within(tables.zones.iter().map(first_generator), tables.generators.len())
}
