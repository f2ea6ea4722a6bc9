//! An instrument of the IIgs Note Synthesizer: a header, the A waves, and then the B waves.

use zerocopy::little_endian::{I16, U16};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure};
use crate::format::{Bytes, records};
use crate::model::bank::iigs::{IigsInstrument, Segment, WaveEntry};

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct SegmentRecord {
    pub target: u8,
    pub step: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    pub envelope: [SegmentRecord; 8],
    pub release_segment: u8,
    /// 32 in all known data.
    pub priority_increment: u8,
    pub bend_semitones: u8,
    pub vibrato_depth: u8,
    pub vibrato_speed: u8,
    /// 0 in all known data.
    pub spare: u8,
    /// For oscillators A and B.
    pub wave_counts: [u8; 2],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct WaveRecord {
    pub top_key: u8,
    pub page: u8,
    pub size: u8,
    pub control: u8,
    pub relative_pitch: I16,
}

impl Header {
    /// The records of both oscillators' waves, in the instrument that `data` starts with.
    fn waves<'a>(&self, data: &'a [u8]) -> Result<&'a [u8]> {
        let count = usize::from(self.wave_counts[0]) + usize::from(self.wave_counts[1]);
        data.span(size_of::<Self>(), count * size_of::<WaveRecord>())
    }
}

/// The instrument that `data` starts with, and its length.
pub fn parse(data: &[u8]) -> Result<(IigsInstrument, usize)> {
    let header: Header = data.record(0)?;
    ensure!(!header.wave_counts.contains(&0), "an instrument has no waves");
    let waves = header.waves(data)?;

    let entry = |WaveRecord { top_key, page, size, control, relative_pitch }| WaveEntry {
        top_key,
        page,
        size,
        control,
        relative_pitch: relative_pitch.get(),
    };
    let mut a_waves: Vec<_> = records(waves).map(entry).collect();
    let b_waves = a_waves.split_off(header.wave_counts[0].into());
    let segment =
        |record: SegmentRecord| Segment { target: record.target.min(127), step: record.step.get() };
    let instrument = IigsInstrument {
        envelope: header.envelope.map(segment),
        release_segment: usize::from(header.release_segment & 7),
        vibrato_depth: header.vibrato_depth,
        vibrato_speed: header.vibrato_speed,
        waves: [a_waves, b_waves],
    };
    Ok((instrument, size_of::<Header>() + waves.len()))
}

/// The length of the instrument that `data` starts with, if it looks like one of Sierra's.
pub fn plausible_length(data: &[u8]) -> Option<usize> {
    let (header, _) = Header::read_from_prefix(data).ok()?;
    let is_usual = header.priority_increment == 32
        && header.spare == 0
        && header.release_segment < 8
        && header.wave_counts.iter().all(|count| (1..=8).contains(count))
        && header.envelope.iter().all(|segment| segment.target < 128);
    if !is_usual {
        return None;
    }
    let waves = header.waves(data).ok()?;
    let keys_fit = records::<WaveRecord>(waves).all(|wave| wave.top_key < 128);
    keys_fit.then_some(size_of::<Header>() + waves.len())
}

pub fn write(instrument: &IigsInstrument) -> Vec<u8> {
    let header = Header {
        envelope: instrument
            .envelope
            .map(|Segment { target, step }| SegmentRecord { target, step: step.into() }),
        release_segment: instrument.release_segment as u8,
        priority_increment: 32,
        bend_semitones: 2,
        vibrato_depth: instrument.vibrato_depth,
        vibrato_speed: instrument.vibrato_speed,
        spare: 0,
        wave_counts: instrument.waves.each_ref().map(|waves| waves.len() as u8),
    };
    let record = |&WaveEntry { top_key, page, size, control, relative_pitch }: &WaveEntry| {
        WaveRecord { top_key, page, size, control, relative_pitch: relative_pitch.into() }
    };
    let waves: Vec<_> = instrument.waves.iter().flatten().map(record).collect();
    [header.as_bytes(), waves.as_bytes()].concat()
}
