//! The game that Halfdome brings with it.

use super::game::Game;
use super::options::OpenOptions;
use crate::factory::demo::PIECES;
use crate::model::{Bank, Device};

impl Game {
    /// Halfdome's own banks, a short piece for each of the four chips, and two songs of presets.
    pub fn demo() -> Self {
        let mut game = Self::new("demo", "demo", &OpenOptions::default());
        for (number, piece) in (1..).zip(&PIECES) {
            game.add_sound(&format!("{number}"), piece.title, piece.sound());
            if let Some(entry) = game.sounds.last_mut() {
                entry.home = Some(piece.device);
                entry.presets = piece.presets;
            }
        }

        for &device in Device::ALL.iter().filter(|device| device.info().has_chips()) {
            if !game.banks.iter().any(|bank| bank.devices().contains(&device)) {
                game.banks.extend(Bank::built_in(device));
            }
        }
        game
    }
}
