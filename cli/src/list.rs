//! `halfdome list`.

use std::io::Write;

use anyhow::Result;
use halfdome_core::{Bank, Device, Entry, Game};
use serde_json::{Value, json};

use crate::arguments::Source;
use crate::source;
use crate::survey::{self, Findings};

const LINE_WIDTH: usize = 100;

pub fn run(source: &Source, as_json: bool) -> Result<()> {
    let games = source::games(source)?;
    let out = &mut std::io::BufWriter::new(std::io::stdout().lock());
    match (&games[..], as_json) {
        ([game], true) => write_json(game, out)?,
        ([game], false) => tables(game, out)?,
        (_, true) => {
            write!(
                out,
                r#"{{"sounds":[],"banks":[],"warnings":["there are several games; see `games`, or choose one with --game"],"games":["#
            )?;
            for (index, game) in games.iter().enumerate() {
                write!(out, "{}", if index > 0 { "," } else { "" })?;
                write_json(game, out)?;
            }
            writeln!(out, "]}}")?;
        }
        (_, false) => {
            writeln!(
                out,
                "{} games; choose one with --game NAME or --game NUMBER\n\n  NO  SOUNDS  BANKS  GAME",
                games.len()
            )?;
            for (number, game) in (1..).zip(&games) {
                writeln!(
                    out,
                    "{number:4}  {:6}  {:5}  {}",
                    game.sounds().len(),
                    game.banks().len(),
                    game.location()
                )?;
            }
            for game in &games {
                for warning in game.warnings().iter().filter(|text| !text.starts_with("sound ")) {
                    writeln!(out, "warning: {}: {warning}", game.location())?;
                }
            }
        }
    }
    Ok(out.flush()?)
}

fn ids(devices: &[Device]) -> Vec<&'static str> {
    devices.iter().map(|device| device.id()).collect()
}

fn sound_json(entry: &Entry, findings: &Findings) -> Value {
    let kind = if entry.is_sequence { "sequence" } else { "sample" };
    let sample = entry.sample.map(|info| json!({"rate": info.rate_hz, "bits": info.bits, "channels": info.channels, "frames": info.frames, "repeats": info.repeats}));
    json!({"id": entry.id, "name": entry.name, "kind": kind, "seconds": entry.seconds, "devices": ids(&entry.devices), "loop": entry.loop_seconds, "sample": sample, "music": findings.is_music, "silent_on": ids(&findings.silent_on)})
}

fn bank_json(bank: &Bank) -> Value {
    let names: Vec<_> = bank
        .programs()
        .iter()
        .filter(|entry| !entry.1.is_empty())
        .map(|(program, name)| json!({"program": program, "name": name}))
        .collect();
    json!({
        "id": bank.id(), "description": bank.description(), "devices": ids(bank.devices()), "driver": bank.generation().id(),
        "programs": bank.programs().len(), "names": names, "drums": bank.has_drums(), "timbres": bank.timbres(), "display": bank.display_texts(),
    })
}

/// A sound at a time, since a talkie has tens of thousands.
fn write_json(game: &Game, out: &mut impl Write) -> Result<()> {
    write!(
        out,
        "{{\"name\":{},\"location\":{},\"sounds\":[",
        json!(game.name()),
        json!(game.location())
    )?;
    for (index, (entry, findings)) in game.sounds().iter().zip(survey::of_game(game)).enumerate() {
        write!(out, "{}\n{}", if index > 0 { "," } else { "" }, sound_json(entry, &findings))?;
    }
    let banks: Value = game.banks().iter().map(bank_json).collect();
    Ok(writeln!(out, "],\n\"banks\":{banks},\n\"warnings\":{}}}", json!(game.warnings()))?)
}

pub fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

fn tables(game: &Game, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}: {} sounds, {} banks", game.name(), game.sounds().len(), game.banks().len())?;
    if let Some(width) = game.sounds().iter().map(|entry| entry.id.len().max(2)).max() {
        writeln!(out, "\n{:>width$}  {:>8}  {:>7}  KIND    DEVICES", "ID", "LENGTH", "LOOP")?;
        for (entry, findings) in game.sounds().iter().zip(survey::of_game(game)) {
            let kind = if findings.is_music { "music" } else { "effect" };
            let mut line = if entry.suits_any_device() {
                "any".into()
            } else if entry.devices.is_empty() {
                "none".into()
            } else {
                ids(&entry.devices).join(" ")
            };
            if !findings.silent_on.is_empty() {
                line += &format!("  (silent on {})", ids(&findings.silent_on).join(" "));
            }
            if let Some(info) = entry.sample {
                line += &format!(
                    "  [{} Hz, {}-bit, {}]",
                    info.rate_hz,
                    info.bits,
                    if info.channels == 1 { "mono" } else { "stereo" }
                );
            }
            let repeats = entry.sample.filter(|info| info.repeats != 1).map(|info| {
                if info.repeats == 0 { "endless".into() } else { format!("x{}", info.repeats) }
            });
            let looped = entry.loop_seconds.map(clock).or(repeats).unwrap_or("-".into());
            writeln!(
                out,
                "{:>width$}  {:>8}  {looped:>7}  {kind:6}  {}",
                entry.id,
                clock(entry.seconds),
                format!("{line}  {}", entry.name).trim_end()
            )?;
        }
    }
    for bank in game.banks() {
        let facts = [
            ids(bank.devices()).join(" "),
            format!(
                "{} programs{}",
                bank.programs().len(),
                if bank.has_drums() { " and drums" } else { "" }
            ),
            format!("{} driver", bank.generation().label()),
        ];
        let facts = if bank.programs().is_empty() {
            String::new()
        } else {
            format!(" ({})", facts.join("; "))
        };
        writeln!(out, "\n{}: {}{facts}", bank.id(), bank.description())?;
        bank.display_texts().iter().try_for_each(|text| writeln!(out, "  display: {text}"))?;
        columns(
            bank.programs()
                .iter()
                .filter(|entry| !entry.1.is_empty())
                .map(|(program, name)| format!("{program:3} {name}"))
                .collect(),
            out,
        )?;
        if !bank.timbres().is_empty() {
            writeln!(out, "  timbres:")?;
            columns(
                (0..)
                    .zip(bank.timbres())
                    .map(|(number, name)| format!("{number:3} {name}"))
                    .collect(),
                out,
            )?;
        }
    }
    if !game.warnings().is_empty() {
        writeln!(out)?;
    }
    Ok(game.warnings().iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))?)
}

fn columns(cells: Vec<String>, out: &mut impl Write) -> std::io::Result<()> {
    let width = 2 + cells.iter().map(String::len).max().unwrap_or(0);
    let line = |row: &[String]| row.iter().map(|cell| format!("{cell:width$}")).collect::<String>();
    cells
        .chunks((LINE_WIDTH / width).max(1))
        .try_for_each(|row| writeln!(out, "  {}", line(row).trim_end()))
}
