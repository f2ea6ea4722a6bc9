//! What people download: an archive, an installer where the system has them, and the source.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use zip::write::SimpleFileOptions;

use crate::build::{Build, COMMAND, STANDALONE, System};
use crate::{VERSION, copy_into, files_in, installers, licences, macos, sources, target_folder};

const PAPERS: [&str; 4] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"];
const SHELLS: [(&str, &str); 4] = [
    ("bash", "halfdome.bash"),
    ("zsh", "_halfdome"),
    ("fish", "halfdome.fish"),
    ("powershell", "halfdome.ps1"),
];

pub fn run(build: &Build) -> Result<()> {
    let system =
        if build.is_universal() { "universal-apple-darwin".into() } else { build.triple()? };
    let name = format!("halfdome-{VERSION}-{system}");
    let dist = target_folder()?.join("dist");
    let files = dist.join(&name);
    if files.exists() {
        fs::remove_dir_all(&files)?;
    }
    gather(build, &files)?;

    let create = |suffix: &str, make: fn(&Path, &Path) -> Result<()>| {
        let output = dist.join(format!("{name}{suffix}"));
        make(&files, &output)?;
        eprintln!("Created {}", output.display());
        anyhow::Ok(())
    };
    create(".zip", archive)?;
    sources::write(&dist)?;
    match build.system()? {
        System::Windows => create("-setup.exe", installers::for_windows),
        System::Mac => create(".pkg", installers::for_a_mac),
        System::Linux => Ok(()),
    }
}

/// Builds everything, and fills the folder that the archive holds.
fn gather(build: &Build, files: &Path) -> Result<()> {
    let bundled = build.bundle(&[COMMAND, STANDALONE])?;
    let system = build.system()?;
    let programs = build.programs_folder()?;
    let [command, standalone] =
        [COMMAND, STANDALONE].map(|name| programs.join(system.file_of(name)));

    for bundle in system.bundles() {
        copy_into(files, &bundled.join(bundle))?;
    }
    copy_into(files, &command)?;
    match system {
        System::Mac => macos::make_bundle(files, macos::APPLICATION, &standalone)?,
        _ => copy_into(files, &standalone)?,
    }
    if system == System::Linux {
        copy_into(files, Path::new("packaging/install.sh"))?;
    }
    for paper in PAPERS {
        copy_into(files, Path::new(paper))?;
    }
    fs::write(files.join("THIRD-PARTY-LICENSES.txt"), licences::collect(&build.triple()?)?)?;
    fs::write(files.join("LGPL-NOTICE.txt"), sources::NOTICE)?;

    fs::create_dir(files.join("completions"))?;
    for (shell, file) in SHELLS {
        fs::write(files.join("completions").join(file), completions(build, &command, shell)?)?;
    }
    Ok(())
}

/// Another system's command is run as cargo would run it, or else one is built for this system.
fn completions(build: &Build, command: &Path, shell: &str) -> Result<Vec<u8>> {
    let Some(triple) = &build.target else {
        return crate::output_of(command, &["completions", shell]);
    };
    let runner = format!("CARGO_TARGET_{}_RUNNER", triple.to_uppercase().replace('-', "_"));
    match std::env::var_os(runner) {
        Some(runner) => {
            crate::output_of(runner, &[&command.to_string_lossy(), "completions", shell])
        }
        None => {
            let run = ["run", "--quiet", "--package", crate::build::CLI, "--"];
            crate::output_of("cargo", &[&run[..], &["completions", shell]].concat())
        }
    }
}

#[cfg(unix)]
fn permissions(file: &Path) -> Result<u32> {
    use std::os::unix::fs::PermissionsExt;
    Ok(file.metadata()?.permissions().mode())
}

#[cfg(not(unix))]
fn permissions(_: &Path) -> Result<u32> {
    Ok(0o644)
}

fn archive(files: &Path, output: &Path) -> Result<()> {
    let above = files.parent().context("the archive's folder has no parent")?;
    let mut zip = zip::ZipWriter::new(fs::File::create(output)?);
    for file in files_in(files)? {
        let name = file.strip_prefix(above)?.to_string_lossy().replace('\\', "/");
        zip.start_file(name, SimpleFileOptions::default().unix_permissions(permissions(&file)?))?;
        zip.write_all(&fs::read(&file)?)?;
    }
    zip.finish()?;
    Ok(())
}
