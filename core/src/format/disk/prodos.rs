//! ProDOS volumes, as `.po` images or inside `.2mg` ones.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure, error};
use crate::format::{Bytes, le24, text};
use crate::limits;

const BLOCK_BYTES: usize = 512;
const VOLUME_DIRECTORY: usize = 2;

/// Storage types. A file has no index, one level of it, or two.
const SEEDLING: u8 = 1;
const TREE: u8 = 3;
const FORKED: u8 = 5;
const FOLDER: u8 = 13;
const VOLUME: u8 = 15;

const PRODOS_ORDER: u32 = 1;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct TwoImgHeader {
    magic: [u8; 4],
    creator: [u8; 4],
    header_bytes: U16,
    version: U16,
    order: U32,
    flags: U32,
    blocks: U32,
    data_offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct DirectoryBlock {
    previous_block: U16,
    /// 0 at the end.
    next_block: U16,
    entries: [Entry; 13],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Entry {
    /// The storage type in the high nibble, and the name's length in the low.
    storage_and_length: u8,
    name: [u8; 15],
    file_type: u8,
    key_block: U16,
    blocks_used: U16,
    bytes: [u8; 3],
    dates_and_access: [u8; 15],
}

/// A forked file's key block opens with this, for its data fork.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Extent {
    storage: u8,
    key_block: U16,
    blocks_used: U16,
    bytes: [u8; 3],
}

impl Entry {
    fn storage(&self) -> u8 {
        self.storage_and_length >> 4
    }

    fn name(&self) -> String {
        text(&self.name[..usize::from(self.storage_and_length & 15).max(1)]).replace('/', "_")
    }

    fn extent(&self, disk: &[u8]) -> Result<Extent> {
        if self.storage() == FORKED {
            return block(disk, self.key_block.into())?.record(0);
        }
        let Self { key_block, blocks_used, bytes, .. } = *self;
        Ok(Extent { storage: self.storage(), key_block, blocks_used, bytes })
    }
}

/// Each file's path and contents.
pub type Files = Vec<(String, Result<Vec<u8>>)>;

fn block(disk: &[u8], number: usize) -> Result<&[u8]> {
    disk.span(number * BLOCK_BYTES, BLOCK_BYTES)
}

fn unwrapped(image: &[u8]) -> Result<&[u8]> {
    if !image.starts_with(b"2IMG") {
        return Ok(image);
    }
    let header: TwoImgHeader = image.record(0)?;
    if header.order != PRODOS_ORDER {
        return Err(error!(
            Unsupported,
            "this 2MG image is not in ProDOS order; convert it to .po"
        ));
    }
    image.rest(header.data_offset.get() as usize)
}

pub fn files(image: &[u8]) -> Result<Files> {
    let disk = unwrapped(image)?;
    let root: DirectoryBlock = disk.record(VOLUME_DIRECTORY * BLOCK_BYTES)?;
    ensure!(root.entries[0].storage() == VOLUME, "it has no ProDOS volume directory");

    let mut files = Files::new();
    let mut seen = vec![false; 0x10000];
    let mut total_bytes = 0;
    let mut pending = vec![(String::new(), VOLUME_DIRECTORY)];
    while let Some((folder, number)) = pending.pop() {
        let was_seen = std::mem::replace(&mut seen[number], true);
        if number == 0 || was_seen || folder.matches('/').count() > limits::FOLDER_DEPTH {
            continue;
        }
        let Ok(directory) = block(disk, number).and_then(|bytes| bytes.record::<DirectoryBlock>(0))
        else {
            files.push((folder, Err(error!(Malformed, "a folder lies past the end of the image"))));
            continue;
        };
        pending.push((folder.clone(), directory.next_block.into()));

        for entry in &directory.entries {
            let path = folder.clone() + &entry.name();
            match entry.storage() {
                FOLDER => pending.push((path + "/", entry.key_block.into())),
                SEEDLING..=TREE | FORKED => {
                    let data = entry.extent(disk).and_then(|extent| contents(disk, &extent));
                    total_bytes += data.as_ref().map_or(0, Vec::len);
                    limits::check(total_bytes, 4 * disk.len(), "bytes of files on this disk")?;
                    files.push((path, data));
                }
                _ => {}
            }
        }
    }
    Ok(files)
}

fn contents(disk: &[u8], extent: &Extent) -> Result<Vec<u8>> {
    let storage = extent.storage;
    let length = le24(extent.bytes);
    ensure!((SEEDLING..=TREE).contains(&storage), "it has storage type {storage}");
    ensure!(length <= disk.len(), "it is longer than its disk");

    let mut data = Vec::new();
    for index in 0..length.div_ceil(BLOCK_BYTES) {
        // An index block holds 256 low bytes and then 256 high ones. Block 0 is a hole.
        let mut number = usize::from(extent.key_block);
        for level in (0..storage - SEEDLING).rev() {
            if number != 0 {
                let (lows, highs) = block(disk, number)?.split_at(256);
                let slot = index >> (8 * level) & 255;
                number = u16::from_le_bytes([lows[slot], highs[slot]]).into();
            }
        }
        data.extend_from_slice(if number == 0 { &[0; BLOCK_BYTES] } else { block(disk, number)? });
    }
    data.truncate(length);
    Ok(data)
}
