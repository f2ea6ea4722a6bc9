//! Patch 2: voices for the Yamaha FB-01 and the IBM Music Feature.

use std::sync::Arc;

use super::parsed::{Parsed, SECOND_HALF};
use crate::error::{Result, ensure};
use crate::format::text;
use crate::model::bank::Instruments;
use crate::model::bank::midi::{MidiBank, checksum, fb01_message};

/// A voice is in the unit's own format, which starts with its name.
const VOICE_BYTES: usize = 64;
const NAME_BYTES: usize = 7;
/// A whole bank has a title before its voices.
const TITLE_BYTES: usize = 32;
const BANK_BYTES: usize = 48 * VOICE_BYTES;
const BOTH_BYTES: usize = 2 * BANK_BYTES + 2;

pub fn in_driver(driver: &[u8]) -> Option<&[u8]> {
    let at = driver.windows(7).position(|window| window == b"SIERRA ")?;
    driver.get(at + TITLE_BYTES..)?.get(..BANK_BYTES)
}

pub fn looks_right(data: &[u8]) -> bool {
    let named = |voice: &[u8]| voice[..NAME_BYTES].is_ascii() && voice[0] >= b' ';
    matches!(data.len(), BANK_BYTES | BOTH_BYTES)
        && data[..BANK_BYTES].chunks(VOICE_BYTES).filter(|voice| named(voice)).count() > 40
}

pub fn parse(data: &[u8]) -> Result<Parsed> {
    ensure!(
        data.len() >= BANK_BYTES,
        "an FB-01 bank has {BANK_BYTES} or {BOTH_BYTES} bytes, not {}",
        data.len()
    );
    let second =
        data[BANK_BYTES..].strip_prefix(&SECOND_HALF).and_then(|rest| rest.get(..BANK_BYTES));
    let banks = || [&data[..BANK_BYTES]].into_iter().chain(second);

    // The system channel is 0, and memory protection goes off.
    let mut upload: Vec<Arc<[u8]>> =
        [0x20, 0x21].map(|setting| fb01_message(&[0x10, setting, 0]).collect()).into();
    for (number, voices) in banks().enumerate() {
        let mut name = [0; TITLE_BYTES];
        name[..8].copy_from_slice(format!("SIERRA {}", number + 1).as_bytes());
        let mut body = vec![0, 0, number as u8];
        body.extend([&name[..]].into_iter().chain(voices.chunks(VOICE_BYTES)).flat_map(packet));
        upload.push(fb01_message(&body).collect());
    }
    let voices = banks().flat_map(|voices| voices.chunks(VOICE_BYTES));
    let programs = (0..).zip(voices.map(|voice| text(&voice[..NAME_BYTES]))).collect();
    Ok((Instruments::Midi(Arc::new(MidiBank { upload, ..MidiBank::default() })), programs))
}

/// A length, each byte as two nibbles with the low one first, and a checksum.
fn packet(data: &[u8]) -> impl Iterator<Item = u8> {
    let nibbles = data.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    let length = 2 * data.len();
    [(length >> 7) as u8, length as u8 & 127]
        .into_iter()
        .chain(nibbles.clone())
        .chain([checksum(nibbles)])
}
