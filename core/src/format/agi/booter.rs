//! The raw images of self-booting AGI disks.

use super::container::{self, SIGNATURE, V2_HEADER_BYTES};
use crate::error::{Result, error};
use crate::format::Bytes;

pub const IMAGE_BYTES: usize = 368_640;

const V1_MASTER: usize = 0x1000;
const V2001_MASTER: usize = 0x200;

/// The number and the bytes of each sound.
pub type Sounds = Vec<(usize, Result<Vec<u8>>)>;

pub fn is_second_disk(image: &[u8]) -> bool {
    image.starts_with(&[0x12, 0x34, 0x02])
}

/// `None` if `image` is not the first disk of a game.
pub fn sounds(image: &[u8], second_disk: Option<&[u8]>) -> Option<Sounds> {
    if is_second_disk(image) {
        return None;
    }
    version_1(image, second_disk).or_else(|| version_2001(image))
}

fn record(image: &[u8], at: usize) -> Result<Vec<u8>> {
    container::record(image.rest(at)?, V2_HEADER_BYTES)
}

fn position(track: usize, head: usize, sector: usize, offset: usize) -> usize {
    ((2 * track + head) * 9 + sector).saturating_sub(1) * 512 + offset
}

fn version_1(image: &[u8], second_disk: Option<&[u8]>) -> Option<Sounds> {
    let master = record(image, V1_MASTER).ok().filter(|master| master.len() == 80)?;
    let [track, sector, offset] = [50, 52, 54].map(|at| master.le16(at).unwrap_or(0));
    let directory = record(image, position(track, master[49].into(), sector, offset)).ok()?;
    let entries =
        directory.chunks_exact(3).take(256).enumerate().filter(|(_, entry)| *entry != [0xFF; 3]);
    let sound = |entry: &[u8]| {
        let bits = entry.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte));
        let disk = if bits >> 22 < 2 { Some(image) } else { second_disk };
        let disk =
            disk.ok_or_else(|| error!(Missing, "it is on the second disk, which is not there"))?;
        record(disk, position(bits >> 16 & 63, bits >> 9 & 1, bits >> 10 & 63, bits & 511))
    };
    Some(entries.map(|(number, entry)| (number, sound(entry))).collect())
}

fn version_2001(image: &[u8]) -> Option<Sounds> {
    let master = |entry: usize| {
        let at = (image.be16(V2001_MASTER + 3 * entry).ok()? & 0xFFF) * 256;
        image.get(at..)?.starts_with(&SIGNATURE).then_some(at)
    };
    let directory = record(image, master(13)?).ok()?;
    let base = master(14)?;
    Some(
        container::entries(&directory, false)
            .map(|entry| (entry.number, record(image, base + entry.offset)))
            .collect(),
    )
}
