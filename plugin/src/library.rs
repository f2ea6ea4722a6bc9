//! The games that the user has added, and their presets and setups. Both are remembered between projects.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use halfdome_core::{Game, Preset};

use crate::setup::{self, Setup};

const PATHS: &str = "library.json";
const FAVOURITES: &str = "favourites.json";

/// A path that the user added, and the games in it.
#[derive(Clone)]
pub struct Shelf {
    pub path: PathBuf,
    pub games: Vec<Arc<Game>>,
}

pub struct Library {
    /// Where the list of paths and the presets are kept.
    pub folder: PathBuf,
    pub shelves: Vec<Shelf>,
    /// The files of presets and of setups.
    pub saved: Vec<PathBuf>,
    /// The keys of the instruments that the user has starred.
    pub favourites: HashSet<String>,
    /// Counts changes, so that the editor knows when to look again.
    pub revision: u64,
    /// A path that has just been added, for the editor to open up.
    pub just_added: Option<PathBuf>,
    /// A setup that has been read, whose parameters only the editor can set.
    pub setup_to_set: Option<Setup>,
}

impl Default for Library {
    fn default() -> Self {
        Self {
            folder: halfdome_core::config_folder(),
            shelves: Vec::new(),
            saved: Vec::new(),
            favourites: HashSet::new(),
            revision: 0,
            just_added: None,
            setup_to_set: None,
        }
    }
}

/// Where exports go until the user chooses.
pub fn exports_folder() -> PathBuf {
    let home = std::env::home_dir().unwrap_or_default();
    Some(home.join("Music")).filter(|music| music.is_dir()).unwrap_or(home).join("Halfdome")
}

pub fn saved_folder(folder: &Path) -> PathBuf {
    folder.join("presets")
}

pub fn find_saved(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(saved_folder(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.path())
        .filter(|path| is_preset(path) || is_setup(path))
        .collect();
    paths.sort();
    paths
}

pub fn is_setup(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(setup::EXTENSION))
}

pub fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(Preset::EXTENSION))
}

pub fn remembered(folder: &Path) -> Result<Vec<PathBuf>, String> {
    read_list(&folder.join(PATHS))
}

pub fn favourites(folder: &Path) -> Result<Vec<String>, String> {
    read_list(&folder.join(FAVOURITES))
}

fn read_list<T: DeserializeOwned>(file: &Path) -> Result<Vec<T>, String> {
    match std::fs::read(file) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Ok(Vec::new()),
        read => read
            .and_then(|json| Ok(serde_json::from_slice(&json)?))
            .map_err(|cause| format!("{}: {cause}; mend or delete that file", file.display())),
    }
}

/// Puts a path at the end of the list.
pub fn remember(folder: &Path, path: &Path) -> Result<(), String> {
    rewrite(folder, PATHS, |paths: &mut Vec<PathBuf>| {
        paths.retain(|known| known != path);
        paths.push(path.to_owned());
    })
    .map(drop)
}

pub fn forget(folder: &Path, path: &Path) -> Result<(), String> {
    rewrite(folder, PATHS, |paths: &mut Vec<PathBuf>| paths.retain(|known| known != path)).map(drop)
}

/// Returns all the favourites.
pub fn favour(folder: &Path, key: String, is_favourite: bool) -> Result<Vec<String>, String> {
    rewrite(folder, FAVOURITES, |keys: &mut Vec<String>| {
        keys.retain(|known| *known != key);
        keys.extend(is_favourite.then_some(key));
    })
}

/// Keeps other instances, in this process or another, out of the list until it is dropped.
fn lock(folder: &Path) -> std::io::Result<std::fs::File> {
    std::fs::create_dir_all(folder)?;
    let file =
        std::fs::File::options().create(true).append(true).open(folder.join("library.lock"))?;
    // Some network drives have no locks, and that is no reason to forget a game.
    file.lock().ok();
    Ok(file)
}

/// Changes a list, which is read afresh since other instances share it.
fn rewrite<T: Serialize + DeserializeOwned>(
    folder: &Path,
    name: &str,
    change: impl FnOnce(&mut Vec<T>),
) -> Result<Vec<T>, String> {
    let _lock = lock(folder).map_err(|cause| format!("{}: {cause}", folder.display()))?;
    let file = folder.join(name);
    let mut list = read_list(&file)?;
    change(&mut list);
    let json =
        serde_json::to_vec_pretty(&list).map_err(|cause| format!("{}: {cause}", file.display()))?;
    let overwrite = true;
    halfdome_core::write_whole(&file, &json, overwrite).map_err(|cause| cause.to_string())?;
    Ok(list)
}

/// A path as people paste it: in quotes, from their home folder, or as a `file:` address.
pub fn pasted_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    if let Some(address) = text.strip_prefix("file://") {
        let mut pieces = address.split('%');
        let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
        for piece in pieces {
            let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            bytes.extend(byte.map_or([&b"%"[..], piece.as_bytes()].concat(), |byte| {
                [&[byte], &piece.as_bytes()[2..]].concat()
            }));
        }
        let path = String::from_utf8_lossy(&bytes);
        return path
            .strip_prefix('/')
            .filter(|rest| rest.get(1..2) == Some(":"))
            .unwrap_or(&path)
            .into();
    }
    let from_home = text.strip_prefix("~/").zip(std::env::home_dir());
    from_home.map_or(text.into(), |(rest, home)| home.join(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instances_that_add_at_once_lose_no_entry() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for instance in 0..8 {
                let folder = folder.path();
                scope.spawn(move || {
                    for game in 0..10 {
                        remember(folder, Path::new(&format!("{instance}-{game}"))).unwrap();
                    }
                });
            }
        });
        assert_eq!(remembered(folder.path()).unwrap().len(), 80);
    }

    #[test]
    fn pasted_paths_lose_their_wrapping() {
        assert_eq!(pasted_path(" \"/games/King's Quest\"\n"), Path::new("/games/King's Quest"));
        assert_eq!(pasted_path("file:///games/Caf%C3%A9%20100%"), Path::new("/games/Café 100%"));
        assert_eq!(pasted_path("file:///C:/Sierra"), Path::new("C:/Sierra"));
    }
}
