//! The indexes of `RESOURCE.AUD`, `RESOURCE.SFX` and the audio files of SCI1 CDs.

use super::AUDIO;
use crate::error::Result;
use crate::format::Bytes;

/// The map that lists sound effects. Any other is the speech of the room with its number.
pub const EFFECTS: u16 = 65535;

#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// A number, or for speech the room, noun, verb, condition and sequence, joined by dots.
    pub name: String,
    pub offset: usize,
    pub size: Option<usize>,
}

/// An entry's number, offset and size.
type Numbered = (usize, usize, Option<usize>);

/// Reads as far as the map makes sense. `late` is true from SCI2 on.
pub fn parse(number: u16, map: &[u8], late: bool) -> Vec<Clip> {
    // A map closes with one entry's worth of FFh, which gives the layout away.
    let closing = if late { 0 } else { map.iter().rev().take_while(|&&byte| byte == 0xFF).count() };
    let numbered = |width: usize, read: &mut dyn FnMut(&[u8]) -> Result<Numbered>| {
        let entries = map.chunks_exact(width).take_while(|entry| entry[..2] != [0xFF; 2]);
        let entries = entries.map_while(|entry| read(entry).ok());
        entries
            .map(|(number, offset, size)| Clip { name: number.to_string(), offset, size })
            .collect()
    };
    let mut offset = 0;
    match (number, closing) {
        (EFFECTS, 6) => numbered(6, &mut |entry| Ok((entry.le16(0)?, entry.le32(2)?, None))),
        (EFFECTS, _) => numbered(5, &mut |entry| {
            offset += entry.le24(2)?;
            Ok((entry.le16(0)?, offset, None))
        }),
        (0, 8) if map.get(2..4) == Some(&[0xFF; 2]) => {
            numbered(8, &mut |entry| Ok((entry.le16(0)?, entry.le32(4)?, None)))
        }
        (0, 10) if map.get(3) == Some(&0) => {
            numbered(10, &mut |entry| Ok((entry.be16(0)?, entry.le32(2)?, Some(entry.le32(6)?))))
        }
        _ => speech(number, map, late || closing == 11, !late),
    }
}

fn speech(room: u16, map: &[u8], late: bool, second_sync: bool) -> Vec<Clip> {
    let (mut at, mut offset) = if late { (4, map.le32(0).unwrap_or(0)) } else { (0, 0) };
    std::iter::from_fn(|| {
        let [noun, verb, condition, flags] = map.array(at).ok().filter(|key| key[3] != 0xFF)?;
        let mut sync_bytes = 0;
        if late {
            offset += map.le24(at + 4).ok()?;
            at += 7;
            // King's Quest VI alone has the second kind of lip-sync data.
            for _ in
                0..usize::from(flags & 0x80 != 0) + usize::from(flags & 0x40 != 0 && second_sync)
            {
                sync_bytes += map.le16(at).ok()?;
                at += 2;
            }
        } else {
            offset = map.le32(at + 4).ok()?;
            sync_bytes = map.le16(at + 8).ok()?;
            at += 10;
        }
        let name = format!("{room}.{noun}.{verb}.{condition}.{}", flags & 63);
        Some(Clip { name, offset: offset + sync_bytes, size: None })
    })
    .collect()
}

/// `AUDIOnnn.MAP`: each clip with the number of the file that holds it.
pub fn parse_cd(map: &[u8]) -> Vec<(usize, Clip)> {
    let typed = map.le16(0).is_ok_and(|id| id >> 11 == usize::from(AUDIO));
    let (number_mask, offset_bits) = if typed { (0x7FF, 25) } else { (0xFFFF, 28) };
    let clip = |entry: &[u8]| {
        let id = entry.le16(0).ok().filter(|&id| id != 0xFFFF)?;
        let location = entry.le32(2).ok()?;
        let name = (id & number_mask).to_string();
        Some((
            location >> offset_bits,
            Clip { name, offset: location % (1 << offset_bits), size: entry.le32(6).ok() },
        ))
    };
    map.chunks_exact(10).map_while(clip).collect()
}
