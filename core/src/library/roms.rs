//! Finds the user's MT-32 ROM images: where they say, or where other emulators keep them.

use std::path::{Path, PathBuf};

use super::archives::Kind;
use super::file::File;
use super::settings_folder::lock_settings;
use super::tree::{Naming, Tree};
use crate::error::{Result, error};
use crate::format::rom::pairing::{self, Image, NEEDED, SIZES};
use crate::model::{RomIdentity, Roms};
use crate::text::{decode_text, pasted_path};

/// Every version there is, in halves too, comes to fewer files than this.
const MOST_IMAGES: usize = 64;
/// In the folder of settings. It holds a path on each line, the latest first.
const REMEMBERED: &str = "mt32-roms.txt";

fn images(files: impl IntoIterator<Item = File>) -> Vec<Image> {
    let sized = files.into_iter().filter(|file| SIZES.contains(&file.size)).take(MOST_IMAGES);
    sized.filter_map(|file| Some(Image::new(file.shown.clone(), file.read().ok()?))).collect()
}

/// Those in the folder itself, and not below it.
fn images_in(folder: &Path) -> Vec<Image> {
    let mut paths: Vec<_> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    images(paths.iter().filter_map(|path| File::on_disk(path).ok()))
}

fn images_of(tree: Tree) -> Result<Vec<Image>> {
    let found = images(tree.folders.into_iter().flat_map(|folder| folder.files));
    match tree.problems.into_iter().next() {
        Some(problem) if found.is_empty() => Err(problem),
        _ => Ok(found),
    }
}

/// One image stands for those beside it.
fn images_at(path: &Path) -> Result<Vec<Image>> {
    if std::fs::metadata(path)?.is_dir() {
        return images_of(Tree::of_folder(path, &mut |_, _| true)?);
    }
    let file = File::on_disk(path)?;
    if Kind::by_content(&file) == Some(Kind::Zip)
        && let Some(tree) = Tree::around(path, &file, Naming::Ignored)?
    {
        return images_of(tree);
    }
    if !SIZES.contains(&file.size) {
        return Err(error!(
            Malformed,
            "no ROM image has its size of {} bytes; {NEEDED}", file.size
        ));
    }
    Ok(images_in(std::path::absolute(path)?.parent().unwrap_or(path)))
}

fn pair(images: &[Image], wanted: Option<&RomIdentity>) -> Result<Roms> {
    if cfg!(not(feature = "mt32")) {
        return Err(error!(
            Unsupported,
            "this build of Halfdome was made without the MT-32's sound"
        ));
    }
    pairing::find(images, wanted)
}

/// Empty if there is no such file.
fn text_of(path: &Path) -> String {
    decode_text(&std::fs::read(path).unwrap_or_default())
}

/// ScummVM's `extrapath`s.
fn scummvm_folders(settings: &Path) -> Vec<PathBuf> {
    let text = text_of(settings);
    let pairs = text.lines().filter_map(|line| line.split_once('='));
    pairs
        .filter(|(name, _)| name.trim() == "extrapath")
        .map(|(_, path)| pasted_path(path))
        .collect()
}

/// Those of DOSBox Staging, Munt and ScummVM.
fn usual_folders() -> Vec<PathBuf> {
    let home = std::env::home_dir().unwrap_or_default();
    let variable =
        |name: &str, usual: &str| std::env::var_os(name).map_or(home.join(usual), PathBuf::from);
    let config = variable("XDG_CONFIG_HOME", ".config");
    let mut folders = vec![
        config.join("dosbox/mt32-roms"),
        variable("XDG_DATA_HOME", ".local/share").join("dosbox/mt32-roms"),
        variable("LOCALAPPDATA", "AppData/Local").join("DOSBox/mt32-roms"),
        home.join("Library/Preferences/DOSBox/mt32-roms"),
        home.join("Library/Audio/Sounds/MT32-Roms"),
    ];
    let shared: &[&str] =
        if cfg!(windows) { &["C:\\"] } else { &["/usr/local/share", "/usr/share"] };
    folders.extend(shared.iter().map(|folder| Path::new(folder).join("mt32-rom-data")));
    let scummvm_settings = [
        config.join("scummvm/scummvm.ini"),
        home.join(".scummvmrc"),
        home.join("Library/Preferences/ScummVM Preferences"),
        variable("APPDATA", "AppData/Roaming").join("ScummVM/scummvm.ini"),
    ];
    folders.extend(scummvm_settings.iter().flat_map(|settings| scummvm_folders(settings)));
    folders
}

fn remembered(config: &Path) -> Vec<PathBuf> {
    let text = text_of(&config.join(REMEMBERED));
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(pasted_path).collect()
}

impl Roms {
    /// The best pair in a folder or a zip, or beside one image.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        images_at(path)
            .and_then(|images| pair(&images, None))
            .map_err(|cause| cause.within(path.display()))
    }

    /// Looks where the user has pointed before, and then where other emulators keep them.
    #[doc(hidden)]
    pub fn find(config: &Path, wanted: Option<&RomIdentity>) -> Option<Self> {
        let paths = remembered(config).into_iter().chain(usual_folders());
        paths.filter_map(|path| images_at(&path).ok()).find_map(|images| pair(&images, wanted).ok())
    }

    /// ScummVM's users keep them in a game's own folder.
    #[doc(hidden)]
    pub fn in_folder_of_game(folder: &Path) -> Option<Self> {
        pair(&images_in(folder), None).ok()
    }

    /// Has [`Self::find`] look there first.
    #[doc(hidden)]
    pub fn remember(config: &Path, path: &Path) -> Result<()> {
        let path = std::path::absolute(path)?;
        let _lock = lock_settings(config)?;
        let mut paths = remembered(config);
        paths.retain(|known| *known != path);
        let lines: String =
            [&path].into_iter().chain(&paths).map(|path| format!("{}\n", path.display())).collect();
        let overwrite = true;
        crate::export::write_whole(&config.join(REMEMBERED), lines.as_bytes(), overwrite)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_read_as_people_write_them() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(REMEMBERED), "\u{FEFF}\"/my roms\"\r\n\r\n /b \r\n")
            .unwrap();
        assert_eq!(remembered(folder.path()), ["/my roms", "/b"].map(PathBuf::from));
    }

    #[test]
    fn runs_at_once_lose_no_path() {
        let folder = tempfile::tempdir().unwrap();
        let config = folder.path();
        std::thread::scope(|scope| {
            for run in 0..8 {
                scope.spawn(move || Roms::remember(config, &config.join(run.to_string())).unwrap());
            }
        });
        assert_eq!(remembered(config).len(), 8);
    }
}
