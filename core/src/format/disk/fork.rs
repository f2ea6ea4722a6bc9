//! Macintosh resource forks, bare or wrapped as MacBinary or AppleDouble.

use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::limits;

/// The data fork and the resource fork of a MacBinary file.
pub fn mac_binary(file: &[u8]) -> Option<(&[u8], &[u8])> {
    let header = file.get(..128)?;
    if [header[0], header[74], header[82]] != [0; 3] || !(1..64).contains(&header[1]) {
        return None;
    }
    let data_bytes = header.be32(83).ok()?;
    let fork_bytes = header.be32(87).ok()?;
    let fork_at = 128 + data_bytes.next_multiple_of(128);
    let fork = if fork_bytes == 0 { &[] } else { file.span(fork_at, fork_bytes).ok()? };
    (file.len() <= fork_at + fork_bytes + 256).then_some((file.span(128, data_bytes).ok()?, fork))
}

/// AppleSingle differs only in also having the data fork.
fn apple_double(file: &[u8]) -> Option<&[u8]> {
    let entries = file
        .span(26, 12 * file.be16(24).ok()?)
        .ok()
        .filter(|_| matches!(file, [0, 5, 0x16, 0 | 7, ..]))?;
    let entry = entries.chunks_exact(12).find(|entry| entry[..4] == [0, 0, 0, 2])?;
    file.span(entry.be32(4).ok()?, entry.be32(8).ok()?).ok()
}

/// A type, an ID and the data.
pub type Resource<'a> = ([u8; 4], u16, &'a [u8]);

/// The resources of the wanted types.
pub fn resources<'a>(file: &'a [u8], wanted: &[[u8; 4]]) -> Result<Vec<Resource<'a>>> {
    let fork = apple_double(file).or_else(|| mac_binary(file).map(|forks| forks.1)).unwrap_or(file);
    ensure!(
        !fork.is_empty(),
        "its resource fork is empty; copy the game in a way that keeps forks"
    );
    let data = fork.rest(fork.be32(0)?)?;
    let map = fork.rest(fork.be32(4)?)?;
    let types = map.rest(map.be16(24)?)?;
    let mut resources = Vec::new();
    let mut total_bytes = 0;
    for kind in types.span(2, 8 * ((types.be16(0)? + 1) % 0x10000))?.chunks_exact(8) {
        let name = kind.array(0)?;
        if !wanted.contains(&name) {
            continue;
        }
        for entry in types.span(kind.be16(6)?, 12 * (kind.be16(4)? + 1))?.chunks_exact(12) {
            let at = entry.be32(4)? & 0xFF_FFFF;
            // A resource that is cut short is passed on empty, to be reported by itself.
            let resource =
                data.be32(at).and_then(|length| data.span(at + 4, length)).unwrap_or_default();
            total_bytes += resource.len();
            limits::check(total_bytes, limits::UNPACKED_BYTES, "bytes of resources")?;
            limits::check(resources.len(), limits::SOUNDS, "resources")?;
            resources.push((name, entry.be16(0)? as u16, resource));
        }
    }
    Ok(resources)
}
