//! `.syx` files: system exclusive messages, one after another.

use super::bank::fb01_sysex::{Dump, Place, YAMAHA};
use crate::error::{Result, error};
use crate::model::bank::fb01::Fb01Voice;

/// Whatever the file is called.
pub fn looks_right(data: &[u8]) -> bool {
    matches!(
        data,
        [0xF0, YAMAHA, 0x75, ..] | [0xF0, YAMAHA, ..16, 0x0C, ..] | [0xF0, 0x41, _, 0x16, ..]
    )
}

/// From each F0h to its F7h, or what is wrong with it. Bytes between them are passed over.
pub fn messages(data: &[u8]) -> impl Iterator<Item = Result<&[u8]>> {
    let pieces = data.chunk_by(|_, &next| next != 0xF0).filter(|piece| piece[0] == 0xF0);
    (1..).zip(pieces).map(|(number, piece)| {
        let last = piece[1..].iter().position(|byte| !byte.is_ascii()).map(|index| index + 1);
        match last {
            Some(last) if piece[last] == 0xF7 => Ok(&piece[..=last]),
            Some(_) => Err(error!(Malformed, "message {number} has a byte over 127 in it")),
            None => Err(error!(Malformed, "message {number} is cut short")),
        }
    })
}

/// Those of a dump for the FB-01. `None` for any other message.
pub fn fb01_voices(message: &[u8]) -> Option<Result<Vec<Fb01Voice>>> {
    let dump = Dump::of(message)?;
    let voices = match dump.place {
        Place::Bank(_) => dump.bank().map(Vec::from),
        Place::Slot(_) => dump.voice().map(|voice| vec![voice]),
    };
    Some(voices.map_err(|fault| error!(Malformed, "a dump for the FB-01 is damaged: {fault}")))
}
