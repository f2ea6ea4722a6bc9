//! ProDOS volumes, as `.po` images or inside `.2mg` ones.

use crate::error::{Result, ensure, error};
use crate::format::{Bytes, text};
use crate::limits;

const BLOCK_BYTES: usize = 512;
const VOLUME_DIRECTORY: usize = 2;
const ENTRY_BYTES: usize = 39;

/// Storage types: no index, one level, two levels; a file with two forks; a folder.
const SEEDLING: u8 = 1;
const TREE: u8 = 3;
const FORKED: u8 = 5;
const FOLDER: u8 = 13;

/// Each file's path and contents.
pub type Files = Vec<(String, Result<Vec<u8>>)>;

pub fn files(image: &[u8]) -> Result<Files> {
    let mut disk = image;
    if image.starts_with(b"2IMG") {
        if image.le32(12)? != 1 {
            return Err(error!(
                Unsupported,
                "this 2MG image is not in ProDOS order; convert it to .po"
            ));
        }
        disk = image.rest(image.le32(24)?)?;
    }
    ensure!(
        disk.byte(VOLUME_DIRECTORY * BLOCK_BYTES + 4)? >> 4 == 15,
        "it has no ProDOS volume directory"
    );
    let mut files = Files::new();
    let mut seen = vec![false; 0x10000];
    let mut total_bytes = 0;
    let mut pending = vec![(String::new(), VOLUME_DIRECTORY)];
    while let Some((folder, number)) = pending.pop() {
        if number == 0
            || std::mem::replace(&mut seen[number], true)
            || folder.matches('/').count() > limits::FOLDER_DEPTH
        {
            continue;
        }
        let Ok(directory) = block(disk, number) else {
            files.push((folder, Err(error!(Malformed, "a folder lies past the end of the image"))));
            continue;
        };
        pending.push((folder.clone(), directory.le16(2)?));
        for entry in directory[4..].chunks_exact(ENTRY_BYTES) {
            let path = folder.clone()
                + &text(&entry[1..=usize::from(entry[0] & 15).max(1)]).replace('/', "_");
            let storage = entry[0] >> 4;
            let key = entry.le16(17)?;
            let length = entry.le24(21)?;
            match storage {
                FOLDER => pending.push((path + "/", key)),
                SEEDLING..=TREE | FORKED => {
                    let data = contents(disk, storage, key, length);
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

fn block(disk: &[u8], number: usize) -> Result<&[u8]> {
    disk.span(number * BLOCK_BYTES, BLOCK_BYTES)
}

fn contents(disk: &[u8], mut storage: u8, mut key: usize, mut length: usize) -> Result<Vec<u8>> {
    if storage == FORKED {
        let data_fork = block(disk, key)?;
        storage = data_fork[0];
        key = data_fork.le16(1)?;
        length = data_fork.le24(5)?;
    }
    ensure!((SEEDLING..=TREE).contains(&storage), "it has storage type {storage}");
    ensure!(length <= disk.len(), "it is longer than its disk");
    let mut data = Vec::new();
    for index in 0..length.div_ceil(BLOCK_BYTES) {
        // An index block holds 256 low bytes and then 256 high ones. Block 0 is a hole.
        let mut number = key;
        for level in (0..storage - SEEDLING).rev() {
            if number != 0 {
                let table = block(disk, number)?;
                let slot = index >> (8 * level) & 255;
                number = usize::from(table[slot]) | usize::from(table[256 + slot]) << 8;
            }
        }
        data.extend_from_slice(if number == 0 { &[0; BLOCK_BYTES] } else { block(disk, number)? });
    }
    data.truncate(length);
    Ok(data)
}
