//! Files that are judged by their content, because their names say nothing.

use super::audio;
use super::file::File;
use super::game::Game;
use super::options::OpenOptions;
use super::tree::Folder;
use crate::error::{Error, Result, error};
use crate::format::bank;
use crate::format::identify::{Content, explain, identify};
use crate::format::recording::{self, Era, imported, infocom};
use crate::format::sci::PATCH;
use crate::format::sci::loose::{resource_of, without_header};
use crate::format::{fm, syx};
use crate::limits;
use crate::model::{Generation, Sound};

/// In a folder, a larger file is read only if its name suggests a sound.
const CASUAL_BYTES: usize = 1 << 19;
const SOUND_SUFFIXES: [&str; 12] =
    ["mid", "midi", "rmi", "snd", "ags", "aud", "sol", "pat", "bnk", "wopl", "syx", "opm"];

/// Adds whatever the file holds. False if it is nothing of ours.
fn add(game: &mut Game, file: &File, number: usize, format: Option<&str>) -> Result<bool> {
    let id = number.to_string();
    if format.is_none() && recording::has_header(&file.start(12)?) {
        audio::add_file(game, format!("audio.{number}"), file.stem(), file, Era::Unknown);
        return Ok(true);
    } else if format.is_none() && imported::is_flac(&file.start(4)?) {
        limits::check(file.size, limits::RECORDING_BYTES, "bytes in one recording")?;
        let sample = imported::decode(&file.open()?.read_at(0, file.size)?)?;
        game.add_sound(
            &format!("audio.{number}"),
            file.stem(),
            Sound::from_sample(String::new(), sample),
        );
        return Ok(true);
    } else if file.size > limits::RESOURCE_BYTES && !SOUND_SUFFIXES.contains(&file.suffix()) {
        return Ok(false);
    }
    let data = file.read()?;
    if format.is_none() && (file.suffix() == "syx" || syx::looks_right(&data)) {
        super::module_banks::add_syx(game, &file.shown, &data)?;
        return Ok(true);
    } else if format.is_none() && file.suffix() == "opm" {
        super::module_banks::add_opm(game, &file.shown, &data)?;
        return Ok(true);
    }
    if let Some(collections) = fm::parse(&data, file.stem()).filter(|_| format.is_none()) {
        super::fm_banks::add(game, &file.shown, &collections?)?;
        return Ok(true);
    }
    // A patch's own name says more than its content can.
    if let (Some(((PATCH, patch), _)), Ok(body), None) =
        (resource_of(&file.name), without_header(&data, PATCH), format)
        && bank::kinds_of(body).len() != 1
    {
        game.add_bank(&file.shown, bank::kind_of_patch(patch, body)?, body, None);
        return Ok(true);
    }
    match identify(&data, format)? {
        Some((Content::Bank(kind), body)) => game.add_bank(&file.shown, kind, body, None),
        Some((Content::Sound(format), body)) => {
            game.add_resource(&id, &file.shown, Ok(body.to_vec()), format, Generation::Sci1)
        }
        Some((Content::Infocom, body)) => game.add_sound(
            &id,
            &file.shown,
            infocom::decode(body, None, None)
                .and_then(|sample| Sound::from_sample(String::new(), sample)),
        ),
        None => match bank::in_driver(None, &data).filter(|_| file.suffix() == "drv") {
            Some((kind, body)) => game.add_bank(&file.shown, kind, body, Some(Generation::Early)),
            None => return Ok(false),
        },
    }
    Ok(true)
}

pub fn single(file: &File, options: &OpenOptions) -> Result<Game> {
    let mut game = Game::new(file.stem(), &file.shown, options);
    let digits = file.name.split(|c: char| !c.is_ascii_digit()).rfind(|digits| !digits.is_empty());
    let number = digits
        .and_then(|digits| digits.parse().ok())
        .filter(|_| !matches!(file.suffix(), "mid" | "midi" | "rmi"));
    if !add(&mut game, file, number.unwrap_or(1), options.format.as_deref())? {
        return Err(unknown(file));
    }
    match game.warnings.first() {
        Some(warning) if game.sounds.is_empty() && game.banks.is_empty() => Err(error!(
            Malformed,
            "{}",
            warning.split_once(": ").map_or(&warning[..], |parts| parts.1)
        )),
        _ => Ok(game),
    }
}

fn unknown(file: &File) -> Error {
    let data = file.start(256).unwrap_or_default();
    if file.size == 0 {
        error!(Malformed, "the file is empty")
    } else if infocom::is_note_file(&data) {
        error!(
            Unsupported,
            "this is an Infocom note file, not a Standard MIDI File; choose the folder that has its .nam file and sample"
        )
    } else {
        let advice = "its content is not that of any bank or sound that Halfdome knows, or it is cut short; if you know what it is, say so with --format";
        explain(&file.name, &data).unwrap_or_else(|| error!(Malformed, "{advice}"))
    }
}

/// A folder of banks and sounds with any names. Sounds are numbered in the order of those names.
pub fn collection(
    folder: &Folder,
    options: &OpenOptions,
    problems: &mut Vec<Error>,
) -> Option<Game> {
    let mut game = Game::new(&folder.name, &folder.path, options);
    let mut files: Vec<&File> = folder.files.iter().collect();
    files.sort_by_key(|file| &file.name);
    for file in files {
        let expected = SOUND_SUFFIXES.contains(&file.suffix()) || resource_of(&file.name).is_some();
        if expected || file.size <= CASUAL_BYTES && !matches!(file.suffix(), "wav" | "flac") {
            let number = game.sounds.len() + 1;
            match add(&mut game, file, number, None) {
                Ok(false) if expected => game.warn(&file.shown, unknown(file)),
                Err(cause) => game.warn(&file.shown, cause),
                Ok(_) => {}
            }
        }
    }
    if game.sounds.is_empty() && game.banks.is_empty() {
        problems.extend(game.warnings.first().map(|warning| error!(Malformed, "{warning}")));
        return None;
    }
    Some(game)
}
