//! What a macOS bundle needs beyond what the bundler gives it.

use std::path::Path;

use anyhow::Result;

use crate::{BUNDLES, PLUGIN, output_of};

/// Hosts on Intel machines, and those under Rosetta, load only the second.
pub const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

pub fn can_build_for_both() -> bool {
    let has_library = |target: &&str| {
        let folder = output_of("rustc", &["--print", "target-libdir", "--target", target]);
        folder.is_ok_and(|folder| Path::new(String::from_utf8_lossy(&folder).trim()).is_dir())
    };
    cfg!(target_os = "macos") && TARGETS.iter().all(has_library)
}

/// Hosts go by the identifier and the version to tell plugins, and their releases, apart.
fn with_our_identity(plist: &str, bundle: &str) -> String {
    plist
        .replace(&format!("com.nice-plug.{PLUGIN}"), &format!("halfdome.{}", bundle.to_lowercase()))
        .replace(
            "<string>1.0.0</string>",
            concat!("<string>", env!("CARGO_PKG_VERSION"), "</string>"),
        )
}

/// Does nothing to the bundles of other systems.
pub fn finish(bundled: &Path) -> Result<()> {
    for bundle in BUNDLES {
        let home = bundled.join(bundle);
        let path = home.join("Contents/Info.plist");
        let Ok(plist) = std::fs::read_to_string(&path) else { continue };
        std::fs::write(&path, with_our_identity(&plist, bundle))?;
        // The bundler's signature covered the old list.
        if cfg!(target_os = "macos") {
            output_of("codesign", &["--force", "--sign", "-", &home.to_string_lossy()])?;
        }
    }
    Ok(())
}

/// Joins the two builds of a program into one, in `release`.
pub fn join(target: &Path, program: &str) -> Result<()> {
    let path = |triple: &str| {
        target.join(triple).join("release").join(program).to_string_lossy().into_owned()
    };
    std::fs::create_dir_all(target.join("release"))?;
    output_of("lipo", &["-create", "-output", &path(""), &path(TARGETS[0]), &path(TARGETS[1])])
        .map(drop)
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{Architecture, BundleType, CompilationTarget};

    use super::*;

    #[test]
    fn the_bundlers_placeholders_are_replaced() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("Contents")).unwrap();
        let target = CompilationTarget::MacOS(Architecture::AArch64);
        nice_plug_xtask::maybe_create_macos_bundle_metadata(
            PLUGIN,
            "Halfdome",
            folder.path(),
            target,
            BundleType::Plugin,
        )
        .unwrap();
        let theirs = std::fs::read_to_string(folder.path().join("Contents/Info.plist")).unwrap();
        let ours = with_our_identity(&theirs, BUNDLES[1]);
        assert!(
            ours.contains(">halfdome.halfdome.vst3<")
                && !ours.contains("nice-plug")
                && !ours.contains(">1.0.0<")
        );
    }
}
