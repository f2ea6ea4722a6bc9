//! Filling the library.

use std::path::Path;
use std::sync::Arc;

use halfdome_core::{Game, OpenOptions};

use super::{list_presets, progress};
use crate::hub::Hub;
use crate::library::{self, Shelf};

fn scan(hub: &Hub, path: &Path) -> Result<Vec<Arc<Game>>, String> {
    let doing = format!("Scanning {}", path.file_name().unwrap_or(path.as_os_str()).display());
    let games = Game::scan(path, &OpenOptions::default(), |done, known| {
        progress(hub, &doing, done as f32 / known.max(1) as f32)
    });
    Ok(games.map_err(|cause| cause.to_string())?.into_iter().map(Arc::new).collect())
}

/// `None` takes the shelf away.
fn shelve(hub: &Hub, path: &Path, games: Option<Vec<Arc<Game>>>) {
    let mut library = hub.library.lock();
    library.shelves.retain(|shelf| shelf.path != path);
    library.shelves.extend(games.map(|games| Shelf { path: path.into(), games }));
    library.revision += 1;
}

/// A path that has gone, such as an unplugged drive, stays listed until the user removes it.
pub fn recall(hub: &Hub) -> Result<(), String> {
    list_presets(hub);
    let folder = hub.library.lock().folder.clone();
    for path in library::remembered(&folder)? {
        if !hub
            .library
            .lock()
            .shelves
            .iter()
            .any(|shelf| shelf.path == path && !shelf.games.is_empty())
        {
            shelve(
                hub,
                &path,
                Some(scan(hub, &path).map_err(|cause| hub.tell(cause)).unwrap_or_default()),
            );
        }
    }
    Ok(())
}

pub fn add(hub: &Hub, path: &Path) -> Result<(), String> {
    let path = std::path::absolute(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let games = scan(hub, &path)?;
    hub.tell(match &games[..] {
        [game] => format!("Added {}. Click a bank to play it, or a sound to hear it.", game.name()),
        games => format!("Added {} games from {}.", games.len(), path.display()),
    });
    hub.library.lock().just_added = Some(path.clone());
    shelve(hub, &path, Some(games));
    let folder = hub.library.lock().folder.clone();
    library::remember(&folder, &path, true)
}

pub fn forget(hub: &Hub, path: &Path) -> Result<(), String> {
    shelve(hub, path, None);
    hub.tell(format!("Removed {} from the library. Its files are untouched.", path.display()));
    let folder = hub.library.lock().folder.clone();
    library::remember(&folder, path, false)
}
