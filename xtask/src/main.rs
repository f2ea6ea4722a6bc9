//! `cargo xtask`: builds, installs and packages Halfdome.

mod dist;
mod install;
mod licences;
mod macos;
mod sources;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};

const PLUGIN: &str = "halfdome-plugin";
const BUNDLES: [&str; 2] = ["Halfdome.clap", "Halfdome.vst3"];

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build Halfdome.clap and Halfdome.vst3 into target/bundled
    Bundle(Build),
    /// Build the bundles and put them in your plugin folders
    Install,
    /// Make an archive with the bundles, the command-line tool, the manual and the licences
    Dist(Build),
    /// Measure Halfdome against other emulators
    Bench {
        /// The sections to run, as docs/speed.md names them [default: all]
        sections: Vec<String>,
    },
}

#[derive(Args, Default)]
struct Build {
    /// Build for another system
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// Builds are always optimised; this and a package's name are accepted out of habit
    #[arg(long, hide = true)]
    release: bool,
    #[arg(hide = true)]
    package: Option<String>,
}

impl Build {
    fn arguments(&self) -> Vec<String> {
        let target = self.target.iter().map(|triple| format!("--target={triple}"));
        ["--release".into(), "--locked".into()].into_iter().chain(target).collect()
    }

    /// On a Mac that has both targets installed, one build serves both kinds of processor.
    fn is_universal(&self) -> bool {
        self.target.is_none() && macos::can_build_for_both()
    }

    /// Builds the packages, and bundles the plugin among them. Returns the bundles' folder.
    fn bundle(&self, packages: &[&str]) -> Result<PathBuf> {
        let names: Vec<String> = packages.iter().map(|&package| package.into()).collect();
        let target = target_folder()?;
        let is_universal = self.is_universal();
        let mut arguments = self.arguments();
        if is_universal {
            arguments.extend(macos::TARGETS.map(|triple| format!("--target={triple}")));
        }
        nice_plug_xtask::build(&names, &arguments)?;
        if is_universal && packages.contains(&dist::CLI) {
            macos::join(&target, "halfdome")?;
        }
        nice_plug_xtask::bundle(&target, PLUGIN, &self.arguments(), is_universal)?;
        macos::finish(&target.join("bundled"))?;
        Ok(target.join("bundled"))
    }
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

fn main() -> Result<()> {
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    match Task::parse() {
        Task::Bundle(build) => build.bundle(&[PLUGIN]).map(drop),
        Task::Install => install::run(&Build::default().bundle(&[PLUGIN])?),
        Task::Dist(build) => dist::run(&build),
        Task::Bench { sections } => {
            let bundled = Build::default().bundle(&[PLUGIN, dist::CLI])?;
            let arguments = [
                "run",
                "--release",
                "--locked",
                "--package=halfdome-bench",
                "--features=peers",
                "--",
            ];
            let mut cargo = Command::new("cargo");
            cargo.args(arguments).args(sections).env("HALFDOME_BUNDLE", bundled.join(BUNDLES[0]));
            ensure!(cargo.status()?.success(), "the benchmark failed");
            Ok(())
        }
    }
}
