//! Puts the bundles in the folders that hosts scan.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{BUNDLES, files_in};

/// For CLAP, and then for VST3.
fn plugin_folders() -> Option<[PathBuf; 2]> {
    Some(if cfg!(windows) {
        // Few hosts scan the user's own folders, so these are worth an administrator's prompt.
        let common = PathBuf::from(std::env::var_os("COMMONPROGRAMFILES")?);
        [common.join("CLAP"), common.join("VST3")]
    } else if cfg!(target_os = "macos") {
        let plugins = std::env::home_dir()?.join("Library/Audio/Plug-Ins");
        [plugins.join("CLAP"), plugins.join("VST3")]
    } else {
        let home = std::env::home_dir()?;
        [home.join(".clap"), home.join(".vst3")]
    })
}

pub fn run(bundled: &Path) -> Result<()> {
    for (bundle, folder) in
        BUNDLES.into_iter().zip(plugin_folders().context("your home folder could not be found")?)
    {
        copy(bundled, bundle, &folder).with_context(|| {
            let advice = if cfg!(windows) {
                "close your DAW, and run this as an administrator"
            } else {
                "is a DAW using it?"
            };
            format!("{bundle} could not be put in {}; {advice}", folder.display())
        })?;
        eprintln!("Installed {}", folder.join(bundle).display());
    }
    Ok(())
}

/// Each file is renamed into place: writing over a library that a DAW has loaded would crash it.
fn copy(from: &Path, bundle: &str, to: &Path) -> Result<()> {
    for file in files_in(&from.join(bundle))? {
        let target = to.join(file.strip_prefix(from)?);
        let partial = target.with_added_extension("partial");
        fs::create_dir_all(target.parent().unwrap_or(to))?;
        fs::copy(&file, &partial)?;
        fs::rename(&partial, &target)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_replaces_an_older_one() {
        let [from, to] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        fs::create_dir_all(from.path().join("A.vst3/Contents")).unwrap();
        for version in ["old", "new"] {
            fs::write(from.path().join("A.vst3/Contents/a.so"), version).unwrap();
            copy(from.path(), "A.vst3", to.path()).unwrap();
        }
        let installed = files_in(to.path()).unwrap();
        assert_eq!(installed, [to.path().join("A.vst3/Contents/a.so")]);
        assert_eq!(fs::read(&installed[0]).unwrap(), b"new");
    }
}
