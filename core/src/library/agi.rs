//! An AGI game of any platform, loose AGI sounds, and self-booting disks.

use std::collections::{BTreeMap, HashSet};

use super::booter::is_second_booter;
use super::file::File;
use super::game::Game;
use super::options::OpenOptions;
use super::tree::{Folder, Tree};
use crate::error::{Result, error};
use crate::format::agi::container::{
    self, LastVolume, MAX_RECORD_BYTES, PACKED_HEADER_BYTES, RecordLayout,
};
use crate::format::agi::{booter, generation_of};
use crate::format::bank::iigs::{WAVE_BYTES, find_set};
use crate::model::{BankKind, Device, Generation, SoundFormat};

/// The sound directory's file, and the prefix of the volumes' names.
fn directory(folder: &Folder) -> Option<(&File, &str)> {
    let combined = |file: &&File| {
        let named = file.name.ends_with("dir")
            && !matches!(file.name.as_str(), "logdir" | "picdir" | "viewdir");
        named && file.start(2).is_ok_and(|start| start == [8, 0])
    };
    let plain = folder.find("snddir").or(folder.find("dirs")).map(|file| (file, ""));
    plain.or_else(|| {
        folder.files.iter().find(combined).map(|file| (file, &file.name[..file.name.len() - 3]))
    })
}

pub fn read(folder: &Folder, _: &Tree, game: &mut Game) -> Result<()> {
    let directory = directory(folder);
    let version_3 = directory.is_some_and(|(file, _)| file.name != "snddir");
    let stated = folder.find("agidata.ovl").and_then(|file| generation_of(&file.read().ok()?));
    let generation = stated.unwrap_or(if version_3 { Generation::Agi3 } else { Generation::Agi2 });
    for file in &folder.files {
        let Some(number) = ["snd.", "sound."]
            .iter()
            .find_map(|stem| file.name.strip_prefix(stem)?.parse::<u16>().ok())
        else {
            continue;
        };
        let data = file.read();
        // Winnie the Pooh's SND.01 and up are version 1 rows, which have no signature.
        let two_digits = file.name.len() == "snd.01".len() && directory.is_none();
        let rows =
            two_digits && !data.as_ref().is_ok_and(|data| matches!(data[..], [1 | 2 | 8, 0, ..]));
        game.add_resource(
            &number.to_string(),
            "",
            data,
            if rows { SoundFormat::AgiRows } else { SoundFormat::Agi },
            generation,
        );
    }
    if let Some((file, prefix)) = directory {
        game.has_container = true;
        read_volumes(folder, file, prefix, generation, game)
            .map_err(|cause| cause.within(&file.shown))?;
    }
    read_iigs_bank(folder, game);
    // Only the Amiga has `dirs`, Workbench icons and a start-up script.
    if folder.files.iter().any(|file| {
        matches!(file.name.as_str(), "dirs" | "startup-sequence") || file.suffix() == "info"
    }) {
        for entry in game.sounds.iter_mut().filter(|entry| entry.devices.contains(&Device::Amiga)) {
            entry.home = Some(Device::Amiga);
        }
    }
    Ok(())
}

fn read_volumes(
    folder: &Folder,
    file: &File,
    prefix: &str,
    generation: Generation,
    game: &mut Game,
) -> Result<()> {
    let data = file.read()?;
    let find = |volume: u8| {
        folder.find(&format!("{prefix}vol.{volume}")).or(folder.find(&format!("vol.{volume}")))
    };
    let is_version_2 = file.name == "snddir";
    let is_dos_version_3 = !is_version_2 && file.name != "dirs";
    let directory = if is_version_2 { &data } else { container::sound_directory(&data)? };
    let last_volume = if is_dos_version_3 { LastVolume::Fifteen } else { LastVolume::Fourteen };
    let layout = if is_version_2 {
        let first = find(0).and_then(|file| file.open().ok());
        RecordLayout::detect(|at| first.as_ref()?.read_at(at, PACKED_HEADER_BYTES).ok())
    } else {
        RecordLayout::Packed
    };

    let mut readers = BTreeMap::new();
    let loose: HashSet<String> = game.sounds.iter().map(|sound| sound.id.clone()).collect();
    for entry in container::entries(directory, last_volume) {
        if loose.contains(&entry.number.to_string()) {
            continue;
        }
        let name = format!("{prefix}vol.{}", entry.volume).to_uppercase();
        let reader =
            readers.entry(entry.volume).or_insert_with(|| find(entry.volume).map(File::open));
        let resource = match reader {
            None => Err(error!(Missing, "it is in {name}, which is missing")),
            Some(Err(cause)) => Err(cause.clone().within(&name)),
            Some(Ok(reader)) if entry.offset >= reader.size() => {
                Err(error!(Malformed, "it points past the end of {name}"))
            }
            Some(Ok(reader)) => reader
                .read_at(entry.offset, MAX_RECORD_BYTES)
                .and_then(|record| layout.resource(&record))
                .map_err(|cause| cause.within(format_args!("{name} at offset {}", entry.offset))),
        };
        game.add_resource(&entry.number.to_string(), "", resource, SoundFormat::Agi, generation);
    }
    Ok(())
}

fn read_iigs_bank(folder: &Folder, game: &mut Game) {
    let waves = folder.files.iter().find(|file| file.name.starts_with("sierrast"));
    let is_program = |file: &&File| matches!(file.suffix(), "sys16" | "sys");
    let mut programs: Vec<&File> = folder.files.iter().filter(is_program).collect();
    // A disk has other programs too. The game's is the one with instruments in it.
    let is_confirmed = |file: &File| Some(find_set(&file.read().ok()?).ok()?.is_confirmed);
    let has_rivals = waves.is_some() && programs.len() > 1;
    programs.sort_by_cached_key(|file| {
        std::cmp::Reverse((has_rivals.then(|| is_confirmed(file)), file.size))
    });
    let (waves, program) = match (waves, programs.first()) {
        (Some(waves), Some(&program)) => (waves, program),
        (Some(waves), None) => {
            return game.warn(
                &waves.shown,
                error!(Missing, "its instruments are in the game's .SYS16 file, which is missing"),
            );
        }
        (None, Some(program)) if program.suffix() == "sys16" => {
            return game.warn(
                &program.shown,
                error!(Missing, "its waves are in SIERRASTANDARD, which is missing"),
            );
        }
        (None, _) => return,
    };
    let Some(ram) = game.or_warn(&waves.shown, waves.read()) else { return };
    let Some(executable) = game.or_warn(&program.shown, program.read()) else { return };
    let Some(set) = game.or_warn(&program.shown, find_set(&executable)) else { return };
    if ram.len() != WAVE_BYTES {
        return game
            .warn(&waves.shown, error!(Malformed, "it has {} bytes, not {WAVE_BYTES}", ram.len()));
    } else if !set.is_confirmed {
        game.warn(
            &program.shown,
            error!(
                Malformed,
                "its instruments are not preceded by their length, so they may be misread"
            ),
        );
    }
    game.add_bank("sierrastandard", BankKind::Iigs, &[set.bytes, &ram].concat(), None);
}

/// A game for each first disk.
pub fn booters(folder: &Folder, options: &OpenOptions) -> Vec<Game> {
    let read = |file: &File| {
        let likeness = |other: &&File| {
            other.name.bytes().zip(file.name.bytes()).take_while(|(a, b)| a == b).count()
        };
        let second = folder
            .files
            .iter()
            .filter(|other| is_second_booter(other))
            .max_by_key(likeness)
            .and_then(|other| other.read().ok());
        let mut game = Game::new(file.stem(), &format!("{}/{}", folder.path, file.shown), options);
        game.has_container = true;
        for (number, data) in booter::sounds(&file.read().ok()?, second.as_deref())? {
            game.add_resource(
                &number.to_string(),
                "",
                data,
                SoundFormat::AgiRows,
                Generation::Agi2411,
            );
        }
        Some(game)
    };
    folder.files.iter().filter(|file| file.size == booter::IMAGE_BYTES).filter_map(read).collect()
}
