//! The games that the user has added, and their presets and setups. Both are remembered between projects.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use halfdome_core::{Device, Game, Preset, decode_text, lock_settings, pasted_path};

use crate::setup::{self, Setup};

const PATHS: &str = "library.json";
const FAVOURITES: &str = "favourites.json";

/// A path that the user added, and the games in it.
#[derive(Clone)]
pub struct Shelf {
    pub path: PathBuf,
    pub games: Vec<Arc<Game>>,
}

/// One of the user's presets or setups. One that cannot be read goes by its file's name.
#[derive(Clone, Default)]
pub struct Saved {
    pub path: PathBuf,
    pub name: String,
    pub category: String,
    pub devices: Vec<Device>,
}

impl Saved {
    fn read(path: PathBuf) -> Self {
        let Some(preset) = is_preset(&path).then(|| Preset::open(&path).ok()).flatten() else {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
            return Self { path, name, ..Self::default() };
        };
        let category = preset.category().to_lowercase();
        Self { path, name: preset.name().into(), category, devices: preset.devices() }
    }
}

pub struct Library {
    /// Where the list of paths and the presets are kept.
    pub folder: PathBuf,
    pub shelves: Vec<Shelf>,
    pub saved: Vec<Saved>,
    /// The keys of what the user has starred.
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

pub fn find_saved(folder: &Path) -> Vec<Saved> {
    let entries = std::fs::read_dir(saved_folder(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.path())
        .filter(|path| is_preset(path) || is_setup(path))
        .collect();
    paths.sort();
    paths.into_iter().map(Saved::read).collect()
}

pub fn is_setup(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(setup::EXTENSION))
}

pub fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(Preset::EXTENSION))
}

pub fn remembered(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let texts: Vec<String> = read_list(&folder.join(PATHS))?;
    Ok(texts.iter().map(|text| pasted_path(text)).collect())
}

pub fn favourites(folder: &Path) -> Result<Vec<String>, String> {
    read_list(&folder.join(FAVOURITES))
}

fn read_list<T: DeserializeOwned>(file: &Path) -> Result<Vec<T>, String> {
    let failed =
        |cause: &dyn Display| format!("{}: {cause}; mend or delete that file", file.display());
    let text = match std::fs::read(file) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => String::new(),
        read => decode_text(&read.map_err(|cause| failed(&cause))?),
    };
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    serde_json::from_str(&text).map_err(|cause| failed(&cause))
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
    rewrite(folder, PATHS, |paths: &mut Vec<PathBuf>| {
        paths.retain(|known| pasted_path(&known.to_string_lossy()) != path)
    })
    .map(drop)
}

/// Returns all the favourites.
pub fn favour(folder: &Path, key: String, is_favourite: bool) -> Result<Vec<String>, String> {
    rewrite(folder, FAVOURITES, |keys: &mut Vec<String>| {
        keys.retain(|known| *known != key);
        keys.extend(is_favourite.then_some(key));
    })
}

/// Changes a list, which is read afresh since other instances share it.
fn rewrite<T: Serialize + DeserializeOwned>(
    folder: &Path,
    name: &str,
    change: impl FnOnce(&mut Vec<T>),
) -> Result<Vec<T>, String> {
    let _lock = lock_settings(folder).map_err(|cause| format!("{}: {cause}", folder.display()))?;
    let file = folder.join(name);
    let mut list = read_list(&file)?;
    change(&mut list);
    let json =
        serde_json::to_vec_pretty(&list).map_err(|cause| format!("{}: {cause}", file.display()))?;
    let overwrite = true;
    halfdome_core::write_whole(&file, &json, overwrite).map_err(|cause| cause.to_string())?;
    Ok(list)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_read_as_editors_save_them() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(PATHS), "\u{FEFF}[\r\n\t\"/games\"\r\n]").unwrap();
        std::fs::write(folder.path().join(FAVOURITES), "\r\n").unwrap();
        assert_eq!(remembered(folder.path()).unwrap(), [Path::new("/games")]);
        assert!(favourites(folder.path()).unwrap().is_empty());
    }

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
}
