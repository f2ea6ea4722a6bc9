//! A file that appears whole, or not at all.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result, error};

/// The temporary files that exist now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process, and leaves no temporary file. This is for Halfdome's own front ends.
#[doc(hidden)]
pub fn exit_leaving_nothing(code: i32) -> ! {
    let paths = unfinished();
    for path in paths.iter() {
        std::fs::remove_file(path).ok();
    }
    std::process::exit(code)
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes a file whole or not at all, creating its folder if need be.
pub fn write_whole(path: &Path, bytes: &[u8], overwrite: bool) -> Result<()> {
    Destination::holding(path, bytes, overwrite)?.commit()
}

/// An entry of [`UNFINISHED`].
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// A temporary file beside the real one. Dropping it leaves nothing behind.
pub struct Destination {
    temporary: TempPath,
    /// `None` once it is written. A process may have only a few hundred files open.
    file: Option<File>,
    _listed: Listed,
    path: PathBuf,
    overwrite: bool,
}

fn create_new(path: &Path) -> std::io::Result<File> {
    File::options().read(true).write(true).create_new(true).open(path)
}

/// Claims the name and then renames onto it, which needs no hard links. exFAT and network drives
/// have none.
fn persist_as_new(temporary: TempPath, path: &Path) -> std::io::Result<()> {
    create_new(path)?;
    temporary.persist(path).map_err(|failure| {
        std::fs::remove_file(path).ok();
        failure.error
    })
}

impl Destination {
    pub fn new(path: &Path, overwrite: bool) -> Result<Self> {
        if path.is_dir() {
            return Err(error!(Io, "{} is a folder", path.display()));
        } else if !overwrite && path.symlink_metadata().is_ok() {
            return Err(error!(
                Io,
                "{} exists; choose another name, or replace it with --force",
                path.display()
            ));
        }
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut unfinished = unfinished();
        let temporary = std::fs::create_dir_all(folder)
            .and_then(|()| {
                tempfile::Builder::new().prefix(".halfdome-").make_in(folder, create_new)
            })
            .map_err(|cause| Error::from(cause).within(path.display()))?;
        let (file, temporary) = temporary.into_parts();
        unfinished.push(temporary.to_path_buf());
        Ok(Self {
            _listed: Listed(temporary.to_path_buf()),
            temporary,
            file: Some(file),
            path: path.into(),
            overwrite,
        })
    }

    /// One that has all its bytes, and waits to be committed.
    pub fn holding(path: &Path, bytes: &[u8], overwrite: bool) -> Result<Self> {
        let mut destination = Self::new(path, overwrite)?;
        destination.file()?.write_all(bytes).map_err(|cause| destination.failed(cause))?;
        Ok(destination.closed())
    }

    pub fn file(&mut self) -> Result<File> {
        let file = self.file.as_ref().ok_or_else(|| self.failed("it is closed"))?;
        file.try_clone().map_err(|cause| self.failed(cause))
    }

    pub fn closed(self) -> Self {
        Self { file: None, ..self }
    }

    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        error!(Io, "{}: {cause}", self.path.display())
    }

    pub fn commit(self) -> Result<()> {
        let Self { temporary, path, overwrite, _listed, .. } = self.closed();
        let renamed = match overwrite {
            true => temporary.persist(&path),
            false => temporary.persist_noclobber(&path),
        };
        let committed = match renamed {
            Ok(_) => Ok(()),
            Err(failure) if overwrite || failure.error.kind() == ErrorKind::AlreadyExists => {
                Err(failure.error)
            }
            Err(failure) => persist_as_new(failure.path, &path),
        };
        committed.map_err(|cause| Error::from(cause).within(path.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_hard_links_a_file_still_appears_whole_and_replaces_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        let persist = |text: &str| {
            let mut temporary = tempfile::NamedTempFile::new_in(folder.path()).unwrap();
            temporary.write_all(text.as_bytes()).unwrap();
            persist_as_new(temporary.into_temp_path(), &path)
        };
        assert!(persist("first").is_ok() && persist("second").is_err());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "first");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
