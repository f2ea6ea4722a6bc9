//! Finds the games in a source, and hands each folder to the readers.

use std::path::Path;

use super::file::File;
use super::game::Game;
use super::names::is_generic;
use super::options::OpenOptions;
use super::tree::{Folder, Naming, Tree};
use super::{agi, infocom, loose, sci};
use crate::error::{Error, Result, error, printable};
use crate::format::identify::explain;

impl Game {
    /// Every game in a folder, archive, disk image or file. It is an error if there is none.
    pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Vec<Self>> {
        Self::scan(path, options, |_, _| true)
    }

    /// As [`Self::open`]. `progress` is told how many folders are done and how many are known, and
    /// stops the scan by returning false.
    pub fn scan(
        path: impl AsRef<Path>,
        options: &OpenOptions,
        mut progress: impl FnMut(usize, usize) -> bool,
    ) -> Result<Vec<Self>> {
        let path = path.as_ref();
        catalogue(path, options, &mut progress).map_err(|cause| cause.within(path.display()))
    }
}

/// `NAME#2` is the second bank of that file, unless a file has that very name.
fn numbered_bank(path: &Path) -> Option<(File, usize)> {
    let (name, number) = path.to_str().filter(|_| !path.exists())?.rsplit_once('#')?;
    File::on_disk(Path::new(name)).ok().zip(number.parse().ok())
}

fn one_bank(file: &File, number: usize, options: &OpenOptions) -> Result<Game> {
    let mut game = loose::single(file, options)?;
    let count = game.banks.len();
    let id = if number == 1 { file.shown.clone() } else { format!("{}#{number}", file.shown) };
    game.banks.retain(|bank| bank.id == id);
    if game.banks.is_empty() {
        return Err(error!(Missing, "there is no bank {number} among the file's {count}"));
    }
    Ok(game.finished())
}

fn catalogue(
    path: &Path,
    options: &OpenOptions,
    progress: &mut dyn FnMut(usize, usize) -> bool,
) -> Result<Vec<Game>> {
    if let Some((file, number)) = numbered_bank(path) {
        return one_bank(&file, number, options).map(|game| vec![game]);
    }
    let tree = if std::fs::metadata(path)?.is_dir() {
        Tree::of_folder(path, progress)?
    } else {
        let file = File::on_disk(path)?;
        let naming = if options.format.is_some() { Naming::Ignored } else { Naming::Counts };
        match Tree::around(path, &file, naming)? {
            Some(tree) => tree,
            None => return loose::single(&file, options).map(|game| vec![game.finished()]),
        }
    };
    let mut games = games_in(&tree, options, progress)?;
    for game in games.iter_mut().filter(|game| is_generic(&game.name)) {
        game.name = own_name(&game.location, path).unwrap_or(game.name.clone());
    }
    Ok(games)
}

/// For a game in a folder such as `SND`: the nearest folder above it whose name says more.
fn own_name(location: &str, source: &Path) -> Option<String> {
    let source = source.canonicalize().ok()?;
    let folders = source.ancestors().filter(|path| path.is_dir());
    let above_source =
        folders.filter_map(|folder| Some(printable(&folder.file_name()?.to_string_lossy())));
    location
        .rsplit('/')
        .map(String::from)
        .chain(above_source)
        .find(|name| !name.is_empty() && !is_generic(name))
}

/// Catalogues files that are in memory and reads every sound. Returns how many there are.
#[cfg(any(test, feature = "internals"))]
pub fn exercise(files: &[(&str, &[u8])]) -> usize {
    let tree = Tree::of_files(files.iter().map(|&(name, data)| File::in_memory(name, data)));
    let games = games_in(&tree, &OpenOptions::default(), &mut |_, _| true).unwrap_or_default();
    games
        .iter()
        .map(|game| {
            game.sounds().iter().take(50).filter(|entry| game.sound(entry, None).is_ok()).count()
        })
        .sum()
}

fn games_in(
    tree: &Tree,
    options: &OpenOptions,
    progress: &mut dyn FnMut(usize, usize) -> bool,
) -> Result<Vec<Game>> {
    let mut games = Vec::new();
    let mut problems = tree.problems.clone();
    let mut unclaimed = Vec::new();
    for (done, folder) in tree.folders.iter().enumerate() {
        if !progress(done, tree.folders.len()) {
            return Err(error!(Io, "the scan was stopped"));
        }
        match read_folder(folder, tree, options) {
            Ok(found) if found.is_empty() => unclaimed.push(folder),
            Ok(found) => games.extend(found.into_iter().map(|game| (&folder.path, game))),
            Err(cause) => problems.push(cause),
        }
    }
    // Odd sound files count where they are what the user pointed at, not as clutter around a game.
    let claimed: std::collections::HashSet<&str> =
        games.iter().map(|(path, _)| path.as_str()).collect();
    let inside_game =
        |path: &str| path.match_indices('/').any(|(at, _)| claimed.contains(&path[..at]));
    games.retain(|(path, game)| game.has_container || !inside_game(path));
    let mut games: Vec<Game> = games.into_iter().map(|(_, game)| game).collect();
    if games.len() != 1 {
        for folder in unclaimed.into_iter().filter(|folder| !inside_game(&folder.path)) {
            if !progress(tree.folders.len(), tree.folders.len()) {
                return Err(error!(Io, "the scan was stopped"));
            }
            games.extend(loose::collection(folder, options, &mut problems));
        }
    }
    match games.first_mut() {
        Some(first) => first.warnings.extend(problems.iter().map(Error::to_string)),
        None => return Err(problems.into_iter().next().unwrap_or_else(|| nothing_found(tree))),
    }
    Ok(games.into_iter().map(Game::finished).collect())
}

fn read_folder(folder: &Folder, tree: &Tree, options: &OpenOptions) -> Result<Vec<Game>> {
    let mut games = agi::booters(folder, options);
    for reader in [sci::read, agi::read, infocom::read] {
        let mut game = Game::new(&folder.name, &folder.path, options);
        reader(folder, tree, &mut game)?;
        if game.has_container || !game.sounds.is_empty() || !game.banks.is_empty() {
            games.push(game);
            break;
        } else if let Some(warning) = game.warnings.first() {
            return Err(error!(Malformed, "{warning}"));
        }
    }
    Ok(games)
}

fn nothing_found(tree: &Tree) -> Error {
    let files = || tree.folders.iter().flat_map(|folder| &folder.files);
    if let Some(volume) =
        files().find(|file| file.name.starts_with("vol.") || file.name.starts_with("resource.0"))
    {
        return error!(
            Missing,
            "{} is here, but not the game's index (RESOURCE.MAP, SNDDIR or a file ending in DIR), which is on its first disk",
            volume.shown
        );
    }
    // Nearly every game has a program in it, so that says the least.
    let explained = files()
        .take(2000)
        .filter_map(|file| Some((file, explain(&file.name, &file.start(16).ok()?)?)));
    match explained.min_by_key(|(file, _)| {
        (file.name.ends_with(".exe") || file.name.ends_with(".dll"), std::cmp::Reverse(file.size))
    }) {
        Some((file, explanation)) => {
            explanation.within(format_args!("no Sierra game was found; {}", file.shown))
        }
        None => error!(
            Missing,
            "no AGI or SCI game, bank or sound was found; choose the folder that has RESOURCE.MAP, SNDDIR or a file ending in DIR"
        ),
    }
}
