//! A tree of folders, as the flat list of rows that can be seen of it.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use halfdome_core::{Device, Game, Generation};

use super::filter::Filter;

#[derive(Clone, Default)]
pub enum Item {
    Folder {
        open: bool,
        /// For a game, the shelf that it is on.
        shelf: Option<PathBuf>,
    },
    /// A factory preset's name, or a file.
    Preset(PathBuf),
    Setup(PathBuf),
    BuiltIn(Device, Option<Generation>),
    Bank(Arc<Game>, usize),
    /// A program of a bank.
    Instrument(Arc<Game>, usize, u8),
    Map(Arc<Game>, usize),
    Sound(Arc<Game>, usize),
    /// All of a game's sounds, for keys to launch.
    Pads(Arc<Game>),
    /// One recording, or all of a game's.
    Recording(Arc<Game>, Option<usize>),
    #[default]
    Remark,
}

#[derive(Clone, Default)]
pub struct Row {
    /// Stays the same while the list changes around it.
    pub key: String,
    pub depth: usize,
    pub label: String,
    pub detail: String,
    pub tip: String,
    pub item: Item,
    /// One of a preset's, or empty.
    pub category: String,
    pub devices: Vec<Device>,
    /// Others that a search finds it by.
    pub words: &'static str,
    /// What it is remembered by, or empty if it cannot be a favourite.
    pub favourite: String,
}

impl Row {
    pub fn new(
        label: impl Into<String>,
        detail: impl Into<String>,
        tip: impl Into<String>,
        item: Item,
    ) -> Self {
        Self {
            label: label.into(),
            detail: detail.into(),
            tip: tip.into(),
            item,
            ..Self::default()
        }
    }

    pub fn folder(label: impl Into<String>) -> Self {
        Self::new(label, "", "Open or close", Item::Folder { open: false, shelf: None })
    }

    pub fn is_playable(&self) -> bool {
        !matches!(self.item, Item::Folder { .. } | Item::Remark)
    }

    /// The arrow keys pass over what would replace more than one part, a bank or the clip.
    pub fn is_a_step(&self) -> bool {
        match &self.item {
            Item::Pads(_) | Item::Setup(_) => false,
            Item::Sound(game, index) => !game.sounds()[*index].has_presets(),
            _ => self.is_playable(),
        }
    }
}

/// How a folder stands until the user clicks it.
#[derive(Clone, Copy, PartialEq)]
pub enum AtFirst {
    Open,
    Closed,
}

pub struct Listing<'a> {
    pub rows: Vec<Row>,
    /// The folders that the user has opened or closed, by their keys.
    pub opened: &'a HashMap<String, bool>,
    pub filter: &'a Filter,
    pub favourites: &'a HashSet<String>,
}

impl Listing<'_> {
    /// A search opens every folder, and leaves out those with no match.
    pub fn folder(
        &mut self,
        parent: &str,
        mut heading: Row,
        at_first: AtFirst,
        fill: impl FnOnce(&mut Self, &str),
    ) {
        let is_searching = self.filter.is_narrowing();
        let start = self.rows.len();
        let key = format!("{parent}\n{}{}", heading.key, heading.label);
        let is_open =
            is_searching || self.opened.get(&key).copied().unwrap_or(at_first == AtFirst::Open);
        if let Item::Folder { open, .. } = &mut heading.item {
            *open = is_open;
        }
        self.rows.push(Row { key: key.clone(), depth: parent.matches('\n').count(), ..heading });
        if is_open {
            fill(self, &key);
        }
        if is_searching && self.rows.len() == start + 1 {
            self.rows.pop();
        }
    }

    pub fn add(&mut self, parent: &str, rows: impl IntoIterator<Item = Row>) {
        // A game's key starts with its path, which is not to be searched.
        let names = parent.split('\n').map(|step| step.rsplit('\t').next().unwrap_or(step));
        let folders = names.collect::<Vec<_>>().join(" ");
        let depth = parent.matches('\n').count();
        for (index, row) in rows.into_iter().enumerate() {
            if self.filter.admits(&row, &folders, self.favourites) {
                self.rows.push(Row { key: format!("{parent}\n{index}"), depth, ..row });
            }
        }
    }

    /// A folder of these rows, if there are any.
    pub fn group(&mut self, parent: &str, name: &str, at_first: AtFirst, rows: Vec<Row>) {
        if !rows.is_empty() {
            let count =
                if self.filter.is_narrowing() { String::new() } else { rows.len().to_string() };
            let heading = Row { detail: count, ..Row::folder(name) };
            self.folder(parent, heading, at_first, |listing, key| listing.add(key, rows));
        }
    }
}
