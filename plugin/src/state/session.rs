//! What is loaded.

use super::roms::RomWish;
use std::path::{Path, PathBuf};

use halfdome_core::{Bank, Device, PARTS, Rack, SoundFont};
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
    /// The MT-32's bank, and what the host's SysEx has made of it. It is not saved.
    pub received: Option<(Bank, Bank)>,
}

impl Session {
    /// Loading another bank puts an end to it.
    fn received_bank(&self) -> Option<&Bank> {
        let (loaded, received) = self.received.as_ref()?;
        self.rack.bank(Device::Mt32)?.is_same_as(loaded).then_some(received)
    }

    /// False if the messages change nothing.
    pub fn receive(&mut self, sysex: &[u8], programs: [u8; PARTS]) -> bool {
        let Some(loaded) = self.rack.bank(Device::Mt32) else { return false };
        // What came before a reset is forgotten.
        let is_reset = |bytes: &[u8]| matches!(bytes, [0xF0, 0x41, _, 0x16, 0x12, 0x7F]);
        let is_forgotten = sysex.windows(6).any(is_reset) && self.received.take().is_some();
        let before = self.received_bank().unwrap_or(&loaded);
        let Some(after) = before.after_mt32_sysex(sysex, programs) else { return is_forgotten };
        self.received = Some((loaded, after));
        true
    }

    pub fn heard_rack(&self) -> Rack {
        let mut rack = self.rack.clone();
        if let Some(bank) = self.received_bank() {
            rack.map.take_if(|map| map.devices().contains(&Device::Mt32));
            rack.insert(bank.clone());
        }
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
