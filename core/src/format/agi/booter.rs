//! The raw images of self-booting AGI disks.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, big_endian};

use super::container::{self, LastVolume, RecordLayout, SIGNATURE};
use crate::error::{Result, error};
use crate::format::{Bytes, records};

pub const IMAGE_BYTES: usize = 368_640;

const SECTOR_BYTES: usize = 512;
const SECTORS_IN_TRACK: usize = 9;

/// The number and the bytes of each sound.
pub type Sounds = Vec<(usize, Result<Vec<u8>>)>;

/// Version 1's master table is a record of ten of these.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct V1MasterEntry {
    volume: u8,
    head: u8,
    track: U16,
    sector: U16,
    offset: U16,
}

const V1_MASTER: usize = 0x1000;
const V1_SOUND_DIRECTORY: usize = 6;

/// Version 2.001's master table is a bare list of these.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct V2001MasterEntry {
    /// The volume in 4 bits, and the position divided by 256 in 12.
    place: big_endian::U16,
    unused: u8,
}

const V2001_MASTER: usize = 0x200;
const V2001_SOUND_DIRECTORY: usize = 13;
const V2001_SOUNDS: usize = 14;

/// A place on a disk. Sectors count from 1.
struct Place {
    track: usize,
    head: usize,
    sector: usize,
    offset: usize,
}

impl Place {
    fn position(&self) -> usize {
        let sectors = (2 * self.track + self.head) * SECTORS_IN_TRACK + self.sector;
        sectors.saturating_sub(1) * SECTOR_BYTES + self.offset
    }
}

/// It begins with a record of volume 2.
pub fn is_second_disk(image: &[u8]) -> bool {
    image.starts_with(&[SIGNATURE[0], SIGNATURE[1], 2])
}

/// `None` if `image` is not the first disk of a game.
pub fn sounds(image: &[u8], second_disk: Option<&[u8]>) -> Option<Sounds> {
    if is_second_disk(image) {
        return None;
    }
    version_1(image, second_disk).or_else(|| version_2001(image))
}

fn resource(image: &[u8], at: usize) -> Result<Vec<u8>> {
    RecordLayout::Plain.resource(image.rest(at)?)
}

fn version_1(image: &[u8], second_disk: Option<&[u8]>) -> Option<Sounds> {
    let master = <[V1MasterEntry; 10]>::read_from_bytes(&resource(image, V1_MASTER).ok()?).ok()?;
    let V1MasterEntry { head, track, sector, offset, .. } = master[V1_SOUND_DIRECTORY];
    let place = Place {
        track: track.into(),
        head: head.into(),
        sector: sector.into(),
        offset: offset.into(),
    };
    let directory = resource(image, place.position()).ok()?;

    // From the top: the volume in 2 bits, the track in 6, the sector in 6, the head, the offset in 9.
    let sound = |[high, middle, low]: [u8; 3]| {
        let bits = u32::from_be_bytes([0, high, middle, low]) as usize;
        let place = Place {
            track: bits >> 16 & 63,
            sector: bits >> 10 & 63,
            head: bits >> 9 & 1,
            offset: bits & 511,
        };
        let disk = if bits >> 22 < 2 { Some(image) } else { second_disk };
        let disk =
            disk.ok_or_else(|| error!(Missing, "it is on the second disk, which is not there"))?;
        resource(disk, place.position())
    };
    Some(container::used_slots(&directory).map(|(number, slot)| (number, sound(slot))).collect())
}

fn version_2001(image: &[u8]) -> Option<Sounds> {
    let position = |index: usize| {
        let entry: V2001MasterEntry = records(image.get(V2001_MASTER..)?).nth(index)?;
        let at = usize::from(entry.place.get() & 0xFFF) * 256;
        image.get(at..)?.starts_with(&SIGNATURE).then_some(at)
    };
    let directory = resource(image, position(V2001_SOUND_DIRECTORY)?).ok()?;
    let base = position(V2001_SOUNDS)?;
    let entries = container::entries(&directory, LastVolume::Fourteen);
    Some(entries.map(|entry| (entry.number, resource(image, base + entry.offset))).collect())
}
