//! Patch 2: voices for the Yamaha FB-01 and the IBM Music Feature.

use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::annex;
use super::fb01_sysex::{TITLE_BYTES, bank_dump};
use super::parsed::{Parsed, SECOND_HALF};
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::model::bank::Instruments;
use crate::model::bank::fb01::{BANK_VOICES, DRUM_KEYS, Fb01Bank, Fb01Voice, NAME_BYTES};
use crate::model::bank::midi::{MidiBank, fb01_message};

const VOICE_BYTES: usize = size_of::<Fb01Voice>();
pub const BANK_BYTES: usize = BANK_VOICES * VOICE_BYTES;
/// The second bank follows [`SECOND_HALF`].
const BOTH_BYTES: usize = 2 * BANK_BYTES + 2;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Drum {
    voice: Fb01Voice,
    note: u8,
}

/// Programs 96 to 127. A [`Drum`] for each of [`DRUM_KEYS`] may follow.
type Annex = [Fb01Voice; 32];

pub fn in_driver(driver: &[u8]) -> Option<&[u8]> {
    let at = driver.windows(7).position(|window| window == b"SIERRA ")?;
    driver.get(at + TITLE_BYTES..)?.get(..BANK_BYTES)
}

pub fn looks_right(data: &[u8]) -> bool {
    let named = |voice: &[u8]| voice[..NAME_BYTES].is_ascii() && voice[0] >= b' ';
    matches!(data.len(), BANK_BYTES | BOTH_BYTES)
        && data[..BANK_BYTES].chunks(VOICE_BYTES).filter(|voice| named(voice)).count() > 40
}

/// Where a program lies in a bank whose own bytes are so many.
pub fn offset_of_program(body_bytes: usize, program: usize) -> usize {
    match program / BANK_VOICES {
        0 => program * VOICE_BYTES,
        1 => program * VOICE_BYTES + SECOND_HALF.len(),
        _ => body_bytes + (program - 2 * BANK_VOICES) * VOICE_BYTES,
    }
}

/// Where a drum's voice lies. Its note follows it.
pub fn offset_of_drum(body_bytes: usize, key: u8) -> Option<usize> {
    let index = DRUM_KEYS.into_iter().position(|own| own == key)?;
    Some(body_bytes + size_of::<Annex>() + index * size_of::<Drum>())
}

/// The system channel is 0, and memory protection goes off. An empty bank is not sent.
pub fn upload(voices: &[Fb01Voice]) -> Vec<Arc<[u8]>> {
    let opening = [0x20, 0x21].map(|setting| fb01_message(&[0x10, setting, 0]).collect());
    let banks = (0..2).zip(voices.chunks(BANK_VOICES));
    let filled = banks.filter(|(_, bank)| bank.iter().any(|voice| *voice != Fb01Voice::EMPTY));
    opening.into_iter().chain(filled.map(|(number, bank)| bank_dump(number, bank).into())).collect()
}

pub fn read(body: &[u8], annex: &[u8]) -> Result<Fb01Bank> {
    ensure!(
        body.len() >= BANK_BYTES,
        "an FB-01 bank has {BANK_BYTES} or {BOTH_BYTES} bytes, not {}",
        body.len()
    );
    let mut voices = body.record::<[Fb01Voice; BANK_VOICES]>(0)?.to_vec();
    let mut drums = Vec::new();
    let second = body[BANK_BYTES..].strip_prefix(&SECOND_HALF);
    if let Some(second) = second.and_then(|rest| rest.record::<[Fb01Voice; BANK_VOICES]>(0).ok()) {
        voices.extend(second);
        voices.extend(annex.record::<Annex>(0).into_iter().flatten());
        let kit = DRUM_KEYS.filter_map(|key| annex.record::<Drum>(offset_of_drum(0, key)?).ok());
        drums.extend(kit.map(|Drum { voice, note }| (voice, note.min(127))));
    }
    let midi = Arc::new(MidiBank { upload: upload(&voices), ..MidiBank::default() });
    Ok(Fb01Bank { voices, drums, midi })
}

/// A bank with an annex is ours, and lists only the programs that have been filled.
pub fn parse(body: &[u8], annex: &[u8]) -> Result<Parsed> {
    let bank = read(body, annex)?;
    let listed = (0..)
        .zip(&bank.voices)
        .filter(|(_, voice)| annex.is_empty() || **voice != Fb01Voice::EMPTY);
    let programs = listed.map(|(program, voice)| (program, text(&voice.0[..NAME_BYTES]))).collect();
    Ok((Instruments::Fb01(Arc::new(bank)), programs))
}

/// One or two whole banks are a plain patch. Anything else is filled up to 128, with an annex.
pub fn write(voices: &[Fb01Voice], drums: &[(Fb01Voice, u8)]) -> Vec<u8> {
    if voices.len() == BANK_VOICES && drums.is_empty() {
        return voices.as_bytes().into();
    }
    let mut all = voices.to_vec();
    if voices.len() != 2 * BANK_VOICES || !drums.is_empty() {
        all.resize(128, Fb01Voice::EMPTY);
    }
    let (banks, further) = all.as_bytes().split_at(2 * BANK_BYTES);
    let drums: Vec<Drum> = drums.iter().map(|&(voice, note)| Drum { voice, note }).collect();
    let body = [&banks[..BANK_BYTES], &SECOND_HALF, &banks[BANK_BYTES..]].concat();
    annex::join(&body, &[further, drums.as_bytes()].concat())
}
