//! What is loaded.

use super::roms::RomWish;
use std::path::{Path, PathBuf};

use halfdome_core::{Rack, SoundFont};
use serde_json::{Map, Value};

/// Recordings are saved in the project, so there is a limit to them.
const MOST_STORED_BYTES: usize = 48 << 20;

#[derive(Clone, Default)]
pub struct Session {
    pub rack: Rack,
    /// The game that the clip came from, for the tags of exports.
    pub game: String,
    /// Kept even while the file cannot be found.
    pub soundfont: Option<PathBuf>,
    pub rom_wish: RomWish,
    /// Saved state that could not be read whole. It is saved again as it came, until the user
    /// loads something else, so that opening a project in an older version loses nothing.
    pub unread: Option<Value>,
    /// Saved fields that this release does not know. They are saved again with the rest.
    pub unknown_fields: Map<String, Value>,
    /// Edited banks are heard as they were at first.
    pub is_comparing: bool,
}

impl Session {
    pub fn heard_rack(&self) -> Rack {
        let mut rack = self.rack.clone();
        if !self.is_comparing {
            return rack;
        }
        let layers = rack.presets.iter_mut().flatten().flat_map(|preset| &mut preset.layers);
        let of_layers = layers.filter_map(|layer| layer.instrument.bank.as_mut());
        for bank in rack.banks.iter_mut().chain(&mut rack.map).chain(of_layers) {
            *bank = bank.original().unwrap_or(bank).clone();
        }
        rack
    }

    pub fn check_size(&self) -> Result<(), String> {
        match self.rack.stored_bytes() {
            ..=MOST_STORED_BYTES => Ok(()),
            bytes => Err(format!(
                "that would put {} MB into the project, and the limit is {} MB; choose fewer or shorter recordings",
                bytes >> 20,
                MOST_STORED_BYTES >> 20
            )),
        }
    }

    pub fn set_soundfont(&mut self, path: Option<&Path>) -> Result<(), String> {
        if path != self.soundfont.as_deref() || self.rack.soundfont.is_none() {
            self.soundfont = path.map(Path::to_owned);
            self.rack.soundfont = None;
            self.rack.soundfont =
                path.map(SoundFont::open).transpose().map_err(|cause| cause.to_string())?;
        }
        Ok(())
    }
}
