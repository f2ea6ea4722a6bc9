//! The changes that can be made to a session.

use crate::state::RomWish;
use crate::state::{PadChange, PartChange, estimate_grid};
use std::path::Path;
use std::sync::Arc;

use halfdome_core::Roms;
use halfdome_core::{Device, Entry, Game, OpenOptions, PARTS, Rack, SoundFont};

use crate::state::{InstanceState, Load, Request, Role, Session};

fn open_roms(path: &Path, session: &mut Session, state: &InstanceState) -> Result<(), String> {
    let roms = Roms::open(path).map_err(|cause| cause.to_string())?;
    state.notices.tell(format!("Found the ROM images of {}.", roms.identity().version));
    // Saved state is JSON, which has no way to say a path that is not Unicode.
    let path = std::path::absolute(path).ok().filter(|path| path.to_str().is_some());
    session.rom_wish = RomWish::Images { identity: roms.identity().clone(), path };
    session.rack.roms = Some(roms);
    Ok(())
}

/// A demo song brings its presets, and takes those away again that have not been changed.
fn take_songs_presets(rack: &mut Rack, game: &Game, entry: &Entry) {
    let is_loaded = |song: &&Entry| rack.clip.as_ref().is_some_and(|clip| clip.name() == song.name);
    if let Some(old) = game.sounds().iter().find(is_loaded).and_then(Entry::presets) {
        for (place, own) in rack.presets.iter_mut().zip(old) {
            place.take_if(|preset| Some(&*preset) == own.as_ref());
        }
    }
    if let Some(presets) = entry.presets() {
        rack.presets = presets;
    }
}

impl Load {
    pub fn apply(self, session: &mut Session, state: &InstanceState) -> Result<(), String> {
        let rack = &mut session.rack;
        match self {
            Self::Bank(bank) => {
                rack.map.take_if(|map| map.devices() == bank.devices());
                rack.insert(bank);
            }
            Self::BuiltIn(device) => {
                rack.banks.retain(|bank| !bank.devices().contains(&device));
                rack.map.take_if(|map| map.devices().contains(&device));
                rack.built_ins.retain(|bank| !bank.devices().contains(&device));
            }
            Self::Map(map) => rack.map = map,
            Self::Clip(game, entry) => {
                let sound = game.sound(&entry, None).map_err(|cause| cause.to_string())?;
                // A MIDI file or a recording was not written for any bank, so the user's stay.
                if entry.is_sequence && !entry.suits_any_device() {
                    rack.banks = game.rack().banks;
                    rack.map = None;
                }
                take_songs_presets(rack, &game, &entry);
                rack.clip = Some(sound);
                rack.hold_point = None;
                session.game = game.name().into();
                state.fit.set_grid(estimate_grid(rack));
                state.fit.set_region(None);
            }
            Self::Pads(change) => change.apply(rack, state)?,
            Self::NoClip => rack.clip = None,
            Self::HoldPoint(number) => rack.hold_point = number,
            Self::Recordings(game, entry, device) => rack.insert(
                game.recordings(entry.as_deref(), device).map_err(|cause| cause.to_string())?,
            ),
            Self::SoundFont(path) => {
                session.set_soundfont(path.as_deref())?;
                if let Some(warning) = session.rack.soundfont.as_ref().and_then(SoundFont::warning)
                {
                    state.notices.tell(format!("The SoundFont is loaded, but {warning}."));
                }
            }
            Self::Roms(path) => {
                open_roms(&path, session, state)?;
                if let Err(cause) = Roms::remember(&state.config_folder(), &path) {
                    state.notices.report(cause);
                }
            }
            Self::RomWish(wish) => {
                session.rom_wish = wish;
                session.rom_wish.fulfil(&mut rack.roms, &state.config_folder())?;
            }
            Self::Request(request) => request.apply(session, state)?,
        }
        Ok(())
    }
}

impl Request {
    fn apply(self, session: &mut Session, state: &InstanceState) -> Result<(), String> {
        let path = match (self.path, self.preset, self.part) {
            (Some(path), None, None) => path,
            (None, Some(preset), part @ (None | Some(1..=PARTS))) => {
                return PartChange::Open(preset).apply(part.unwrap_or(1) - 1, session);
            }
            _ => {
                return Err(
                    "\"open\" needs either a path, or a preset and a part from 1 to 16.".into()
                );
            }
        };
        if let Role::Roms = self.role {
            return open_roms(&path, session, state);
        }
        if let Some(mut base) = self.base {
            base.roms = session.rack.roms.take();
            session.rack = *base;
            session.soundfont = None;
        }
        let games = Game::scan(&path, &OpenOptions::default(), |_, _| !state.tasks.is_closing())
            .map_err(|cause| cause.to_string())?;
        let count = games.len();
        let [game] = <[Game; 1]>::try_from(games).map_err(|_| {
            format!("{} holds {count} games; name the folder of one", path.display())
        })?;
        let entry = self
            .sound
            .map(|id| game.entry(&id).cloned().map(Box::new))
            .transpose()
            .map_err(|cause| cause.to_string())?;
        match (self.role, entry) {
            (Role::Game, Some(entry)) => {
                Load::Clip(Arc::new(game), entry).apply(session, state)?;
                if self.keeps_speed {
                    state.fit.set_grid(None);
                }
            }
            (Role::Pads, Some(entry)) => {
                PadChange::Add(Arc::new(game), entry).apply(&mut session.rack, state)?
            }
            (Role::Pads, None) => {
                PadChange::LayOut(Arc::new(game)).apply(&mut session.rack, state)?
            }
            (Role::Game, None) | (Role::Roms, _) => {
                for bank in game.rack().banks.into_iter().rev() {
                    session.rack.insert(bank);
                }
            }
            (Role::Sampler, entry) => {
                Load::Recordings(Arc::new(game), entry, Device::Dac).apply(session, state)?
            }
            (Role::Map, _) => {
                let map = game
                    .banks()
                    .iter()
                    .filter(|bank| bank.is_map())
                    .min_by_key(|bank| bank.devices() != [Device::Gm]);
                session.rack.map =
                    Some(map.ok_or(format!("{} has no patch map", path.display()))?.clone());
            }
        }
        Ok(())
    }
}
