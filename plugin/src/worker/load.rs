//! The changes that can be made to a session.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Bank, Device, Entry, Game, OpenOptions};
use serde::Deserialize;

use crate::hub::Hub;
use crate::session::Session;

pub enum Load {
    Bank(Bank),
    /// Goes back to a device's built-in bank.
    BuiltIn(Device),
    Map(Option<Bank>),
    /// A sound, with its game's banks.
    Clip(Arc<Game>, Box<Entry>),
    NoClip,
    HoldPoint(Option<u8>),
    /// One recording, or else all of a game's, as an instrument for a device.
    Recordings(Arc<Game>, Option<Box<Entry>>, Device),
    SoundFont(Option<PathBuf>),
    Request(Request),
}

/// The `open` field of saved state, with which a script loads a file without the editor.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    path: PathBuf,
    sound: Option<String>,
    #[serde(default, rename = "as")]
    role: Role,
    #[serde(default)]
    pub in_background: bool,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Role {
    /// The banks, and the sound as the clip if one is named.
    #[default]
    Game,
    Map,
    Sampler,
}

impl Load {
    pub fn apply(self, session: &mut Session, hub: &Hub) -> Result<(), String> {
        let rack = &mut session.rack;
        match self {
            Self::Bank(bank) => {
                rack.map.take_if(|map| map.devices() == bank.devices());
                rack.insert(bank);
            }
            Self::BuiltIn(device) => {
                rack.banks.retain(|bank| !bank.devices().contains(&device));
                rack.map.take_if(|map| map.devices().contains(&device));
            }
            Self::Map(map) => rack.map = map,
            Self::Clip(game, entry) => {
                let sound = game.sound(&entry, None).map_err(|cause| cause.to_string())?;
                // A MIDI file or a recording was not written for any bank, so the user's stay.
                if entry.is_sequence && !entry.suits_any_device() {
                    rack.banks = game.rack().banks;
                    rack.map = None;
                }
                rack.clip = Some(sound);
                rack.hold_point = None;
            }
            Self::NoClip => rack.clip = None,
            Self::HoldPoint(number) => rack.hold_point = number,
            Self::Recordings(game, entry, device) => rack.insert(
                game.recordings(entry.as_deref(), device).map_err(|cause| cause.to_string())?,
            ),
            Self::SoundFont(path) => session.set_soundfont(path.as_deref())?,
            Self::Request(request) => request.apply(session, hub)?,
        }
        Ok(())
    }
}

impl Request {
    fn apply(self, session: &mut Session, hub: &Hub) -> Result<(), String> {
        let games =
            Game::scan(&self.path, &OpenOptions::default(), |_, _| !hub.closing.load(Relaxed))
                .map_err(|cause| cause.to_string())?;
        let count = games.len();
        let [game] = <[Game; 1]>::try_from(games).map_err(|_| {
            format!("{} holds {count} games; name the folder of one", self.path.display())
        })?;
        let entry = self
            .sound
            .map(|id| game.entry(&id).cloned().map(Box::new))
            .transpose()
            .map_err(|cause| cause.to_string())?;
        match (self.role, entry) {
            (Role::Game, Some(entry)) => Load::Clip(Arc::new(game), entry).apply(session, hub)?,
            (Role::Game, None) => {
                for bank in game.rack().banks.into_iter().rev() {
                    session.rack.insert(bank);
                }
            }
            (Role::Sampler, entry) => {
                Load::Recordings(Arc::new(game), entry, Device::Dac).apply(session, hub)?
            }
            (Role::Map, _) => {
                let map = game
                    .banks()
                    .iter()
                    .filter(|bank| bank.is_map())
                    .min_by_key(|bank| bank.devices() != [Device::Gm]);
                session.rack.map =
                    Some(map.ok_or(format!("{} has no patch map", self.path.display()))?.clone());
            }
        }
        Ok(())
    }
}
