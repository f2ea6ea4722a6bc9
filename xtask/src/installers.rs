//! The installers of Windows and macOS, made from the folder that the archive holds.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use plist::Value;

use crate::build::{CLAP, COMMAND, VST3};
use crate::macos::{APPLICATION, AUDIO_UNIT};
use crate::{VERSION, copy_into, output_of};

/// What goes where, from the root of a Mac's disk. The manual and the licences go beside these.
const MAC_PLACES: [(&str, &str); 5] = [
    (CLAP, "Library/Audio/Plug-Ins/CLAP"),
    (VST3, "Library/Audio/Plug-Ins/VST3"),
    (AUDIO_UNIT, "Library/Audio/Plug-Ins/Components"),
    (APPLICATION, "Applications"),
    (COMMAND, "usr/local/bin"),
];
const MAC_PAPERS: &str = "usr/local/share/doc/halfdome";

pub fn for_windows(files: &Path, output: &Path) -> Result<()> {
    let arguments = [
        &format!("-DVERSION={VERSION}"),
        &format!("-DFILES={}", files.display()),
        &format!("-DOUTPUT={}", output.display()),
        "packaging/windows.nsi",
    ];
    output_of("makensis", &arguments).context("the installer needs NSIS").map(drop)
}

fn lay_out_for_a_mac(files: &Path, root: &Path) -> Result<()> {
    for entry in files.read_dir()? {
        let name = entry?.file_name();
        let known = MAC_PLACES.iter().find(|(item, _)| name == *item);
        let place = known.map_or(MAC_PAPERS, |(_, place)| place);
        copy_into(&root.join(place), &files.join(name))?;
    }
    Ok(())
}

pub fn for_a_mac(files: &Path, output: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let root = scratch.path().join("root");
    let bundles = scratch.path().join("bundles.plist");
    fs::create_dir(&root)?;
    lay_out_for_a_mac(files, &root)?;
    let [root, bundles, output] = [&root, &bundles, output].map(|path| path.to_string_lossy());

    // Or else the installer would update any copy that it finds, such as one in Downloads.
    output_of("pkgbuild", &["--analyze", "--root", &root, &bundles])?;
    let mut list = Value::from_file(&*bundles)?;
    for bundle in list.as_array_mut().into_iter().flatten().filter_map(Value::as_dictionary_mut) {
        bundle.insert("BundleIsRelocatable".into(), false.into());
    }
    list.to_file_xml(&*bundles)?;

    let contents = ["--root", &root, "--component-plist", &bundles, "--install-location", "/"];
    let identity = ["--identifier", "halfdome.all", "--version", VERSION];
    output_of("pkgbuild", &[&contents[..], &identity, &[&output]].concat()).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_macs_package_puts_each_thing_where_it_is_looked_for() {
        let [files, root] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        fs::create_dir_all(files.path().join("Halfdome.component/Contents")).unwrap();
        for name in ["Halfdome.component/Contents/Info.plist", "halfdome", "README.md"] {
            fs::write(files.path().join(name), "").unwrap();
        }
        lay_out_for_a_mac(files.path(), root.path()).unwrap();
        let expected = [
            "Library/Audio/Plug-Ins/Components/Halfdome.component/Contents/Info.plist",
            "usr/local/bin/halfdome",
            "usr/local/share/doc/halfdome/README.md",
        ];
        assert_eq!(
            crate::files_in(root.path()).unwrap(),
            expected.map(|file| root.path().join(file))
        );
    }
}
