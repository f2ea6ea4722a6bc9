//! Building the programs, for this system or another, and bundling the plugin.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::{macos, output_of, target_folder};

pub const PLUGIN: &str = "halfdome-plugin";
pub const CLI: &str = "halfdome-cli";
pub const COMMAND: &str = "halfdome";
pub const STANDALONE: &str = "halfdome-standalone";
pub const CLAP: &str = "Halfdome.clap";
pub const VST3: &str = "Halfdome.vst3";

#[derive(Clone, Copy, PartialEq)]
pub enum System {
    Linux,
    Windows,
    Mac,
}

impl System {
    pub fn bundles(self) -> &'static [&'static str] {
        match self {
            Self::Mac => &[CLAP, VST3, macos::AUDIO_UNIT],
            _ => &[CLAP, VST3],
        }
    }

    pub fn file_of(self, program: &str) -> String {
        if self == Self::Windows { format!("{program}.exe") } else { program.into() }
    }
}

#[derive(Args, Default)]
pub struct Build {
    /// Build for another system
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Builds are always optimised; this and a package's name are accepted out of habit
    #[arg(long, hide = true)]
    release: bool,
    #[arg(hide = true)]
    package: Option<String>,
}

impl Build {
    pub fn triple(&self) -> Result<String> {
        if let Some(triple) = &self.target {
            return Ok(triple.clone());
        }
        Ok(String::from_utf8(output_of("rustc", &["--print", "host-tuple"])?)?.trim().into())
    }

    pub fn system(&self) -> Result<System> {
        Ok(match self.triple()? {
            triple if triple.contains("windows") => System::Windows,
            triple if triple.contains("darwin") => System::Mac,
            _ => System::Linux,
        })
    }

    /// On a Mac that has both targets installed, one build serves both kinds of processor.
    pub fn is_universal(&self) -> bool {
        self.target.is_none() && macos::can_build_for_both()
    }

    /// Where the programs are, once built.
    pub fn programs_folder(&self) -> Result<PathBuf> {
        Ok(target_folder()?.join(self.target.as_deref().unwrap_or("")).join("release"))
    }

    fn arguments(&self) -> Vec<String> {
        let target = self.target.iter().map(|triple| format!("--target={triple}"));
        ["--release".into(), "--locked".into()].into_iter().chain(target).collect()
    }

    /// Builds the plugin and these programs. Returns the folder of the plugin's bundles.
    pub fn bundle(&self, programs: &[&str]) -> Result<PathBuf> {
        let target = target_folder()?;
        let is_for_a_mac = self.system()? == System::Mac;
        let mut packages = vec![PLUGIN.to_owned()];
        let mut arguments = self.arguments();
        if programs.contains(&COMMAND) {
            packages.push(CLI.into());
        }
        if programs.contains(&STANDALONE) {
            arguments.push(format!("--features={PLUGIN}/standalone"));
        }
        if is_for_a_mac {
            arguments.push(format!("--features={PLUGIN}/audio-unit"));
        }
        if self.is_universal() {
            arguments.extend(macos::TARGETS.map(|triple| format!("--target={triple}")));
        }
        nice_plug_xtask::build(&packages, &arguments)?;
        if self.is_universal() {
            programs.iter().try_for_each(|program| macos::join(&target, program))?;
        }

        nice_plug_xtask::bundle(&target, PLUGIN, &self.arguments(), self.is_universal())?;
        let bundled = target.join("bundled");
        if is_for_a_mac {
            macos::finish_bundles(&bundled)?;
        }
        Ok(bundled)
    }
}
