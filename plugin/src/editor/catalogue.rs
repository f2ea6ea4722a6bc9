//! The library as a flat list of rows.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use halfdome_core::{Device, Entry, Game, Generation};

use super::theme;
use crate::library::Shelf;

pub static DEMO: LazyLock<Arc<Game>> = LazyLock::new(|| Arc::new(Game::demo()));

/// A name, and the device and driver that it sets.
const BUILT_IN: [(&str, Device, Option<Generation>); 13] = [
    ("FM orchestra", Device::AdLib, None),
    ("FM orchestra, stereo", Device::SbPro, None),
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

#[derive(Clone)]
pub enum Item {
    Folder {
        open: bool,
        /// For a game, the shelf that it is on.
        shelf: Option<PathBuf>,
    },
    BuiltIn(Device, Option<Generation>),
    /// A preset or a setup.
    Saved(PathBuf),
    Bank(Arc<Game>, usize),
    Map(Arc<Game>, usize),
    Sound(Arc<Game>, usize),
    /// All of a game's sounds, for keys to launch.
    Pads(Arc<Game>),
    /// One recording, or all of a game's.
    Recording(Arc<Game>, Option<usize>),
    Remark,
}

#[derive(Clone)]
pub struct Row {
    /// Stays the same while the list changes around it.
    pub key: String,
    pub depth: usize,
    pub label: String,
    pub detail: String,
    pub tip: String,
    pub item: Item,
}

impl Row {
    pub fn is_playable(&self) -> bool {
        !matches!(self.item, Item::Folder { .. } | Item::Remark)
    }

    /// The arrow keys pass over what would replace more than a bank or the clip.
    pub fn is_a_step(&self) -> bool {
        self.is_playable() && !matches!(self.item, Item::Pads(_))
    }
}

fn leaf(
    label: impl Into<String>,
    detail: impl Into<String>,
    tip: impl Into<String>,
    item: Item,
) -> Row {
    Row {
        key: String::new(),
        depth: 0,
        label: label.into(),
        detail: detail.into(),
        tip: tip.into(),
        item,
    }
}

/// How a folder stands until the user clicks it.
#[derive(Clone, Copy, PartialEq)]
enum AtFirst {
    Open,
    Closed,
}

/// Builds the rows. `flipped` holds the folders that the user has opened or closed.
pub struct Listing<'a> {
    pub rows: Vec<Row>,
    pub flipped: &'a HashSet<String>,
    /// Lower-case words, all of which a row or its folders must have.
    pub words: Vec<String>,
}

impl Listing<'_> {
    /// A search opens every folder, and leaves out those with no match.
    fn folder(
        &mut self,
        parent: &str,
        mut heading: Row,
        at_first: AtFirst,
        fill: impl FnOnce(&mut Self, &str),
    ) {
        let searching = !self.words.is_empty();
        let start = self.rows.len();
        heading.key = format!("{parent}\n{}{}", heading.key, heading.label);
        heading.depth = parent.matches('\n').count();
        let key = heading.key.clone();
        let open = searching || (at_first == AtFirst::Open) != self.flipped.contains(&heading.key);
        if let Item::Folder { open: shown_open, .. } = &mut heading.item {
            *shown_open = open;
        }
        self.rows.push(heading);
        if open {
            fill(self, &key);
        }
        if searching && self.rows.len() == start + 1 {
            self.rows.pop();
        }
    }

    fn add(&mut self, parent: &str, rows: impl IntoIterator<Item = Row>) {
        // A key starts with its game's path, which is not to be searched.
        let folders: String = parent
            .split('\n')
            .map(|step| step.rsplit('\t').next().unwrap_or(step))
            .collect::<Vec<_>>()
            .join(" ");
        for (index, row) in rows.into_iter().enumerate() {
            let text = format!("{folders} {} {}", row.label, row.detail).to_lowercase();
            if self.words.iter().all(|word| text.contains(word)) {
                self.rows.push(Row {
                    key: format!("{parent}\n{index}"),
                    depth: parent.matches('\n').count(),
                    ..row
                });
            }
        }
    }

    fn group(&mut self, parent: &str, name: &str, at_first: AtFirst, rows: Vec<Row>) {
        if !rows.is_empty() {
            let heading =
                leaf(name, rows.len().to_string(), "", Item::Folder { open: false, shelf: None });
            self.folder(parent, heading, at_first, |listing, key| listing.add(key, rows));
        }
    }

    pub fn fill(&mut self, presets: &[PathBuf], shelves: &[Shelf], opened_up: &HashSet<PathBuf>) {
        let built_in = BUILT_IN.map(|(name, device, driver)| {
            leaf(
                name,
                device.info().short_name,
                format!("Halfdome's own sounds for the {}", device.label()),
                Item::BuiltIn(device, driver),
            )
        });
        // Open, these would push what is the user's own out of sight.
        let nothing_else = shelves.is_empty() && presets.is_empty();
        let at_first = if nothing_else { AtFirst::Open } else { AtFirst::Closed };
        self.group("", "Built-in", at_first, built_in.into());
        self.group("", "Demo pieces", at_first, sounds(&DEMO));
        let preset = |path: &PathBuf| {
            leaf(
                path.file_stem().unwrap_or_default().to_string_lossy(),
                "",
                path.display().to_string(),
                Item::Saved(path.clone()),
            )
        };
        self.group(
            "",
            "Your presets and setups",
            AtFirst::Open,
            presets.iter().map(preset).collect(),
        );
        for shelf in shelves {
            let heading = |name: &str, detail: &str, location: &str| Row {
                key: format!("{}{location}\t", shelf.path.display()),
                ..leaf(
                    name,
                    detail,
                    format!("{location}\nin {}\nRight-click to remove.", shelf.path.display()),
                    Item::Folder { open: false, shelf: Some(shelf.path.clone()) },
                )
            };
            if shelf.games.is_empty() {
                let name = shelf.path.file_name().unwrap_or_default().to_string_lossy();
                self.folder("", heading(&name, "missing", &name), AtFirst::Closed, |_, _| {});
            }
            for game in &shelf.games {
                let open = shelf.games.len() == 1 && opened_up.contains(&shelf.path);
                let at_first = if open { AtFirst::Open } else { AtFirst::Closed };
                self.folder(
                    "",
                    heading(game.name(), "", game.location()),
                    at_first,
                    |listing, key| listing.game(key, game),
                );
            }
        }
    }

    fn game(&mut self, key: &str, game: &Arc<Game>) {
        let mut banks: Vec<_> = game.banks().iter().enumerate().collect();
        banks.sort_by_key(|(_, bank)| {
            bank.devices().first().map_or(usize::MAX, |&device| device as usize)
        });
        let tip = |bank: &halfdome_core::Bank| {
            format!("{}: {}, {} programs", bank.id(), bank.description(), bank.programs().len())
        };
        let bank_row = |&(index, bank): &(usize, &halfdome_core::Bank)| match bank.devices().first()
        {
            Some(&device) => leaf(
                format!("{} bank", device.info().short_name),
                bank.id(),
                tip(bank),
                Item::Bank(game.clone(), index),
            ),
            None => leaf(bank.description(), bank.id(), tip(bank), Item::Remark),
        };
        self.group(key, "Banks", AtFirst::Open, banks.iter().map(bank_row).collect());
        let map_row = |&(index, bank): &(usize, &halfdome_core::Bank)| {
            leaf(
                format!("{} map", bank.devices()[0].info().short_name),
                bank.id(),
                "Put this patch map in front of whichever device is playing",
                Item::Map(game.clone(), index),
            )
        };
        self.group(
            key,
            "Maps",
            AtFirst::Closed,
            banks.iter().filter(|(_, bank)| bank.is_map()).map(map_row).collect(),
        );
        let mut rows = sounds(game);
        if rows.len() > 1 {
            rows.push(leaf(
                "All, on pads",
                "",
                "Launch the first 92 from keys, from C2 upwards",
                Item::Pads(game.clone()),
            ));
        }
        self.group(key, "Sounds", AtFirst::Open, rows);
        let recorded = game.sounds().iter().enumerate().filter(|(_, entry)| entry.sample.is_some());
        let tip = "Play it across the keyboard. Right-click for the Amiga, the IIgs or the clip.";
        let mut recordings: Vec<Row> = recorded
            .map(|(index, entry)| {
                leaf(
                    entry_name("Sample", entry),
                    theme::clock(entry.seconds),
                    tip,
                    Item::Recording(game.clone(), Some(index)),
                )
            })
            .collect();
        if recordings.len() > 1 {
            recordings.insert(
                0,
                leaf(
                    "All, one to a key",
                    "",
                    "The first 92, from C2 upwards",
                    Item::Recording(game.clone(), None),
                ),
            );
        }
        let at_first = if recordings.len() < 30 { AtFirst::Open } else { AtFirst::Closed };
        self.group(key, "Samples", at_first, recordings);
        self.group(
            key,
            "Warnings",
            AtFirst::Closed,
            game.warnings()
                .iter()
                .map(|warning| leaf(warning, "", warning, Item::Remark))
                .collect(),
        );
    }
}

fn entry_name(kind: &str, entry: &Entry) -> String {
    if entry.name.is_empty() {
        format!("{kind} {}", entry.id.trim_start_matches("audio."))
    } else {
        entry.name.clone()
    }
}

fn sounds(game: &Arc<Game>) -> Vec<Row> {
    let row = |(index, entry): (usize, &Entry)| {
        let devices: Vec<_> =
            entry.devices.iter().map(|&device| device.info().short_name).collect();
        leaf(
            entry_name("Sound", entry),
            theme::clock(entry.seconds),
            format!("Load as the clip. It has parts for: {}", devices.join(", ")),
            Item::Sound(game.clone(), index),
        )
    };
    game.sounds().iter().enumerate().filter(|(_, entry)| entry.is_sequence).map(row).collect()
}
