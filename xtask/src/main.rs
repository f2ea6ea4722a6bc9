//! `cargo xtask`: builds, installs and packages Halfdome.

mod build;
mod dist;
mod install;
mod installers;
mod licences;
mod macos;
mod sources;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use build::Build;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build Halfdome.clap and Halfdome.vst3 into target/bundled
    Bundle(Build),
    /// Build the bundles and put them in your plugin folders
    Install,
    /// Make the archive and the installer, with the plugins, the command and the standalone
    Dist(Build),
    /// Measure Halfdome against other emulators
    Bench {
        /// The sections to run, as docs/speed.md names them [default: all]
        sections: Vec<String>,
    },
}

fn output_of(program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new(&program)
        .args(arguments)
        .output()
        .with_context(|| format!("{} could not be run", program.as_ref().display()))?;
    ensure!(
        output.status.success(),
        "{} {}: {}",
        program.as_ref().display(),
        arguments.join(" "),
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(output.stdout)
}

fn metadata(more: &[&str]) -> Result<serde_json::Value> {
    Ok(serde_json::from_slice(&output_of(
        "cargo",
        &[&["metadata", "--format-version=1", "--locked"], more].concat(),
    )?)?)
}

fn target_folder() -> Result<PathBuf> {
    Ok(metadata(&["--no-deps"])?["target_directory"]
        .as_str()
        .context("cargo names no target folder")?
        .into())
}

/// The files at or below a path.
fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = Vec::new();
    for entry in path.read_dir()? {
        files.extend(files_in(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

/// Copies a file or a folder. Each file is renamed into place: writing over a library that a DAW
/// has loaded would crash it.
fn copy_into(folder: &Path, item: &Path) -> Result<()> {
    for file in files_in(item)? {
        let copy = folder.join(file.strip_prefix(item.parent().unwrap_or(item))?);
        let partial = copy.with_added_extension("partial");
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        fs::copy(&file, &partial).with_context(|| file.display().to_string())?;
        fs::rename(&partial, &copy)?;
    }
    Ok(())
}

fn main() -> Result<()> {
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    match Task::parse() {
        Task::Bundle(build) => build.bundle(&[]).map(drop),
        Task::Install => install::run(),
        Task::Dist(build) => dist::run(&build),
        Task::Bench { sections } => {
            let bundled = Build::default().bundle(&[build::COMMAND])?;
            let arguments = [
                "run",
                "--release",
                "--locked",
                "--package=halfdome-bench",
                "--features=peers",
                "--",
            ];
            let mut cargo = Command::new("cargo");
            cargo.args(arguments).args(sections).env("HALFDOME_BUNDLE", bundled.join(build::CLAP));
            ensure!(cargo.status()?.success(), "the benchmark failed");
            Ok(())
        }
    }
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
            copy_into(to.path(), &from.path().join("A.vst3")).unwrap();
        }
        let installed = files_in(to.path()).unwrap();
        assert_eq!(installed, [to.path().join("A.vst3/Contents/a.so")]);
        assert_eq!(fs::read(&installed[0]).unwrap(), b"new");
    }
}
