//! A file that appears whole, or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result, error};

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes a file whole or not at all, creating its folder if need be.
pub fn write_whole(path: &Path, bytes: &[u8], overwrite: bool) -> Result<()> {
    let mut destination = Destination::new(path, overwrite)?;
    destination.file()?.write_all(bytes).map_err(|cause| destination.failed(cause))?;
    destination.commit()
}

/// A temporary file beside the real one. Dropping it leaves nothing behind.
pub struct Destination {
    temporary: NamedTempFile,
    path: PathBuf,
    overwrite: bool,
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
        let create = |name: &Path| {
            std::fs::File::options().read(true).write(true).create_new(true).open(name)
        };
        let temporary = std::fs::create_dir_all(folder)
            .and_then(|()| tempfile::Builder::new().prefix(".halfdome-").make_in(folder, create));
        Ok(Self {
            temporary: temporary.map_err(|cause| Error::from(cause).within(path.display()))?,
            path: path.into(),
            overwrite,
        })
    }

    pub fn file(&mut self) -> Result<std::fs::File> {
        self.temporary.as_file().try_clone().map_err(|cause| self.failed(cause))
    }

    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        error!(Io, "{}: {cause}", self.path.display())
    }

    pub fn commit(self) -> Result<()> {
        let renamed = if self.overwrite {
            self.temporary.persist(&self.path)
        } else {
            self.temporary.persist_noclobber(&self.path)
        };
        renamed.map(drop).map_err(|cause| Error::from(cause.error).within(self.path.display()))
    }
}
