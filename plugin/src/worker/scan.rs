//! Filling the library.

use std::path::Path;
use std::sync::Arc;

use halfdome_core::{Game, OpenOptions};

use super::setups;
use crate::library::{self, Shelf};
use crate::state::InstanceState;

fn scan(state: &InstanceState, path: &Path) -> Result<Vec<Arc<Game>>, String> {
    let doing = format!("Scanning {}", path.file_name().unwrap_or(path.as_os_str()).display());
    let games = Game::scan(path, &OpenOptions::default(), |done, known| {
        state.progress(&doing, done as f32 / known.max(1) as f32)
    });
    Ok(games.map_err(|cause| cause.to_string())?.into_iter().map(Arc::new).collect())
}

/// `None` takes the shelf away.
fn shelve(state: &InstanceState, path: &Path, games: Option<Vec<Arc<Game>>>) {
    let mut library = state.library.lock();
    library.shelves.retain(|shelf| shelf.path != path);
    library.shelves.extend(games.map(|games| Shelf { path: path.into(), games }));
    library.revision += 1;
}

/// A path that has gone, such as an unplugged drive, stays listed until the user removes it.
pub fn recall(state: &InstanceState) -> Result<(), String> {
    setups::list(state);
    let folder = state.library.lock().folder.clone();
    match library::favourites(&folder) {
        Ok(favourites) => set_favourites(state, favourites),
        Err(cause) => state.notices.report(cause),
    }
    for path in library::remembered(&folder)? {
        let is_scanned = |shelf: &Shelf| shelf.path == path && !shelf.games.is_empty();
        if state.library.lock().shelves.iter().any(is_scanned) {
            continue;
        }
        let games = scan(state, &path).unwrap_or_else(|cause| {
            state.notices.tell(cause);
            Vec::new()
        });
        shelve(state, &path, Some(games));
    }
    Ok(())
}

pub fn add(state: &InstanceState, path: &Path) -> Result<(), String> {
    let path = std::path::absolute(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let games = scan(state, &path)?;
    state.notices.tell(match &games[..] {
        [game] => format!("Added {}. Click a bank to play it, or a sound to hear it.", game.name()),
        games => format!("Added {} games from {}.", games.len(), path.display()),
    });
    state.library.lock().just_added = Some(path.clone());
    shelve(state, &path, Some(games));
    let folder = state.library.lock().folder.clone();
    library::remember(&folder, &path)
}

fn set_favourites(state: &InstanceState, favourites: Vec<String>) {
    let mut library = state.library.lock();
    library.favourites = favourites.into_iter().collect();
    library.revision += 1;
}

pub fn favour(state: &InstanceState, key: String, is_favourite: bool) -> Result<(), String> {
    let folder = state.library.lock().folder.clone();
    set_favourites(state, library::favour(&folder, key, is_favourite)?);
    Ok(())
}

pub fn forget(state: &InstanceState, path: &Path) -> Result<(), String> {
    shelve(state, path, None);
    state
        .notices
        .tell(format!("Removed {} from the library. Its files are untouched.", path.display()));
    let folder = state.library.lock().folder.clone();
    library::forget(&folder, path)
}
