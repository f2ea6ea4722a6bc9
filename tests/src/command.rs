//! The `halfdome` command, run in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use crate::audio::Audio;

/// `HALFDOME_COMMAND`, or else the one that this build made.
pub fn binary() -> PathBuf {
    let built = crate::build_folder().join(format!("halfdome{}", std::env::consts::EXE_SUFFIX));
    let path = std::env::var_os("HALFDOME_COMMAND").map_or(built, PathBuf::from);
    assert!(path.exists(), "{} is built by `cargo test --workspace`", path.display());
    path
}

pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Scratch {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn write_all(&self, folder: &str, files: &[(String, Vec<u8>)]) {
        for (name, bytes) in files.iter() {
            drop(self.write(&format!("{folder}/{name}"), bytes));
        }
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `halfdome VERB SOURCE OPTIONS`, where the options are split at spaces.
    pub fn run(&self, verb: &str, source: impl AsRef<Path>, options: &str) -> Output {
        // It must not find the ROM images of whoever runs the tests.
        Command::new(binary())
            .env("HOME", self.0.path())
            .env("HALFDOME_CONFIG_DIR", self.path(".config"))
            .current_dir(&self.0)
            .arg(verb)
            .arg(source.as_ref())
            .args(options.split_whitespace())
            .output()
            .unwrap()
    }

    /// What it said, having ended with the expected code.
    #[track_caller]
    pub fn expect(&self, code: i32, verb: &str, source: impl AsRef<Path>, options: &str) -> String {
        let output = self.run(verb, &source, options);
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(
            output.status.code(),
            Some(code),
            "{verb} {} {options}: {said}",
            source.as_ref().display()
        );
        said
    }

    #[track_caller]
    pub fn list(&self, source: impl AsRef<Path>) -> Value {
        serde_json::from_str(&self.expect(0, "list", source, "--json")).unwrap()
    }

    /// What `render`, `audition` or `export` writes to a WAV file.
    #[track_caller]
    pub fn audio(&self, verb: &str, source: impl AsRef<Path>, options: &str) -> Audio {
        self.expect(0, verb, source, &format!("{options} --force -o out.wav"));
        Audio::read(self.path("out.wav"))
    }

    /// Another program, which must succeed. Returns its standard output.
    #[track_caller]
    pub fn tool(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Vec<u8> {
        let output = Command::new(program)
            .current_dir(&self.0)
            .args(arguments.split_whitespace())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }
}

/// One field of each item in a list of `list --json`.
pub fn column(list: &Value, field: &str) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[field].as_str().map_or(item[field].to_string(), String::from))
        .collect()
}
