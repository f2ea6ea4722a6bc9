//! An SCI game: its volumes, its loose resources, and the banks that are files of their own.

use super::audio;
use super::file::File;
use super::game::Game;
use super::names::fork_owner;
use super::sci_volumes::{self, Resources};
use super::tree::{Folder, Tree};
use crate::error::Result;
use crate::format::bank::{self, adlib::SCI01_DRIVER_BYTES, adlib::SCI11_BYTES};
use crate::format::compression::unpack_mac;
use crate::format::disk::fork;
use crate::format::recording::{self, Era};
use crate::format::sci::loose::{resource_of, without_header};
use crate::format::sci::{self, AUDIO, PATCH, ResourceId, SOUND};
use crate::model::{BankKind, Coding, Generation, Sound, SoundFormat};

/// Leisure Suit Larry 2 and Space Quest 3 have the early Amiga driver, and nothing else shows it.
const EARLY_AMIGA_MAP_BYTES: [usize; 2] = [6612, 5868];

pub fn read(folder: &Folder, tree: &Tree, game: &mut Game) -> Result<()> {
    let mut resources = Resources::new();
    let of_volumes = sci_volumes::read(folder, game, &mut resources)?;
    let of_forks = read_forks(folder, game, &mut resources);
    let era = of_volumes.or(of_forks);
    game.has_container = era.is_some();

    let (loose_audio, loose): (Vec<_>, Vec<_>) =
        loose_files(folder, tree).into_iter().partition(|loose| loose.id.0 == AUDIO);
    for LooseFile { id, file, .. } in loose.into_iter().rev() {
        // AGI and Infocom use some of the same names, so only a game complains of a wrong header.
        match file.read().and_then(|data| without_header(&data, id.0).map(<[u8]>::to_vec)) {
            Ok(data) => {
                resources.insert(id, Ok(data));
            }
            Err(cause) if game.has_container => {
                game.warn(format_args!("{} is ignored", file.shown), cause)
            }
            Err(_) => {}
        }
    }

    let generation = generation(folder, &resources, era);
    read_banks(folder, &resources, generation, game);
    let amiga = game.banks.iter().any(|bank| {
        matches!(bank.kind, BankKind::AmigaSci0 | BankKind::AmigaSci1 | BankKind::AmigaSci1Ega)
    });
    for (&(_, number), data) in resources.range((SOUND, 0)..=(SOUND, u16::MAX)) {
        let format = if amiga { SoundFormat::SciAmiga } else { SoundFormat::Sci };
        game.add_resource(
            &number.to_string(),
            "",
            data.clone(),
            format,
            generation.unwrap_or(Generation::Sci1),
        );
    }
    let era = era.unwrap_or(Era::Unknown);
    for LooseFile { id: (_, number), file, .. } in loose_audio {
        audio::add_file(game, format!("audio.{number}"), "", file, era);
    }
    audio::read(folder, &resources, era, game);
    Ok(())
}

/// A resource that lies beside the volumes.
struct LooseFile<'a> {
    id: ResourceId,
    rank: u8,
    file: &'a File,
}

/// Of several for one resource, the first counts.
fn loose_files<'a>(folder: &'a Folder, tree: &'a Tree) -> Vec<LooseFile<'a>> {
    let files = patch_folders(folder, tree).flat_map(|folder| &folder.files);
    let loose =
        |file: &'a File| resource_of(&file.name).map(|(id, rank)| LooseFile { id, rank, file });
    let mut loose: Vec<_> = files.filter_map(loose).collect();
    loose.sort_by_key(|loose| std::cmp::Reverse(loose.rank));
    loose
}

/// The game's own folder, and those that `patchDir` in `RESOURCE.CFG` names.
fn patch_folders<'a>(folder: &'a Folder, tree: &'a Tree) -> impl Iterator<Item = &'a Folder> {
    let config = folder.find("resource.cfg").and_then(|file| file.read().ok()).unwrap_or_default();
    let config = String::from_utf8_lossy(&config).to_lowercase().replace('\0', "");
    let named = config
        .lines()
        .filter_map(|line| line.split_once('='))
        .filter(|(key, _)| key.trim().ends_with("patchdir"))
        .flat_map(|(_, value)| value.split([';', ',']));
    // The paths are DOS's and may be absolute, so only their last step is of use.
    let last_steps =
        named.filter_map(|path| path.trim().split(['\\', '/']).rfind(|step| !step.is_empty()));
    let wanted: Vec<String> =
        last_steps.map(|step| format!("{}/{step}", folder.path.to_lowercase())).collect();
    let others = if wanted.is_empty() { &[][..] } else { &tree.folders };
    [folder]
        .into_iter()
        .chain(others.iter().filter(move |other| wanted.contains(&other.path.to_lowercase())))
}

/// `volume` is the name of the file whose fork this is.
fn read_fork(file: &File, volume: &str, game: &mut Game, resources: &mut Resources) -> Result<()> {
    let fork = file.open()?.read_at(0, crate::limits::RECORDING_BYTES)?;
    for fork::Resource { kind, id, data } in
        fork::resources(&fork, &[*b"SND ", *b"Pat ", *b"snd "])?
    {
        if kind == *b"snd " {
            let id = format!("audio.{id}");
            if volume == "patches" {
                game.sounds.retain(|entry| entry.id != id);
            }
            let sample = recording::mac::decode(data);
            game.add_sound(
                &id,
                "",
                sample.and_then(|sample| Sound::from_sample(String::new(), sample)),
            );
        } else {
            // King's Quest VI has no unpacked size at the end, and packs nothing.
            let unpacked = unpack_mac(data).unwrap_or_else(|_| data.to_vec());
            let kind = if kind == *b"SND " { SOUND } else { PATCH };
            resources.insert((kind, id), Ok(unpacked));
        }
    }
    Ok(())
}

/// Macintosh SCI1.1 games have no map: their resources are in the forks of `Data1`… and `Patches`.
fn read_forks(folder: &Folder, game: &mut Game, resources: &mut Resources) -> Option<Era> {
    let mut copies = std::collections::BTreeMap::<&str, Vec<&File>>::new();
    for file in &folder.files {
        if let Some(volume) = fork_owner(file) {
            copies.entry(volume).or_default().push(file);
        }
    }

    let mut era = None;
    let mut failures = Vec::new();
    for (volume, files) in copies {
        let results = files.iter().map(|file| read_fork(file, volume, game, resources));
        match results.reduce(Result::or) {
            Some(Err(cause)) => failures.push((files[0], cause)),
            _ => era = Some(Era::Sci11),
        }
    }
    // Other games have files called DATA1 too; only an empty one suggests a fork that was lost.
    for (file, cause) in failures.into_iter().filter(|(file, _)| era.is_some() || file.size == 0) {
        game.warn(&file.shown, cause);
    }
    era
}

/// No container field tells it, so it goes by the sounds, then the bank and the driver.
fn generation(folder: &Folder, resources: &Resources, era: Option<Era>) -> Option<Generation> {
    let sounds = resources
        .range((SOUND, 0)..=(SOUND, u16::MAX))
        .filter_map(|(_, data)| sci::sound::parse(data.as_ref().ok()?, Coding::Unsigned).ok());
    let formats: Vec<Option<Generation>> = sounds.take(15).map(|sound| sound.generation).collect();
    let commonest =
        formats.iter().max_by_key(|format| formats.iter().filter(|other| other == format).count());
    let late_bank = resources
        .get(&(PATCH, 3))
        .is_some_and(|bank| bank.as_ref().is_ok_and(|bank| bank.len() == SCI11_BYTES));
    let driver_bytes = folder.find("adl.drv").map_or(0, |driver| driver.size);
    match commonest {
        Some(Some(Generation::Sci0)) => Some(Generation::of_sci0_adlib_driver(driver_bytes)),
        Some(Some(single_stream)) => Some(*single_stream),
        _ if late_bank || era.is_some_and(|era| era != Era::Unknown) => Some(Generation::Sci11),
        _ if driver_bytes == SCI01_DRIVER_BYTES => Some(Generation::Sci01),
        found => found.map(|_| Generation::Sci1),
    }
}

fn read_banks(
    folder: &Folder,
    resources: &Resources,
    generation: Option<Generation>,
    game: &mut Game,
) {
    for (&(_, number), data) in resources.range((PATCH, 0)..=(PATCH, u16::MAX)) {
        let id = format!("patch.{number:03}");
        let kind = data
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|data| Ok((bank::kind_of_patch(number, data)?, data)));
        if let Some((kind, data)) = game.or_warn(&id, kind) {
            game.add_bank(&id, kind, data, generation);
        }
    }
    if let Some(data) =
        folder.find("bank.001").and_then(|file| game.or_warn(&file.shown, file.read()))
    {
        let is_early = folder
            .find("resource.map")
            .is_some_and(|map| EARLY_AMIGA_MAP_BYTES.contains(&map.size));
        game.add_bank(
            "bank.001",
            BankKind::AmigaSci0,
            &data,
            is_early.then_some(Generation::Early).or(generation),
        );
    }
    for file in ["adl.drv", "mt32.drv", "imf.drv"].into_iter().filter_map(|name| folder.find(name))
    {
        let Ok(driver) = file.read() else { continue };
        let needed =
            |kind: BankKind| !game.banks.iter().any(|bank| bank.devices() == kind.devices());
        if let Some((kind, data)) =
            bank::in_driver(Some(&file.name), &driver).filter(|found| needed(found.0))
        {
            game.add_bank(&file.name, kind, data, generation.or(Some(Generation::Early)));
        }
    }
}
