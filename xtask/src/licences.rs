//! The licences of the crates that are built into what we ship.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::{PLUGIN, dist::CLI, files_in, metadata, output_of};

/// A crate's licence files. Fonts keep theirs in a folder beside them.
fn texts(root: &Path) -> Result<Vec<String>> {
    let is_licence = |file: &Path| {
        let name = file.strip_prefix(root).unwrap_or(file).to_string_lossy().to_lowercase();
        ["licen", "copying", "notice", "unlicense"].iter().any(|start| name.starts_with(start))
            || name.starts_with("fonts") && name.ends_with(".txt")
    };
    Ok(files_in(root)?
        .into_iter()
        .filter(|file| is_licence(file))
        .filter_map(|file| std::fs::read_to_string(file).ok())
        .collect())
}

pub fn collect(triple: &str) -> Result<String> {
    let tree = output_of(
        "cargo",
        &[
            "tree",
            "--locked",
            "-p",
            PLUGIN,
            "-p",
            CLI,
            "--edges=normal,no-proc-macro",
            "--prefix=none",
            "--target",
            triple,
        ],
    )?;
    let tree = String::from_utf8(tree)?;
    let shipped: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let mut report = String::from(
        "Halfdome is built with these crates. The texts of their licences follow.\n\n",
    );
    let mut users = BTreeMap::<String, Vec<String>>::new();
    for package in metadata(&["--filter-platform", triple])?["packages"]
        .as_array()
        .context("cargo lists no packages")?
    {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        if package["source"].is_null()
            || !shipped.contains(&vec![field("name"), &format!("v{}", field("version"))])
        {
            continue;
        }
        writeln!(
            report,
            "{} {}: {}  {}",
            field("name"),
            field("version"),
            field("license"),
            field("repository")
        )?;
        for text in
            texts(Path::new(field("manifest_path")).parent().context("a crate has no folder")?)?
        {
            users.entry(text).or_default().push(field("name").into());
        }
    }
    for (text, names) in users {
        write!(report, "\n{}\n{}\n\n{}\n", "-".repeat(80), names.join(", "), text.trim())?;
    }
    Ok(report)
}
