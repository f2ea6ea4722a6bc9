//! The indexes of `RESOURCE.AUD`, `RESOURCE.SFX` and the audio files of SCI1 CDs.
//!
//! A map closes with one entry's worth of FFh, which before SCI2 gives its layout away.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, big_endian};

use super::resource::{AUDIO, split_id};
use crate::format::recording::Era;
use crate::format::{le24, records};

/// The map that lists sound effects. Any other is the speech of the room with its number.
pub const EFFECTS: u16 = 65535;

const LAST_NUMBER: u16 = 0xFFFF;

/// In a line's flags. Each says that a length of lip-sync data follows the entry; King's Quest VI
/// alone has the second kind.
const HAS_SYNC: u8 = 0x80;
const HAS_SECOND_SYNC: u8 = 0x40;

#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// A number, or for speech the room, noun, verb, condition and sequence, joined by dots.
    pub name: String,
    pub offset: usize,
    pub size: Option<usize>,
}

impl Clip {
    fn numbered(number: u16, offset: usize) -> Self {
        Self { name: number.to_string(), offset, size: None }
    }
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct EarlyEffect {
    number: U16,
    offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct LateEffect {
    number: U16,
    /// From the entry before.
    distance: [u8; 3],
}

/// An entry of one kind of map 0.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct MarkedEffect {
    number: U16,
    /// FFFFh.
    mark: U16,
    offset: U32,
}

/// An entry of the other kind.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SizedEffect {
    number: big_endian::U16,
    offset: U32,
    bytes: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Line {
    noun: u8,
    verb: u8,
    condition: u8,
    /// The sequence in the low 6 bits. All are set at the end of the map.
    flags: u8,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct EarlySpeech {
    line: Line,
    offset: U32,
    sync_bytes: U16,
}

/// A map of these opens with a 32-bit offset.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct LateSpeech {
    line: Line,
    /// From the entry before.
    distance: [u8; 3],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct CdEntry {
    id: U16,
    /// The number of the file in the top bits, and the offset in the rest.
    location: U32,
    bytes: U32,
}

impl Line {
    fn is_last(&self) -> bool {
        self.flags == 0xFF
    }

    fn clip(&self, room: u16, offset: usize) -> Clip {
        let Self { noun, verb, condition, flags } = self;
        Clip {
            name: format!("{room}.{noun}.{verb}.{condition}.{}", flags & 63),
            offset,
            size: None,
        }
    }
}

/// The entries of a map of effects. Each starts with its number.
fn effects<T: FromBytes + IntoBytes + Immutable>(map: &[u8]) -> impl Iterator<Item = T> {
    records::<T>(map).take_while(|entry| !entry.as_bytes().starts_with(&LAST_NUMBER.to_le_bytes()))
}

/// Reads as far as the map makes sense.
pub fn parse(number: u16, map: &[u8], era: Era) -> Vec<Clip> {
    let closing_bytes =
        if era.is_late() { 0 } else { map.iter().rev().take_while(|&&byte| byte == 0xFF).count() };
    let is_marked = records::<MarkedEffect>(map).next().is_some_and(|first| first.mark == 0xFFFF);
    let is_sized =
        records::<SizedEffect>(map).next().is_some_and(|first| first.offset.get() & 0xFF00 == 0);
    match (number, closing_bytes) {
        (EFFECTS, 6) => {
            let clip = |EarlyEffect { number, offset }| {
                Clip::numbered(number.get(), offset.get() as usize)
            };
            effects(map).map(clip).collect()
        }
        (EFFECTS, _) => late_effects(map),
        (0, 8) if is_marked => {
            let clip = |MarkedEffect { number, offset, .. }| {
                Clip::numbered(number.get(), offset.get() as usize)
            };
            effects(map).map(clip).collect()
        }
        (0, 10) if is_sized => {
            let clip = |SizedEffect { number, offset, bytes }| Clip {
                size: Some(bytes.get() as usize),
                ..Clip::numbered(number.get(), offset.get() as usize)
            };
            effects(map).map(clip).collect()
        }
        _ if era.is_late() => late_speech(number, map, HAS_SYNC),
        (_, 11) => late_speech(number, map, HAS_SYNC | HAS_SECOND_SYNC),
        _ => early_speech(number, map),
    }
}

fn late_effects(map: &[u8]) -> Vec<Clip> {
    let mut clips = Vec::new();
    let mut offset = 0;
    for LateEffect { number, distance } in effects(map) {
        offset += le24(distance);
        clips.push(Clip::numbered(number.get(), offset));
    }
    clips
}

/// A line's audio comes after its lip-sync data.
fn early_speech(room: u16, map: &[u8]) -> Vec<Clip> {
    let clip = |EarlySpeech { line, offset, sync_bytes }| {
        line.clip(room, offset.get() as usize + usize::from(sync_bytes))
    };
    records::<EarlySpeech>(map).take_while(|entry| !entry.line.is_last()).map(clip).collect()
}

/// `sync_flags` are those that mean something in this game.
fn late_speech(room: u16, map: &[u8], sync_flags: u8) -> Vec<Clip> {
    let mut clips = Vec::new();
    let Ok((first_offset, mut rest)) = U32::read_from_prefix(map) else { return clips };
    let mut offset = first_offset.get() as usize;
    while let Ok((LateSpeech { line, distance }, after)) = LateSpeech::read_from_prefix(rest)
        && !line.is_last()
    {
        let lengths = (line.flags & sync_flags).count_ones() as usize;
        let Some((syncs, next)) = after.split_at_checked(lengths * size_of::<U16>()) else { break };
        let sync_bytes: usize = records::<U16>(syncs).map(usize::from).sum();
        offset += le24(distance);
        clips.push(line.clip(room, offset + sync_bytes));
        rest = next;
    }
    clips
}

/// `AUDIOnnn.MAP`: each clip with the number of the file that holds it.
pub fn parse_cd(map: &[u8]) -> Vec<(usize, Clip)> {
    let first = records::<CdEntry>(map).next();
    let has_types = first.is_some_and(|first| split_id(first.id.get()).0 == AUDIO);
    let offset_bits = if has_types { 25 } else { 28 };
    let clip = |CdEntry { id, location, bytes }| {
        let number = if has_types { split_id(id.get()).1 } else { id.get() };
        let location = location.get() as usize;
        let clip = Clip::numbered(number, location % (1 << offset_bits));
        (location >> offset_bits, Clip { size: Some(bytes.get() as usize), ..clip })
    };
    effects(map).map(clip).collect()
}
