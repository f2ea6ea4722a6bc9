//! The folder of settings, which people edit and which instances share. This is for Halfdome's own
//! front ends, and is not stable.

use std::fs::File;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

/// Where Halfdome keeps its settings.
pub fn config_folder() -> PathBuf {
    let usual = || {
        let base = etcetera::choose_base_strategy().map(|folders| folders.config_dir());
        base.unwrap_or_else(|_| std::env::temp_dir()).join("halfdome")
    };
    std::env::var_os("HALFDOME_CONFIG_DIR").map_or_else(usual, PathBuf::from)
}

/// Keeps other instances, in this process or another, from changing settings until it is dropped.
pub fn lock_settings(folder: &Path) -> std::io::Result<File> {
    std::fs::create_dir_all(folder)?;
    let file = File::options().create(true).append(true).open(folder.join("library.lock"))?;
    // Some network drives have no locks, and that is no reason to forget a path.
    file.lock().ok();
    Ok(file)
}
