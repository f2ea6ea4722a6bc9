//! The source that must go beside an archive, since `moont` is linked into it under the LGPL.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use zip::write::SimpleFileOptions;

use crate::{files_in, metadata};

pub const NOTICE: &str = "\
The MT-32's sound is made by moont (https://gitlab.gnome.org/geoffhill/moont), by Geoff Hill, a port
of the Munt project's emulator. It is linked into these programs under the GNU Lesser General Public
License, version 2.1 or later, whose text is in THIRD-PARTY-LICENSES.txt.

The archive whose name ends in -source.zip, distributed beside this one, has the source of Halfdome
and of moont. To rebuild with a changed moont, unpack it, add these lines to Cargo.toml, and run
`cargo update moont` and `cargo xtask dist`:

    [patch.crates-io]
    moont = { path = \"../moont\" }
";

/// All that a build reads, apart from the workspace's members.
const OWN: [&str; 11] = [
    ".cargo",
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "README.md",
    "bundler.toml",
    "docs",
    "packaging",
    "rustfmt.toml",
    "scripts",
];
const MEMBERS: [&str; 7] = ["bench", "cli", "core", "fuzz", "plugin", "tests", "xtask"];
/// What tools leave among the source.
const LEFTOVERS: [&str; 4] = ["target", "corpus", "artifacts", "__pycache__"];

pub fn write(folder: &Path) -> Result<()> {
    let metadata = metadata(&[])?;
    let moont = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|package| package["name"] == "moont");
    let manifest = moont
        .and_then(|package| package["manifest_path"].as_str())
        .context("cargo does not list moont")?;
    let moont = Path::new(manifest).parent().context("moont has no folder")?;

    let mut files = Vec::new();
    for item in OWN.iter().chain(&MEMBERS).map(Path::new).filter(|item| item.exists()) {
        let is_source = |file: &std::path::PathBuf| {
            !LEFTOVERS.iter().any(|name| file.starts_with(item.join(name)))
        };
        files.extend(
            files_in(item)?
                .into_iter()
                .filter(is_source)
                .map(|file| (Path::new("halfdome").join(&file), file)),
        );
    }
    for file in files_in(moont)? {
        files.push((Path::new("moont").join(file.strip_prefix(moont)?), file));
    }

    let path = folder.join(format!("halfdome-{}-source.zip", env!("CARGO_PKG_VERSION")));
    let mut zip = zip::ZipWriter::new(std::fs::File::create(&path)?);
    for (name, file) in files {
        zip.start_file(name.to_string_lossy().replace('\\', "/"), SimpleFileOptions::default())?;
        zip.write_all(&std::fs::read(&file).with_context(|| file.display().to_string())?)?;
    }
    zip.finish()?;
    eprintln!("Created {}", path.display());
    Ok(())
}
