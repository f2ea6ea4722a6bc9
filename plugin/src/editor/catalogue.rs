//! What the browser lists: presets, Halfdome's own banks and pieces, and the user's games.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use halfdome_core::{Bank, Device, Entry, FactoryPreset, Game, Generation, Label, Preset};

use super::listing::{AtFirst, Item, Listing, Row};
use super::theme;
use crate::library::{self, Saved, Shelf};

pub static DEMO: LazyLock<Arc<Game>> = LazyLock::new(|| Arc::new(Game::demo()));

/// A name, and the device and driver that it sets.
const BUILT_IN: [(&str, Device, Option<Generation>); 14] = [
    ("FM orchestra", Device::AdLib, None),
    ("FM orchestra, stereo", Device::SbPro, None),
    ("Four-operator orchestra", Device::Fb01, None),
    ("Tandy envelopes", Device::Tandy, None),
    ("AGI short decay", Device::Pcjr, Some(Generation::Agi2)),
    ("AGI long decay", Device::Tandy, Some(Generation::Agi3)),
    ("SCI0 beeps", Device::Tandy, Some(Generation::Sci0)),
    ("Beeper", Device::Speaker, None),
    ("Twelve squares", Device::Cms, None),
    ("Amiga samples", Device::Amiga, None),
    ("Amiga AGI wave", Device::Amiga, Some(Generation::Agi2)),
    ("Macintosh samples", Device::Mac, None),
    ("IIgs wavetables", Device::Iigs, None),
    ("Drum kit", Device::Dac, None),
];

/// The key of the folder that has a preset's row.
pub fn folder_of(preset: &Row, saved: &[Saved]) -> String {
    let is_own = |own: &Saved| matches!(&preset.item, Item::Preset(path) if *path == own.path);
    match saved.iter().any(is_own) {
        true => format!("\n{YOURS}"),
        false => format!("\n{PRESETS}\n{}", theme::capitalised(&preset.category)),
    }
}

const PRESETS: &str = "Presets";
const YOURS: &str = "Your presets and setups";

fn preset_row(name: &str, category: &str, devices: Vec<Device>, path: PathBuf) -> Row {
    let machines: Vec<_> = devices.iter().map(|device| device.label()).collect();
    let tip = format!("Play it on the chosen part.\n{}", machines.join(" + "));
    Row {
        category: category.into(),
        devices,
        favourite: format!("preset/{}", path.display()),
        ..Row::new(name, "", tip, Item::Preset(path))
    }
}

fn factory_presets(category: &str) -> Vec<Row> {
    let own = FactoryPreset::all().iter().filter(|preset| preset.category() == category);
    own.map(|preset| preset_row(preset.name(), category, preset.devices(), preset.name().into()))
        .collect()
}

fn saved_row(Saved { path, name, category, devices }: &Saved) -> Row {
    if library::is_setup(path) {
        let tip = "Replace every part, the mixer, the banks and the clip with this setup's";
        return Row::new(name, "setup", tip, Item::Setup(path.clone()));
    }
    Row { detail: category.clone(), ..preset_row(name, category, devices.clone(), path.clone()) }
}

/// Every preset, in the order in which they are listed.
pub fn presets(saved: &[Saved]) -> Vec<Row> {
    let own = saved.iter().map(saved_row).filter(|row| matches!(row.item, Item::Preset(_)));
    Preset::CATEGORIES.into_iter().flat_map(factory_presets).chain(own).collect()
}

/// Where an instrument of one of General MIDI's families would be, were it a preset.
fn category_of(label: &Label) -> &'static str {
    match label.family() {
        Some("Piano" | "Organ") => "keys",
        Some("Mallet" | "Guitar" | "Ethnic" | "Percussive") => "pluck",
        Some("Bass") => "bass",
        Some("Strings" | "Ensemble" | "Pad") => "pad",
        Some("Brass" | "Reed" | "Pipe" | "Lead") => "lead",
        Some(_) => "effect",
        None => "",
    }
}

fn instruments(game: &Arc<Game>, index: usize) -> Vec<Row> {
    let bank = &game.banks()[index];
    let row = |program: u8| {
        let label = bank.label(program).unwrap_or_default();
        let tip = "Play it on the chosen part. With Shift, add it as a layer.";
        let item = Item::Instrument(game.clone(), index, program);
        Row {
            category: category_of(&label).into(),
            devices: bank.devices().into(),
            words: label.family().unwrap_or(""),
            favourite: format!("{}/{}/{}/{program}", game.name(), game.location(), bank.id()),
            ..Row::new(
                format!("{program}  {}", label.name),
                if label.is_inferred { "inferred" } else { "" },
                tip,
                item,
            )
        }
    };
    let programs = bank.programs().iter().map(|entry| entry.0);
    programs.filter(|&program| !bank.is_silent(program)).map(row).collect()
}

fn banks_in_order(game: &Game) -> Vec<(usize, &Bank)> {
    let mut banks: Vec<_> = game.banks().iter().enumerate().collect();
    banks.sort_by_key(|(_, bank)| {
        bank.devices().first().map_or(usize::MAX, |&device| device as usize)
    });
    banks
}

fn bank_row(game: &Arc<Game>, (index, bank): (usize, &Bank)) -> Row {
    let about =
        format!("{}: {}, {} programs", bank.id(), bank.description(), bank.programs().len());
    let Some(device) = bank.devices().first() else {
        return Row::new(bank.description(), bank.id(), about, Item::Remark);
    };
    let label = format!("{} bank", device.info().short_name);
    let tip = format!("Play every part that has no preset from it.\n{about}");
    Row {
        devices: bank.devices().into(),
        favourite: format!("{}/{}/{}", game.name(), game.location(), bank.id()),
        ..Row::new(label, bank.id(), tip, Item::Bank(game.clone(), index))
    }
}

fn map_row(game: &Arc<Game>, (index, bank): (usize, &Bank)) -> Row {
    let label = format!("{} map", bank.devices()[0].info().short_name);
    let tip = "Put this patch map in front of whichever device is playing";
    Row::new(label, bank.id(), tip, Item::Map(game.clone(), index))
}

fn entry_row(game: &Game, kind: &str, entry: &Entry, tip: String, item: Item) -> Row {
    let number = || format!("{kind} {}", entry.id.trim_start_matches("audio."));
    let name = if entry.name.is_empty() { number() } else { entry.name.clone() };
    Row {
        devices: entry.devices.clone(),
        favourite: format!("{}/{}/{kind}/{}", game.name(), game.location(), entry.id),
        ..Row::new(name, theme::clock(entry.seconds), tip, item)
    }
}

fn sounds(game: &Arc<Game>) -> Vec<Row> {
    let row = |(index, entry): (usize, &Entry)| {
        let devices: Vec<_> = entry.devices.iter().map(|device| device.info().short_name).collect();
        let tip = match entry.has_presets() {
            true => "Hear it as the clip. Every part takes the song's preset.".into(),
            false => format!("Hear it as the clip. It was written for: {}", devices.join(", ")),
        };
        entry_row(game, "Sound", entry, tip, Item::Sound(game.clone(), index))
    };
    game.sounds().iter().enumerate().filter(|(_, entry)| entry.is_sequence).map(row).collect()
}

fn recordings(game: &Arc<Game>) -> Vec<Row> {
    let row = |(index, entry): (usize, &Entry)| {
        let tip = "Play it across the keyboard. Right-click for the Amiga, the IIgs or the clip.";
        entry_row(game, "Sample", entry, tip.into(), Item::Recording(game.clone(), Some(index)))
    };
    let recorded = game.sounds().iter().enumerate().filter(|(_, entry)| entry.sample.is_some());
    let mut rows: Vec<Row> = recorded.map(row).collect();
    if rows.len() > 1 {
        let all = Item::Recording(game.clone(), None);
        rows.insert(0, Row::new("All, one to a key", "", "The first 92, from C2 upwards", all));
    }
    rows
}

impl Listing<'_> {
    /// The games on the shelves in `opened_up` start open.
    pub fn fill(&mut self, saved: &[Saved], shelves: &[Shelf], opened_up: &HashSet<PathBuf>) {
        self.folder("", Row::folder(PRESETS), AtFirst::Open, |listing, key| {
            for category in Preset::CATEGORIES {
                let name = theme::capitalised(category);
                listing.group(key, &name, AtFirst::Closed, factory_presets(category));
            }
        });
        self.group("", YOURS, AtFirst::Open, saved.iter().map(saved_row).collect());
        let at_first = if shelves.is_empty() { AtFirst::Open } else { AtFirst::Closed };
        self.group("", "Demo pieces", at_first, sounds(&DEMO));
        self.folder("", Row::folder("Built-in"), AtFirst::Closed, Self::built_in);
        for shelf in shelves {
            self.shelf(shelf, opened_up.contains(&shelf.path));
        }
    }

    fn built_in(&mut self, key: &str) {
        let row = |(name, device, driver): (&str, Device, _)| {
            let tip = format!(
                "Halfdome's own sounds for the {}, on every part that has no preset",
                device.label()
            );
            let item = Item::BuiltIn(device, driver);
            Row { devices: vec![device], ..Row::new(name, device.info().short_name, tip, item) }
        };
        self.group(key, "Banks", AtFirst::Open, BUILT_IN.map(row).into());
        self.instruments(key, &DEMO);
    }

    fn instruments(&mut self, key: &str, game: &Arc<Game>) {
        for (index, bank) in banks_in_order(game) {
            if let Some(device) = bank.devices().iter().find(|device| device.makes_audio()) {
                let name = format!("{} instruments", device.info().short_name);
                let heading = Row { key: format!("{index}\t"), ..Row::folder(name) };
                let fill =
                    |listing: &mut Self, key: &str| listing.add(key, instruments(game, index));
                self.folder(key, heading, AtFirst::Closed, fill);
            }
        }
    }

    fn shelf(&mut self, shelf: &Shelf, is_new: bool) {
        let heading = |name: &str, detail: &str, location: &str| {
            let tip = format!("{location}\nin {}\nRight-click to remove.", shelf.path.display());
            let item = Item::Folder { open: false, shelf: Some(shelf.path.clone()) };
            let key = format!("{}{location}\t", shelf.path.display());
            Row { key, ..Row::new(name, detail, tip, item) }
        };
        if shelf.games.is_empty() {
            let name = shelf.path.file_name().unwrap_or_default().to_string_lossy();
            self.folder("", heading(&name, "missing", &name), AtFirst::Closed, |_, _| {});
        }
        let at_first =
            if is_new && shelf.games.len() == 1 { AtFirst::Open } else { AtFirst::Closed };
        for game in &shelf.games {
            let heading = heading(game.name(), "", game.location());
            self.folder("", heading, at_first, |listing, key| listing.game(key, game));
        }
    }

    fn game(&mut self, key: &str, game: &Arc<Game>) {
        let banks = banks_in_order(game).into_iter();
        self.group(
            key,
            "Banks",
            AtFirst::Open,
            banks.clone().map(|bank| bank_row(game, bank)).collect(),
        );
        self.instruments(key, game);
        let maps = banks.filter(|(_, bank)| bank.is_map()).map(|bank| map_row(game, bank));
        self.group(key, "Maps", AtFirst::Closed, maps.collect());

        let mut sounds = sounds(game);
        if sounds.len() > 1 {
            let tip = "Launch the first 92 from keys, from C2 upwards";
            sounds.push(Row::new("All, on pads", "", tip, Item::Pads(game.clone())));
        }
        self.group(key, "Sounds", AtFirst::Open, sounds);
        let recordings = recordings(game);
        let at_first = if recordings.len() < 30 { AtFirst::Open } else { AtFirst::Closed };
        self.group(key, "Samples", at_first, recordings);
        let warning = |warning: &String| Row::new(warning, "", warning, Item::Remark);
        self.group(key, "Warnings", AtFirst::Closed, game.warnings().iter().map(warning).collect());
    }
}
