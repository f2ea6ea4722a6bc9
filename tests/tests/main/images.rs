//! Archives and disk images, built from the formats' descriptions.

use std::io::{Cursor, Write};

use crate::build::{Files, be16, be32, le16, le32};

pub fn zip(files: &Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Fields of so many bits, low bit first.
fn pack(fields: impl Iterator<Item = (u32, u32)>) -> Vec<u8> {
    let bits: Vec<u8> = fields
        .flat_map(|(value, width)| (0..width).map(move |bit| (value >> bit & 1) as u8))
        .collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |packed, bit| packed << 1 | bit)).collect()
}

/// A zip of the 1980s, shrunk (method 1) or imploded (method 6), with every byte a literal.
pub fn old_zip(files: &Files, method: usize) -> Vec<u8> {
    let mut body = Vec::new();
    let mut directory = Vec::new();
    for (name, bytes) in files {
        let packed = match method {
            1 => pack(bytes.iter().map(|&byte| (byte.into(), 9))),
            // Two trees of 64 six-bit codes, and then a flag before each byte.
            _ => [
                [3, 0xF5, 0xF5, 0xF5, 0xF5].repeat(2),
                pack(bytes.iter().map(|&byte| (u32::from(byte) << 1 | 1, 9))),
            ]
            .concat(),
        };
        let crc = !bytes.iter().fold(!0u32, |crc, &byte| {
            (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320))
        });
        let fields = [
            &[10, 0, 0, 0][..],
            &le16(method),
            &[0, 0, 0x21, 0x12],
            &crc.to_le_bytes(),
            &le32(packed.len()),
            &le32(bytes.len()),
            &le16(name.len()),
            &[0; 2],
        ]
        .concat();
        directory.extend(
            [&b"PK\x01\x02\x0A\0"[..], &fields, &[0; 10], &le32(body.len()), name.as_bytes()]
                .concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &fields, name.as_bytes(), &packed].concat());
    }
    [
        &body[..],
        &directory,
        b"PK\x05\x06\0\0\0\0",
        &le16(files.len()).repeat(2),
        &le32(directory.len()),
        &le32(body.len()),
        &[0; 2],
    ]
    .concat()
}

/// A double-density disk in the old file system, with small files in its root.
pub fn adf(files: &Files) -> Vec<u8> {
    const ROOT: usize = 880;
    const PAYLOAD: usize = 488;
    let mut image = [&b"DOS\0"[..], &[0; 1760 * 512 - 4]].concat();
    let mut put = |block: usize, words: &[(usize, usize)], at: usize, bytes: &[u8]| {
        let block = &mut image[512 * block..][..512];
        for &(at, value) in words.iter() {
            block[at..at + 4].copy_from_slice(&be32(value));
        }
        block[at..at + bytes.len()].copy_from_slice(bytes);
        let sum = block
            .as_chunks()
            .0
            .iter()
            .fold(0u32, |sum, &word| sum.wrapping_sub(u32::from_be_bytes(word)));
        block[20..24].copy_from_slice(&sum.to_be_bytes());
    };
    let mut table = [0; 72];
    let mut header = ROOT + 2;
    for (name, bytes) in files {
        let slot = name
            .to_uppercase()
            .bytes()
            .fold(name.len(), |hash, letter| (hash * 13 + usize::from(letter)) & 0x7FF)
            % 72;
        let count = bytes.len().div_ceil(PAYLOAD);
        let chained = std::mem::replace(&mut table[slot], header);
        let mut words = vec![
            (0, 2),
            (4, header),
            (8, count),
            (16, header + 1),
            (324, bytes.len()),
            (496, chained),
            (500, ROOT),
            (508, 0xFFFF_FFFD),
        ];
        for (index, data) in bytes.chunks(PAYLOAD).enumerate() {
            let block = header + 1 + index;
            let next = if index + 1 < count { header + 2 + index } else { 0 };
            put(
                block,
                &[(0, 8), (4, header), (8, index + 1), (12, data.len()), (16, next)],
                24,
                data,
            );
            words.push((308 - 4 * index, block));
        }
        put(header, &words, 432, &[&[name.len() as u8], name.as_bytes()].concat());
        header += 1 + count;
    }
    let slots = table.into_iter().enumerate().map(|(slot, block)| (24 + 4 * slot, block));
    put(
        ROOT,
        &[(0, 2), (12, 72), (312, 0xFFFF_FFFF), (508, 1)]
            .into_iter()
            .chain(slots)
            .collect::<Vec<_>>(),
        432,
        b"\x04Disk",
    );
    image
}

/// An 800K ProDOS disk. Files whose names start with `DATA/` go into that folder.
pub fn prodos(files: &Files) -> Vec<u8> {
    let entry = |storage: u8, name: &str, key: usize, length: usize| {
        let mut entry = [
            &[storage << 4 | name.len() as u8],
            format!("{name:\0<15}").as_bytes(),
            &[0],
            &le16(key),
            &[0; 2],
            &le32(length)[..3],
        ]
        .concat();
        entry.resize(39, 0);
        entry
    };
    let mut directories = [
        [vec![0; 4], entry(15, "GAME", 0, 0), entry(13, "DATA", 3, 512)].concat(),
        [vec![0; 4], entry(14, "DATA", 0, 0)].concat(),
    ];
    let mut image = vec![0; 4 * 512];
    for (path, bytes) in files {
        let index = image.len() / 512;
        let name = path.trim_start_matches("DATA/");
        directories[usize::from(name != path)].extend(entry(2, name, index, bytes.len()));
        let blocks = (0..256).map(|block| {
            if block < bytes.len().div_ceil(512) { le16(index + 1 + block) } else { [0; 2] }
        });
        image.extend(
            blocks
                .clone()
                .map(|number| number[0])
                .chain(blocks.map(|number| number[1]))
                .chain(bytes.iter().copied()),
        );
        image.resize(image.len().next_multiple_of(512), 0);
    }
    for (block, bytes) in (2..).zip(directories) {
        image[512 * block..][..bytes.len()].copy_from_slice(&bytes);
    }
    image.resize(819_200, 0);
    image
}

/// A Macintosh resource fork with one resource of each type.
pub fn fork(resources: &[(&[u8; 4], usize, Vec<u8>)]) -> Vec<u8> {
    let mut data = Vec::new();
    let mut types = be16(resources.len() - 1).to_vec();
    let mut references = Vec::new();
    for (kind, id, bytes) in resources {
        types.extend(
            [&kind[..], &[0; 2], &be16(2 + 8 * resources.len() + references.len())].concat(),
        );
        references.extend([&be16(*id)[..], &[0xFF; 2], &be32(data.len()), &[0; 4]].concat());
        data.extend(be32(bytes.len()).iter().chain(bytes));
    }
    let map = [&[0; 24][..], &be16(28), &[0; 2], &types, &references].concat();
    [&[16, 16 + data.len(), data.len(), map.len()].map(be32).concat()[..], &data, &map].concat()
}

pub fn mac_binary(name: &str, fork: &[u8]) -> Vec<u8> {
    [&[0, name.len() as u8], format!("{name:\0<85}").as_bytes(), &be32(fork.len()), &[0; 37], fork]
        .concat()
}

pub fn apple_double(fork: &[u8]) -> Vec<u8> {
    [
        &[0, 5, 0x16, 7, 0, 2, 0, 0][..],
        &[0; 16],
        &be16(1),
        &be32(2),
        &be32(38),
        &be32(fork.len()),
        fork,
    ]
    .concat()
}
