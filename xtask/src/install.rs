//! Puts the bundles in the folders that hosts scan.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::build::Build;
use crate::copy_into;

/// In the order of the system's bundles.
fn plugin_folders() -> Option<Vec<PathBuf>> {
    let (base, folders): (PathBuf, &[&str]) = if cfg!(windows) {
        // Few hosts scan the user's own folders, so these are worth an administrator's prompt.
        (std::env::var_os("COMMONPROGRAMFILES")?.into(), &["CLAP", "VST3"])
    } else if cfg!(target_os = "macos") {
        (std::env::home_dir()?.join("Library/Audio/Plug-Ins"), &["CLAP", "VST3", "Components"])
    } else {
        (std::env::home_dir()?, &[".clap", ".vst3"])
    };
    Some(folders.iter().map(|folder| base.join(folder)).collect())
}

pub fn run() -> Result<()> {
    let build = Build::default();
    let bundled = build.bundle(&[])?;
    let folders = plugin_folders().context("your home folder could not be found")?;
    for (bundle, folder) in build.system()?.bundles().iter().zip(folders) {
        copy_into(&folder, &bundled.join(bundle)).with_context(|| {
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
