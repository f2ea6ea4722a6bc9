//! Listing the factory presets, and giving parts the ones that `--preset` names.

use std::io::Write;

use anyhow::Result;
use halfdome_core::{FactoryPreset, PARTS, Preset};
use serde_json::json;

use crate::report::WrongCall;

fn device_ids(preset: &FactoryPreset) -> Vec<&'static str> {
    preset.devices().into_iter().map(|device| device.id()).collect()
}

pub fn list(as_json: bool) -> Result<()> {
    let mut out = std::io::stdout().lock();
    let all = FactoryPreset::all();
    if as_json {
        let entry = |preset| {
            let devices = device_ids(preset);
            json!({"name": preset.name(), "category": preset.category(), "devices": devices})
        };
        let listing = json!({"presets": all.iter().map(entry).collect::<Vec<_>>()});
        return Ok(writeln!(out, "{listing:#}")?);
    }
    let width = all.iter().map(|preset| preset.name().len()).max().unwrap_or(0);
    writeln!(out, "{:9} {:width$}  DEVICES", "CATEGORY", "NAME")?;
    for preset in all {
        let devices = device_ids(preset).join(" ");
        writeln!(out, "{:9} {:width$}  {devices}", preset.category(), preset.name())?;
    }
    Ok(())
}

/// Each argument is `[PART=]NAME_OR_FILE`.
pub fn of_parts(arguments: &[String]) -> Result<[Option<Preset>; PARTS]> {
    let mut presets: [Option<Preset>; PARTS] = Default::default();
    for argument in arguments {
        let numbered = |(part, name)| Some((str::parse::<i64>(str::trim(part)).ok()?, name));
        let (part, name) = argument.split_once('=').and_then(numbered).unwrap_or((1, argument));
        let wrong = |what: &str| WrongCall(format!("--preset {argument}: {what}"));
        let place = usize::try_from(part - 1).ok().and_then(|index| presets.get_mut(index));
        let place = place.ok_or_else(|| wrong("parts are from 1 to 16"))?;
        if place.replace(Preset::open(name)?).is_some() {
            return Err(wrong(&format!("part {part} has a preset already")).into());
        }
    }
    Ok(presets)
}
