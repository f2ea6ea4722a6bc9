//! The MT-32's Data Set messages, and the bytes that they leave in its memory.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::mt32_translation::{DISPLAY, PATCHES, RHYTHM_KEYS, TIMBRE_SPACING, TIMBRES};
use crate::error::{Result, error};
use crate::model::bank::midi::{checksum, mt32_address, mt32_write};

pub const PATCH_BYTES: usize = 8;
pub const TIMBRE_BYTES: usize = 246;
pub const SYSTEM: u32 = mt32_address([0x10, 0, 0]);
/// What lasts: 85 rhythm keys, 128 patches, 64 timbres, the system's settings and the display.
const AREAS: [Range<u32>; 5] = [
    RHYTHM_KEYS..RHYTHM_KEYS + 85 * 4,
    PATCHES..PATCHES + 128 * PATCH_BYTES as u32,
    TIMBRES..TIMBRES + 64 * TIMBRE_SPACING as u32,
    SYSTEM..SYSTEM + 23,
    DISPLAY..DISPLAY + 20,
];
/// The first MT-32s overrun on long messages.
const LONGEST_DATA_BYTES: usize = 64;

#[derive(Clone, Copy)]
pub enum DataSet<'a> {
    Reset,
    Memory {
        address: u32,
        data: &'a [u8],
    },
    /// For the part that listens on a channel.
    Channel {
        channel: u8,
        address: u32,
        data: &'a [u8],
    },
}

impl<'a> DataSet<'a> {
    /// From F0h to F7h. `None` for any other message.
    pub fn read(message: &'a [u8]) -> Option<Result<Self>> {
        let [0xF0, 0x41, unit @ ..0x20, 0x16, 0x12, ref body @ .., sum, 0xF7] = *message else {
            return None;
        };
        if !body.is_ascii() || checksum(body.iter().copied()) != sum {
            return Some(Err(error!(Malformed, "a message for the MT-32 has a wrong checksum")));
        }
        Some(match *body {
            [0x7F, ..] => Ok(Self::Reset),
            [high, middle, low, ref data @ ..] => {
                let address = mt32_address([high, middle, low]);
                Ok(if unit < 0x10 {
                    Self::Channel { channel: unit, address, data }
                } else {
                    Self::Memory { address, data }
                })
            }
            _ => Err(error!(Malformed, "a message for the MT-32 has no address")),
        })
    }
}

/// The bytes that have been written, by address.
#[derive(Clone, Default, PartialEq)]
pub struct Written(BTreeMap<u32, u8>);

impl Written {
    pub fn after<'a>(messages: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut written = Self::default();
        for message in messages {
            match DataSet::read(message) {
                Some(Ok(DataSet::Reset)) => written.0.clear(),
                Some(Ok(DataSet::Memory { address, data })) => written.write(address, data),
                _ => {}
            }
        }
        written
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn write(&mut self, address: u32, data: &[u8]) {
        let bytes = (address..).zip(data.iter().copied());
        self.0.extend(bytes.filter(|(at, _)| AREAS.iter().any(|area| area.contains(at))));
    }

    pub fn within(&self, area: Range<u32>) -> impl Iterator<Item = (u32, u8)> {
        self.0.range(area).map(|(&address, &byte)| (address, byte))
    }

    /// `bytes` are what is there before.
    pub fn read<const N: usize>(&self, address: u32, mut bytes: [u8; N]) -> [u8; N] {
        for (at, byte) in self.within(address..address + N as u32) {
            bytes[(at - address) as usize] = byte;
        }
        bytes
    }

    /// The messages that write all this.
    pub fn upload(&self) -> Vec<Arc<[u8]>> {
        let all: Vec<(u32, u8)> = self.within(0..u32::MAX).collect();
        let runs = all.chunk_by(|(before, _), (after, _)| before + 1 == *after);
        let message = |piece: &[(u32, u8)]| {
            let data: Vec<u8> = piece.iter().map(|&(_, byte)| byte).collect();
            mt32_write(piece[0].0, &data).collect()
        };
        runs.flat_map(|run| run.chunks(LONGEST_DATA_BYTES)).map(message).collect()
    }
}

/// From 64 these are the rhythm timbres.
pub fn timbre_address(number: u8) -> u32 {
    TIMBRES + u32::from(number) * TIMBRE_SPACING as u32
}

pub fn patch_address(number: u8) -> u32 {
    PATCHES + u32::from(number) * PATCH_BYTES as u32
}
