//! Finds the sound resources in an SCI game's maps and volumes.

use std::collections::{BTreeMap, BTreeSet};

use super::file::{File, Reader};
use super::game::Game;
use super::tree::Folder;
use crate::error::{Error, Result, error};
use crate::format::recording::Era;
use crate::format::sci::loose::resource_of;
use crate::format::sci::map::{self, Entry, PAIRINGS};
use crate::format::sci::volume::{self, Record};
use crate::format::sci::{AUDIO, AUDIO_MAP, PATCH, ResourceId, SOUND};
use crate::limits;

/// Each resource's bytes, or why they cannot be had.
pub type Resources = BTreeMap<ResourceId, Result<Vec<u8>>>;

/// The maps in a folder, from the one that counts least, each with the stem of its volumes and the
/// one volume's suffix where that is fixed.
fn maps(folder: &Folder) -> Vec<(&File, &'static str, Option<&str>)> {
    let mut numbered: Vec<&File> =
        folder.files.iter().filter(|file| file.name.starts_with("resmap.")).collect();
    numbered.sort_by_key(|file| &file.name);
    let main = folder.find("resource.map").map(|file| (file, "resource", None));
    let alternative = folder.find("altres.map").map(|file| (file, "altres", None));
    main.into_iter()
        .chain(alternative)
        .chain(numbered.into_iter().map(|file| (file, "ressci", Some(file.suffix()))))
        .collect()
}

struct Volumes<'a> {
    folder: &'a Folder,
    stem: &'a str,
    suffix: Option<&'a str>,
    open: BTreeMap<u16, Option<Result<Reader>>>,
}

impl Volumes<'_> {
    fn name(&self, volume: u16) -> String {
        self.suffix.map_or(format!("{}.{volume:03}", self.stem), |suffix| {
            format!("{}.{suffix}", self.stem)
        })
    }

    /// `None` if the file is not there.
    fn reader(&mut self, volume: u16) -> Option<&Result<Reader>> {
        if !self.open.contains_key(&volume) {
            self.open.insert(volume, self.folder.find(&self.name(volume)).map(File::open));
        }
        self.open[&volume].as_ref()
    }

    /// The record at an entry, if it is the one that the entry promises.
    fn record(&mut self, entry: &Entry, layout: volume::Layout) -> Option<Record> {
        let reader = self.reader(entry.volume)?.as_ref().ok()?;
        let record = layout.record(&reader.read_at(entry.offset, layout.header_bytes()).ok()?)?;
        (record.id == entry.id
            && entry.offset + layout.header_bytes() + record.payload_bytes <= reader.size())
        .then_some(record)
    }

    fn read(&mut self, entry: &Entry, layout: volume::Layout) -> Result<Vec<u8>> {
        let name = self.name(entry.volume).to_uppercase();
        let record = self.record(entry, layout);
        let reader = self
            .reader(entry.volume)
            .ok_or_else(|| error!(Missing, "it is in {name}, which is missing"))?;
        let reader = reader.as_ref().map_err(|cause| cause.clone().within(&name))?;
        let place = format_args!("{name} at offset {}", entry.offset);
        let record = record.ok_or_else(|| {
            error!(
                Malformed,
                "{place} does not hold it whole; the file has {} bytes",
                reader.size()
            )
        })?;
        limits::check(record.payload_bytes, limits::RESOURCE_BYTES, "bytes")?;
        record
            .unpack(reader.read_at(entry.offset + layout.header_bytes(), record.payload_bytes)?)
            .map_err(|cause| cause.within(place))
    }

    fn why_nothing_matches(&self, map: &File) -> Error {
        for (&number, reader) in &self.open {
            if let Some(Err(cause)) = reader {
                return cause.clone().within(self.name(number));
            }
        }
        let map = &map.shown;
        if self.open.values().any(Option::is_some) {
            error!(Malformed, "{map} matches none of the records in the volumes beside it")
        } else {
            error!(
                Missing,
                "{map} is here, but not its volumes ({}.000, .001…)",
                self.stem.to_uppercase()
            )
        }
    }

    /// Every record header repeats its entry's type and number, so the right layouts match the most.
    fn detect(&mut self, map: &[u8]) -> Option<(map::Layout, volume::Layout, Vec<Entry>)> {
        let mut best_score = 0;
        let mut best = None;
        for (map_layout, layout) in PAIRINGS {
            let Ok(entries) = map_layout.entries(map) else { continue };
            let records: Vec<Record> =
                entries.iter().filter_map(|entry| self.record(entry, layout)).collect();
            let implodes = layout == volume::Layout::V11 && records.iter().any(Record::is_imploded);
            let score = 2 * records.len() + usize::from(implodes);
            if score > best_score {
                best_score = score;
                best = Some((map_layout, layout, entries));
            }
        }
        best
    }
}

/// `None` if the folder has no map. Otherwise what the layouts say of the game's age.
pub fn read(folder: &Folder, game: &mut Game, resources: &mut Resources) -> Result<Option<Era>> {
    let mut era = None;
    let mut failure = None;
    let mut total_bytes = 0;
    for (map, stem, suffix) in maps(folder) {
        let mut volumes = Volumes { folder, stem, suffix, open: BTreeMap::new() };
        let Some((map_layout, layout, entries)) =
            volumes.detect(&map.read().map_err(|cause| cause.within(&map.shown))?)
        else {
            failure = Some(volumes.why_nothing_matches(map));
            continue;
        };
        era = Some(match (map_layout, layout) {
            (map::Layout::D32, _) => Era::Sci21,
            (_, volume::Layout::V32) => Era::Sci2OrLater,
            (_, volume::Layout::V11) => Era::Sci11,
            _ => Era::Unknown,
        });
        // A floppy game lists a resource once for each disk that has it.
        let mut found = Resources::new();
        let mut missing = BTreeSet::new();
        for entry in
            entries.iter().filter(|entry| matches!(entry.id.0, SOUND | PATCH | AUDIO | AUDIO_MAP))
        {
            if !found.get(&entry.id).is_some_and(Result::is_ok) {
                let data = volumes.read(entry, layout);
                total_bytes += data.as_ref().map_or(0, Vec::len);
                limits::check(total_bytes, limits::UNPACKED_BYTES / 2, "bytes of sound resources")?;
                if volumes.reader(entry.volume).is_none() {
                    missing.insert(entry.volume);
                }
                found.insert(entry.id, data);
            }
        }
        if found.values().any(Result::is_err) {
            for volume in missing {
                game.warn(
                    volumes.name(volume).to_uppercase(),
                    error!(Missing, "this disk is missing"),
                );
            }
        }
        resources.append(&mut found);
    }
    if let Some(cause) = failure {
        let has_loose_resources = folder.files.iter().any(|file| resource_of(&file.name).is_some());
        if era.is_none() && !has_loose_resources {
            return Err(cause.within(&folder.name));
        }
        game.warn(&folder.name, cause);
    }
    Ok(era)
}
