//! Other people's FM banks in a catalogue.

use super::game::Game;
use crate::error::{Result, ensure, error};
use crate::format::fm::Collection;
use crate::model::bank::Instruments;
use crate::model::{Bank, Device};

/// Enough for the largest BNK file.
const MOST_BANKS: usize = 512;

/// A file's later banks have a number after its name. Its first reaches them by bank select too.
pub fn add(game: &mut Game, file_name: &str, collections: &[Collection]) -> Result<()> {
    ensure!(!collections.is_empty(), "it holds no instruments");
    crate::limits::check(collections.len(), MOST_BANKS, "banks")?;
    let Some(Instruments::Fm(kit)) = Bank::built_in(Device::AdLib).map(|bank| bank.instruments)
    else {
        return Err(error!(Missing, "there is no built-in kit"));
    };
    for (number, collection) in (1..).zip(collections) {
        let id = if number == 1 { file_name.into() } else { format!("{file_name}#{number}") };
        let others = if number == 1 { &collections[1..] } else { &[] };
        let variations = others.iter().flat_map(|other| other.variations(&kit)).collect();
        let bank = collection.bank(&id, &game.name, &collections[0], &kit, variations);
        let bank = game.or_warn(&id, bank);
        game.banks.extend(bank);
        for notice in collection.notices() {
            game.warn(&id, error!(Unsupported, "{notice}"));
        }
    }
    Ok(())
}
