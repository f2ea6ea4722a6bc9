//! Finds the files of a source, and gathers those that belong to one game into one folder.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::archives::{self, Kind};
use super::booter::{is_booter, is_second_booter};
use super::file::File;
use super::names::{
    are_alike, disk_set, fork_owner, is_index, is_mac_volume, is_part_of_game, without_disk_number,
};
use super::zip_member::Budget;
use crate::error::{Error, Result, error, printable};
use crate::format::disk::fork::mac_binary;
use crate::limits;

/// Folders whose files are part of the game above them.
const ANNEXES: [&str; 4] = ["patches", "data", "sound", "__macosx"];

pub struct Folder {
    /// From the source's own name down, with `/` between.
    pub path: String,
    pub name: String,
    /// Where a name occurs twice, the first counts.
    pub files: Vec<File>,
}

impl Folder {
    pub fn find(&self, name: &str) -> Option<&File> {
        self.files.iter().find(|file| file.name == name)
    }
}

#[derive(Default)]
pub struct Tree {
    pub folders: Vec<Folder>,
    pub problems: Vec<Error>,
}

/// Whether a file's name may show it to be part of a game.
#[derive(PartialEq)]
pub enum Naming {
    Counts,
    /// The user has said what the file is.
    Ignored,
}

struct Walk<'a> {
    folders: BTreeMap<String, Vec<File>>,
    /// The folders made for floppy disks.
    floppies: HashSet<String>,
    problems: Vec<Error>,
    visited: HashSet<PathBuf>,
    entries: usize,
    progress: &'a mut dyn FnMut(usize, usize) -> bool,
}

impl<'a> Walk<'a> {
    fn new(progress: &'a mut dyn FnMut(usize, usize) -> bool) -> Self {
        Self {
            folders: BTreeMap::new(),
            floppies: HashSet::new(),
            problems: Vec::new(),
            visited: HashSet::new(),
            entries: 0,
            progress,
        }
    }

    fn count(&mut self) -> Result<()> {
        self.entries += 1;
        if !(self.progress)(0, self.folders.len()) {
            return Err(error!(Io, "the scan was stopped"));
        }
        limits::check(self.entries, limits::FILES, "files")
            .map_err(|cause| cause.within("choose a smaller folder"))
    }

    /// `wanted` picks among the files.
    fn directory(
        &mut self,
        directory: &Path,
        path: &str,
        depth_left: usize,
        wanted: &dyn Fn(&File) -> bool,
    ) -> Result<()> {
        if !self.visited.insert(directory.canonicalize()?) {
            return Ok(());
        }
        let mut children: Vec<_> = std::fs::read_dir(directory)?
            .filter_map(|entry| entry.ok())
            .take(limits::FILES + 1)
            .map(|entry| entry.path())
            .collect();
        // Real folders before links to them.
        children.sort_by_cached_key(|child| (child.is_symlink(), child.clone()));
        for child in children {
            self.count()?;
            let name = name_of(&child);
            if let Ok(file) = File::on_disk(&child) {
                // On macOS itself a resource fork is reached by a path.
                let fork = File::on_disk(&child.join("..namedfork/rsrc"))
                    .ok()
                    .filter(|_| is_mac_volume(&file.name));
                self.folders.entry(path.into()).or_default().extend(
                    fork.map(|fork| File::new(&format!("{name}.rsrc"), fork.size, fork.store)),
                );
                if wanted(&file) {
                    self.file(path, file, 0, None)?;
                }
            } else if child.is_dir()
                && depth_left == 0
                && path.matches('/').count() >= limits::FOLDER_DEPTH
            {
                self.problems.push(limits::too_deep().within(format_args!("{path}/{name}")));
            } else if child.is_dir() && depth_left > 0 && !name.starts_with('.') {
                match self.directory(&child, &format!("{path}/{name}"), depth_left - 1, wanted) {
                    Err(cause) if self.entries > limits::FILES => return Err(cause),
                    Err(cause) => self.problems.push(cause.within(&name)),
                    Ok(()) => {}
                }
            }
        }
        Ok(())
    }

    fn file(
        &mut self,
        path: &str,
        mut file: File,
        nesting: usize,
        budget: Option<&Budget>,
    ) -> Result<()> {
        if let Some(kind) = Kind::by_name(&file).filter(|_| !file.name.starts_with('.')) {
            if let Err(cause) = self.archive(path, kind, &file, nesting, budget) {
                self.problems.push(cause.within(&file.shown));
            }
            return self.count();
        }
        if file.suffix() == "bin"
            && fork_owner(&file).is_none()
            && let Some(forks) = file.read().ok().as_deref().and_then(mac_binary)
        {
            file = File::in_memory(file.stem(), forks.data);
        }
        if !file.name.starts_with('.') || fork_owner(&file).is_some() {
            self.folders.entry(path.into()).or_default().push(file);
        }
        Ok(())
    }

    fn archive(
        &mut self,
        parent: &str,
        kind: Kind,
        file: &File,
        nesting: usize,
        budget: Option<&Budget>,
    ) -> Result<()> {
        limits::check(nesting + 1, limits::ARCHIVE_DEPTH, "archives within one another")?;
        let budget = budget.cloned().unwrap_or_else(|| Budget::for_archive(file.size));
        let floppy = kind.is_floppy(file);
        let name = if floppy { disk_set(file) } else { file.stem() };
        let root = [parent, name]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("/");
        if floppy {
            self.floppies.insert(root.clone());
        }
        for (folder, member) in archives::members(kind, file, &budget)? {
            self.count()?;
            let steps = folder
                .split('/')
                .filter(|step| !floppy && !matches!(*step, "" | "." | ".." | "__MACOSX"));
            if steps.clone().count() > limits::FOLDER_DEPTH {
                self.problems
                    .push(limits::too_deep().within(format_args!("{}: {folder}", file.shown)));
                continue;
            }
            let path = steps.fold(root.clone(), |path, step| path + "/" + &printable(step));
            match member {
                Ok(member) => self.file(&path, member, nesting + 1, Some(&budget))?,
                Err(cause) => self.problems.push(cause.within(&file.shown)),
            }
        }
        Ok(())
    }

    /// Where this disk has a game's index, any other with one is another game's.
    fn keep_to_game_of(&mut self, disk: &str) {
        let has_index = |files: &Vec<File>| files.iter().any(is_index);
        if self.folders.get(disk).is_some_and(has_index) {
            self.folders.retain(|path, files| path == disk || !has_index(files));
        }
    }

    fn finish(self) -> Tree {
        let parent = |path: &str| path.rsplit_once('/').map_or("", |parts| parts.0).to_owned();
        // Disks with unrelated names belong to the one beside them that has a game's index.
        let mut first_disks = BTreeMap::<String, Vec<&String>>::new();
        for (path, _) in self
            .folders
            .iter()
            .filter(|(path, files)| self.floppies.contains(*path) && files.iter().any(is_index))
        {
            first_disks.entry(parent(path)).or_default().push(path);
        }
        let mut homes = BTreeMap::<String, Vec<File>>::new();
        for (path, files) in &self.folders {
            let mut home = match first_disks.get(&parent(path)).map(Vec::as_slice) {
                Some([only]) if self.floppies.contains(path) => (*only).clone(),
                _ => path.clone(),
            };
            while let Some((above, last)) = home.rsplit_once('/') {
                match without_disk_number(last) {
                    Some("") => home = above.to_owned(),
                    Some(game) => home = format!("{above}/{game}"),
                    None if ANNEXES.contains(&last.to_lowercase().as_str()) => {
                        home = above.to_owned()
                    }
                    None => break,
                }
            }
            homes.entry(home).or_default().extend(files.iter().cloned());
        }
        let folder = |(path, files): (String, _)| Folder {
            name: path.rsplit('/').next().unwrap_or_default().to_owned(),
            path,
            files,
        };
        Tree { folders: homes.into_iter().map(folder).collect(), problems: self.problems }
    }
}

/// A game's folder, and those beside it that hold its other disks. Each has its path in the tree.
fn disks_of(home: &Path) -> Result<Vec<(PathBuf, String)>> {
    let name = name_of(home);
    let (Some(game), Some(above)) = (without_disk_number(&name), home.parent()) else {
        return Ok(vec![(home.into(), name)]);
    };
    let siblings = above.read_dir()?.flatten().take(limits::FILES).map(|entry| entry.path());
    let disks =
        siblings.filter(|path| path.is_dir() && without_disk_number(&name_of(path)) == Some(game));
    Ok(disks.map(|disk| (disk.clone(), format!("{}/{}", name_of(above), name_of(&disk)))).collect())
}

/// Bytes that are not UTF-8 are spelled out, so that no two names become one.
fn name_of(path: &Path) -> String {
    let mut name = String::new();
    for chunk in path.file_name().unwrap_or(path.as_os_str()).as_encoded_bytes().utf8_chunks() {
        name += chunk.valid();
        name.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    printable(&name)
}

impl Tree {
    pub fn of_folder(
        directory: &Path,
        progress: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Result<Self> {
        let directory = directory.canonicalize()?;
        let mut walk = Walk::new(progress);
        // An IIgs game keeps its instruments in the executable above its data.
        let above = directory.parent().filter(|_| name_of(&directory).eq_ignore_ascii_case("data"));
        let path = above.map_or(name_of(&directory), |above| name_of(above) + "/data");
        if let Some(above) = above {
            walk.directory(above, &name_of(above), 0, &|file| {
                matches!(file.suffix(), "sys16" | "sys")
            })
            .ok();
        }
        walk.directory(&directory, &path, limits::FOLDER_DEPTH, &|_| true)?;
        Ok(walk.finish())
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn of_files(files: impl Iterator<Item = File>) -> Self {
        let mut go_on = |_, _| true;
        let mut walk = Walk::new(&mut go_on);
        for file in files {
            drop(walk.file("memory", file, 0, None));
        }
        walk.finish()
    }

    /// The tree for a file that is an archive, a disk, or one part of a game. `None` for any other.
    pub fn around(path: &Path, file: &File, naming: Naming) -> Result<Option<Self>> {
        let mut go_on = |_, _| true;
        let mut walk = Walk::new(&mut go_on);
        let absolute = std::path::absolute(path)?;
        let directory = absolute.parent().unwrap_or(Path::new("."));
        match Kind::by_name(file).or_else(|| Kind::by_content(file)) {
            Some(kind) if kind.is_floppy(file) && Kind::by_name(file).is_some() => {
                walk.directory(directory, &name_of(directory), 0, &|other| {
                    Kind::by_name(other) == Some(kind) && are_alike(other, file)
                })?;
                walk.keep_to_game_of(&format!("{}/{}", name_of(directory), disk_set(file)));
            }
            Some(kind) => walk.archive("", kind, file, 0, None)?,
            None if is_booter(file) => {
                walk.directory(directory, &name_of(directory), 0, &|other| {
                    other.name == file.name || is_second_booter(other)
                })?
            }
            None if naming == Naming::Counts && is_part_of_game(file) => {
                let in_annex = ANNEXES.contains(&name_of(directory).to_lowercase().as_str());
                let home =
                    directory.parent().filter(|_| in_annex).unwrap_or(directory).canonicalize()?;
                for (disk, path) in disks_of(&home)? {
                    walk.directory(&disk, &path, 1, &|other| Kind::by_name(other).is_none())?;
                }
                let mut tree = walk.finish();
                for folder in tree.folders.iter_mut().skip(1) {
                    folder.files.retain(|file| !is_index(file));
                }
                return Ok(Some(tree));
            }
            None => return Ok(None),
        }
        Ok(Some(walk.finish()))
    }
}
