//! What the tests and the benchmark share: a CLAP and a VST3 host, the command, and ways to measure sound.
#![allow(missing_docs)]

pub mod audio;
pub mod command;
#[cfg(any(target_os = "linux", windows))]
pub mod desktop;
pub mod hearing;
pub mod host;
pub mod player;
pub mod smf;
pub mod vst3;

use std::path::{Path, PathBuf};

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(path)
}

/// A path in the folder that has the corpus, the references and their tools.
pub fn shared(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("HALFDOME_SHARED")
            .expect("HALFDOME_SHARED names the folder that has corpus/"),
    )
    .join(path)
}

/// Where cargo has put the programs of the profile that is running.
fn build_folder() -> PathBuf {
    let mut folder = std::env::current_exe().unwrap();
    folder.pop();
    if folder.ends_with("deps") {
        folder.pop();
    }
    folder
}

/// The library that this build made, which has every format's entry point.
fn built_plugin() -> PathBuf {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    build_folder().join("deps").join(format!("{DLL_PREFIX}halfdome_plugin{DLL_SUFFIX}"))
}

/// A repeatable stream of numbers.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// Mostly notes, with wheels, programs and controllers among them.
    pub fn midi(&mut self) -> [u8; 3] {
        let [channel, key, value] =
            [self.below(16), 36 + self.below(48), self.below(128)].map(|number| number as u8);
        match self.below(10) {
            0..4 => [0x90 | channel, key, value],
            4..7 => [0x80 | channel, key, 0],
            7 => [0xE0 | channel, 0, value],
            8 => [0xC0 | channel, value, 0],
            _ => [0xB0 | channel, [1, 7, 10, 11, 64, 123][self.below(6)], value],
        }
    }
}

/// This process's resident memory, where the system tells it.
pub fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        1024 * status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))?
            .trim()
            .strip_suffix(" kB")?
            .parse::<usize>()
            .ok()?,
    )
}
