//! Resources that lie beside the volumes, as `sound.001` or `1.snd`.

use super::{AUDIO, AUDIO_MAP, PATCH, ResourceId, SOUND};
use crate::error::{Result, ensure};
use crate::format::Bytes;

const NAMES: [(u8, &str, &str); 5] = [
    (SOUND, "sound", "snd"),
    (PATCH, "patch", "pat"),
    (AUDIO, "audio", "aud"),
    (AUDIO, "audio", "wav"),
    (AUDIO_MAP, "map", "map"),
];

/// Sierra's General MIDI upgrades: copies of patch 4 under other names.
const UPGRADES: [&str; 8] =
    ["eco1gm", "hoy3gm", "ll1_gm", "ll5_gm", "robngm", "sq1_gm", "sq4_gm", "talegm"];

/// The resource that a lower-case file name stands for, and its rank: the higher wins.
pub fn resource_of(name: &str) -> Option<(ResourceId, u8)> {
    let (stem, suffix) = name.split_once('.')?;
    let number = |digits: &str| {
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    if suffix == "pat" && UPGRADES.contains(&stem) {
        return Some(((PATCH, 4), 0));
    }
    NAMES.iter().find_map(|&(kind, old, new)| match () {
        _ if stem == old => Some(((kind, number(suffix)?), 1)),
        _ if suffix == new => Some(((kind, number(stem)?), 2)),
        _ => None,
    })
}

/// What follows the type byte, the count of extra bytes, and those bytes.
pub fn without_header(file: &[u8], kind: u8) -> Result<&[u8]> {
    let [found, extra] = file.array(0)?;
    ensure!(
        found & 0x7F == kind,
        "it starts with {found:02X}h, not with its type, {:02X}h",
        0x80 | kind
    );
    let body = file.rest(2 + usize::from(extra))?;
    ensure!(!body.is_empty(), "it has nothing after its header");
    Ok(body)
}
