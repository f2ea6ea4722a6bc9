//! Banks in the files that the owners of MIDI modules keep.

use std::collections::BTreeMap;

use super::game::Game;
use crate::error::{Result, ensure, error};
use crate::format::bank::fb01;
use crate::format::bank::mt32_memory::{DataSet, Written};
use crate::format::{opm, syx};
use crate::model::bank::fb01::{BANK_VOICES, Fb01Voice};
use crate::model::bank::labels::Label;
use crate::model::{Bank, BankKind};

/// A file's later banks have a number after its name.
fn add_fb01(game: &mut Game, file_name: &str, voices: &[Fb01Voice]) {
    for (number, voices) in (1..).zip(voices.chunks(2 * BANK_VOICES)) {
        let id = if number == 1 { file_name.into() } else { format!("{file_name}#{number}") };
        game.add_bank(&id, BankKind::Fb01, &fb01::write(voices, &[]), None);
    }
}

/// A damaged message is a warning, and the others are kept.
pub fn add_syx(game: &mut Game, file_name: &str, data: &[u8]) -> Result<()> {
    let counts = |game: &Game| (game.banks.len(), game.warnings.len());
    let before = counts(game);
    let mut voices = Vec::new();
    let mut for_mt32 = Vec::new();
    for message in syx::messages(data) {
        let Some(message) = game.or_warn(file_name, message) else { continue };
        if let Some(dump) = syx::fb01_voices(message) {
            voices.extend(game.or_warn(file_name, dump).unwrap_or_default());
        } else if let Some(read) = DataSet::read(message) {
            for_mt32.extend(game.or_warn(file_name, read).map(|_| message));
        }
    }
    if !Written::after(for_mt32.iter().copied()).is_empty() {
        game.add_bank(file_name, BankKind::Mt32SysEx, &for_mt32.concat(), None);
    }
    add_fb01(game, file_name, &voices);
    if counts(game) == before {
        return Err(error!(Unsupported, "it has no SysEx with the sounds of an MT-32 or an FB-01"));
    }
    Ok(())
}

pub fn add_opm(game: &mut Game, file_name: &str, data: &[u8]) -> Result<()> {
    let entries = opm::parse(&crate::text::decode_text(data));
    ensure!(!entries.is_empty(), "it has no voices; each begins with a line such as @:0 Piano");
    let mut voices = [Fb01Voice::EMPTY; 128];
    let mut names = BTreeMap::new();
    for entry in entries {
        if let Some(entry) = game.or_warn(file_name, entry) {
            voices[usize::from(entry.program)] = entry.voice;
            names.insert(entry.program, Label::given(&entry.name));
        }
    }
    if !names.is_empty() {
        let bank =
            Bank::parse(file_name, &game.name, BankKind::Fb01, &fb01::write(&voices, &[]), None)?;
        game.banks.push(bank.with_labels(names.into()));
    }
    Ok(())
}
