//! An instrument of the IIgs Note Synthesizer: a header, the A waves, and then the B waves.

use zerocopy::little_endian::{I16, U16};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure};
use crate::format::{Bytes, records};
use crate::model::bank::iigs::{IigsInstrument, Segment, WaveEntry};

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SegmentRecord {
    target: u8,
    step: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    envelope: [SegmentRecord; 8],
    release_segment: u8,
    /// 32 in all known data.
    priority_increment: u8,
    bend_semitones: u8,
    vibrato_depth: u8,
    vibrato_speed: u8,
    /// 0 in all known data.
    spare: u8,
    /// For oscillators A and B.
    wave_counts: [u8; 2],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct WaveRecord {
    top_key: u8,
    page: u8,
    size: u8,
    control: u8,
    relative_pitch: I16,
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
