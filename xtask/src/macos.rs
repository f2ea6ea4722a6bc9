//! The bundles of macOS: the plugins, the Audio Unit and the application.

use std::fs;
use std::path::Path;

use anyhow::Result;
use plist::{Dictionary, Value};

use crate::build::{CLAP, VST3};
use crate::{VERSION, output_of};

/// Hosts on Intel machines, and those under Rosetta, load only the second.
pub const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
pub const AUDIO_UNIT: &str = "Halfdome.component";
pub const APPLICATION: &str = "Halfdome.app";

const EXECUTABLE: &str = "Contents/MacOS/Halfdome";
/// Projects know an Audio Unit by its maker and its subtype, so these never change.
const MAKER: &str = "Hfdm";
/// In the order of the CLAP's plugins, which they wrap.
const UNITS: [(&str, &str); 2] = [("Halfdome", "HdSt"), ("Halfdome Multi", "HdMu")];

pub fn can_build_for_both() -> bool {
    let has_library = |target: &&str| {
        let folder = output_of("rustc", &["--print", "target-libdir", "--target", target]);
        folder.is_ok_and(|folder| Path::new(String::from_utf8_lossy(&folder).trim()).is_dir())
    };
    cfg!(target_os = "macos") && TARGETS.iter().all(has_library)
}

/// Joins the two builds of a program into one, in `release`.
pub fn join(target: &Path, program: &str) -> Result<()> {
    let path = |triple: &str| {
        target.join(triple).join("release").join(program).to_string_lossy().into_owned()
    };
    fs::create_dir_all(target.join("release"))?;
    output_of("lipo", &["-create", "-output", &path(""), &path(TARGETS[0]), &path(TARGETS[1])])
        .map(drop)
}

fn dictionary<const N: usize>(entries: [(&str, Value); N]) -> Dictionary {
    entries.into_iter().collect()
}

/// A byte each for the minor version and the patch.
fn version_number() -> u32 {
    VERSION.split('.').fold(0, |number, part| number << 8 | part.parse().unwrap_or(0))
}

fn audio_component(index: usize, (name, subtype): (&str, &str)) -> Value {
    // It reads games and writes exports wherever the user says.
    let usage = dictionary([("temporary-exception.files.all.read-write", true.into())]);
    Value::Dictionary(dictionary([
        ("name", format!("Halfdome: {name}").into()),
        ("description", "A chip synthesiser".into()),
        ("factoryFunction", format!("GetPluginFactoryAUV2_{index}").into()),
        ("manufacturer", MAKER.into()),
        ("type", "aumu".into()),
        ("subtype", subtype.into()),
        ("version", version_number().into()),
        ("resourceUsage", usage.into()),
    ]))
}

/// Hosts go by the identifier and the version to tell plugins, and their releases, apart.
fn information(bundle: &str) -> Dictionary {
    let mut information = dictionary([
        ("CFBundleExecutable", "Halfdome".into()),
        ("CFBundleIdentifier", format!("halfdome.{}", bundle.to_lowercase()).into()),
        ("CFBundleInfoDictionaryVersion", "6.0".into()),
        ("CFBundleName", "Halfdome".into()),
        ("CFBundlePackageType", if bundle == APPLICATION { "APPL" } else { "BNDL" }.into()),
        ("CFBundleShortVersionString", VERSION.into()),
        ("CFBundleSignature", "????".into()),
        ("CFBundleVersion", VERSION.into()),
        ("NSHighResolutionCapable", true.into()),
    ]);
    if bundle == AUDIO_UNIT {
        let units = UNITS.into_iter().enumerate().map(|(index, unit)| audio_component(index, unit));
        information.insert("AudioComponents".into(), Value::Array(units.collect()));
    }
    information
}

/// Gives a bundle its Info.plist, and the signature without which Apple silicon runs nothing.
fn seal(folder: &Path, bundle: &str) -> Result<()> {
    let home = folder.join(bundle);
    Value::Dictionary(information(bundle)).to_file_xml(home.join("Contents/Info.plist"))?;
    if cfg!(target_os = "macos") {
        output_of("codesign", &["--force", "--sign", "-", &home.to_string_lossy()])?;
    }
    Ok(())
}

pub fn make_bundle(folder: &Path, bundle: &str, executable: &Path) -> Result<()> {
    let home = folder.join(bundle);
    fs::create_dir_all(home.join("Contents/MacOS"))?;
    fs::copy(executable, home.join(EXECUTABLE))?;
    seal(folder, bundle)
}

/// One library has the entry points of all three formats.
pub fn finish_bundles(bundled: &Path) -> Result<()> {
    seal(bundled, CLAP)?;
    seal(bundled, VST3)?;
    make_bundle(bundled, AUDIO_UNIT, &bundled.join(CLAP).join(EXECUTABLE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audio_unit_has_an_instrument_for_each_plugin() {
        let unit = information(AUDIO_UNIT);
        let components = unit["AudioComponents"].as_array().unwrap().iter();
        let described = components.map(|component| {
            ["type", "subtype", "manufacturer", "factoryFunction"]
                .map(|key| component.as_dictionary().unwrap()[key].as_string().unwrap())
                .join(" ")
        });
        assert_eq!(
            described.collect::<Vec<_>>(),
            ["aumu HdSt Hfdm GetPluginFactoryAUV2_0", "aumu HdMu Hfdm GetPluginFactoryAUV2_1"]
        );
        assert_eq!(information(VST3)["CFBundleIdentifier"], "halfdome.halfdome.vst3".into());
    }
}
