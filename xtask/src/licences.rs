//! The licences of the crates that are built into what we ship.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;

use crate::build::{CLI, PLUGIN};
use crate::{files_in, metadata, output_of};

const FEATURES: &str = "--features=halfdome-plugin/standalone,halfdome-plugin/audio-unit";

/// A crate's licence files. Fonts keep theirs in a folder beside them.
fn texts(root: &Path) -> Result<Vec<String>> {
    let is_licence = |file: &Path| {
        let name = file.strip_prefix(root).unwrap_or(file).to_string_lossy().to_lowercase();
        ["licen", "copying", "notice", "unlicense"].iter().any(|start| name.starts_with(start))
            || name.starts_with("fonts") && name.ends_with(".txt")
    };
    let files = files_in(root)?.into_iter().filter(|file| is_licence(file));
    Ok(files.filter_map(|file| std::fs::read_to_string(file).ok()).collect())
}

/// For a crate that was published without its licence: the standard text, under its authors' names.
fn standard_texts(package: &Value) -> Result<Vec<String>> {
    let name = package["name"].as_str().unwrap_or_default();
    let authors: Vec<&str> =
        package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let holders =
        if authors.is_empty() { format!("The authors of {name}") } else { authors.join(", ") };
    let stated =
        package["license"].as_str().with_context(|| format!("{name} states no licence"))?;
    let expression = spdx::Expression::parse_mode(stated, spdx::ParseMode::LAX)
        .map_err(|cause| anyhow!("the licence of {name}: {cause}"))?;
    let ids = expression.requirements().filter_map(|requirement| requirement.req.license.id());
    let texts: Vec<_> = ids.map(|id| format!("Copyright (c) {holders}\n\n{}", id.text())).collect();
    ensure!(!texts.is_empty(), "there is no text for the licence of {name}");
    Ok(texts)
}

/// The copyright notices that a crate's fonts have inside them.
fn font_notices(root: &Path) -> Result<Vec<String>> {
    let mut notices = Vec::new();
    for file in files_in(&root.join("fonts"))?
        .iter()
        .filter(|file| file.extension().is_some_and(|end| end == "ttf"))
    {
        let bytes = std::fs::read(file)?;
        let names = ttf_parser::Face::parse(&bytes, 0)?.names().into_iter();
        let notice = names
            .filter(|name| name.name_id == ttf_parser::name_id::COPYRIGHT_NOTICE)
            .find_map(|name| name.to_string());
        notices.extend(notice.map(|notice| {
            format!("The font {}: {notice}", file.file_name().unwrap_or_default().display())
        }));
    }
    Ok(notices)
}

fn notices(package: &Value) -> Result<Vec<String>> {
    let manifest = Path::new(package["manifest_path"].as_str().unwrap_or_default());
    let root = manifest.parent().context("a crate has no folder")?;
    let mut notices = texts(root)?;
    let fonts = font_notices(root)?;
    // The texts beside fonts are not the crate's own.
    if notices.is_empty() || !fonts.is_empty() {
        notices.extend(standard_texts(package)?);
    }
    notices.extend(fonts);
    Ok(notices)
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
            FEATURES,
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
    for package in metadata(&[FEATURES, "--filter-platform", triple])?["packages"]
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
        for text in notices(package)? {
            users.entry(text).or_default().push(field("name").into());
        }
    }
    for (text, names) in users {
        write!(report, "\n{}\n{}\n\n{}\n", "-".repeat(80), names.join(", "), text.trim())?;
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_shipped_crate_and_font_has_a_notice() {
        let host = crate::output_of("rustc", &["--print", "host-tuple"]).unwrap();
        let report = super::collect(String::from_utf8(host).unwrap().trim()).unwrap();
        let rule = "-".repeat(80);
        let mut sections = report.split(&rule);
        let listed =
            sections.next().unwrap().lines().skip(2).filter_map(|line| line.split_once(' '));
        let covered: Vec<&str> = sections
            .filter_map(|section| section.lines().nth(1))
            .flat_map(|names| names.split(", "))
            .collect();
        let bare: Vec<_> =
            listed.map(|(name, _)| name).filter(|name| !covered.contains(name)).collect();
        assert!(covered.len() > 100 && bare.is_empty(), "{bare:?}");
        assert!(
            report.contains("The font Ubuntu-Light.ttf: Copyright") && report.contains("Canonical")
        );
    }
}
