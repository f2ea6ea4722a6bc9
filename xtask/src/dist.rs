//! The archive that people download.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use zip::write::SimpleFileOptions;

use crate::sources;
use crate::{BUNDLES, Build, PLUGIN, files_in, licences, output_of, target_folder};

pub const CLI: &str = "halfdome-cli";
const SHELLS: [(&str, &str); 4] = [
    ("bash", "halfdome.bash"),
    ("zsh", "_halfdome"),
    ("fish", "halfdome.fish"),
    ("powershell", "halfdome.ps1"),
];

pub fn run(build: &Build) -> Result<()> {
    let bundled = build.bundle(&[PLUGIN, CLI])?;
    let target = target_folder()?;
    let host = String::from_utf8(output_of("rustc", &["--print", "host-tuple"])?)?;
    let triple = build.target.as_deref().unwrap_or(host.trim());
    let program = if triple.contains("windows") { "halfdome.exe" } else { "halfdome" };
    let built = target.join(build.target.as_deref().unwrap_or("")).join("release");
    let system = if build.is_universal() { "universal-apple-darwin" } else { triple };
    let name = format!("halfdome-{}-{system}", env!("CARGO_PKG_VERSION"));

    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |path: &str, bytes: &[u8], mode: u32| -> Result<()> {
        zip.start_file(
            format!("{name}/{}", path.replace('\\', "/")),
            SimpleFileOptions::default().unix_permissions(mode),
        )?;
        Ok(zip.write_all(bytes)?)
    };
    let programs = BUNDLES.map(|bundle| (bundled.as_path(), bundle, 0o755)).into_iter().chain([(
        built.as_path(),
        program,
        0o755,
    )]);
    let papers = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"]
        .map(|paper| (Path::new("."), paper, 0o644));
    for (folder, item, mode) in programs.chain(papers) {
        for file in files_in(&folder.join(item))? {
            add(
                &file.strip_prefix(folder)?.to_string_lossy(),
                &fs::read(&file).with_context(|| file.display().to_string())?,
                mode,
            )?;
        }
    }
    add("THIRD-PARTY-LICENSES.txt", licences::collect(triple)?.as_bytes(), 0o644)?;
    add("LGPL-NOTICE.txt", sources::NOTICE.as_bytes(), 0o644)?;
    for (shell, file) in SHELLS {
        let script = match build.target {
            Some(_) => output_of(
                "cargo",
                &["run", "--quiet", "--package", CLI, "--", "completions", shell],
            ),
            None => output_of(built.join(program), &["completions", shell]),
        };
        add(&format!("completions/{file}"), &script?, 0o644)?;
    }

    let path = target.join("dist").join(name + ".zip");
    fs::create_dir_all(target.join("dist"))?;
    fs::write(&path, zip.finish()?.into_inner())?;
    eprintln!("Created {}", path.display());
    sources::write(&target.join("dist"))
}
