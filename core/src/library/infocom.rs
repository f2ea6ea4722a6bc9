//! The sound effects of The Lurking Horror and Sherlock, in their three layouts.

use super::file::File;
use super::game::Game;
use super::tree::{Folder, Tree};
use crate::error::{Error, Result, error};
use crate::format::recording::infocom::{self, DEFAULT_NOTE};
use crate::model::{Coding, Sample, Sound};

fn named(folder: &Folder, name: &str) -> Result<Vec<u8>> {
    let file = folder
        .find(&name.to_lowercase())
        .ok_or_else(|| error!(Missing, "its file {name} is missing"))?;
    file.read()
}

/// Real sets lack a note file here and there.
fn amiga_effect(folder: &Folder, file: &File, warnings: &mut Vec<Error>) -> Result<Sample> {
    let (sample, note) = infocom::names(&file.read()?)?;
    let sample = named(folder, &sample)?;
    let note = match named(folder, &note).and_then(|data| infocom::note(&data)) {
        Ok((note, _)) => Some(note),
        Err(cause) => {
            warnings.push(error!(Missing, "{cause}, so it plays at the rate in its header"));
            None
        }
    };
    infocom::decode(&sample, Some(Coding::Signed), note)
}

/// The number and the sample of the effect that a file stands for, if it stands for one.
fn effect(
    folder: &Folder,
    file: &File,
    warnings: &mut Vec<Error>,
) -> Option<(u32, Result<Sample>)> {
    let numbered = |letter: char, suffix: &str| {
        file.name.strip_prefix(letter)?.strip_suffix(suffix)?.parse().ok()
    };
    let is_sample =
        || file.size <= 0x10100 && file.read().is_ok_and(|data| infocom::is_sample(&data));
    if let Some(number) = numbered('s', ".nam") {
        Some((number, amiga_effect(folder, file, warnings)))
    } else if let Some(number) = numbered('m', "") {
        let (note, sample) = infocom::note(&file.read().ok()?).ok()?;
        let data = named(folder, &sample.unwrap_or(format!("s{number}")));
        Some((
            number,
            data.and_then(|data| infocom::decode(&data, Some(Coding::Unsigned), Some(note))),
        ))
    } else if let Some(number) = numbered('s', "")
        .filter(|number| folder.find(&format!("m{number}")).is_none() && is_sample())
    {
        Some((
            number,
            file.read().and_then(|data| {
                infocom::decode(&data, Some(Coding::Unsigned), Some(DEFAULT_NOTE))
            }),
        ))
    } else {
        // The last two digits of `sherlo03.snd`.
        let stem = file.name.strip_suffix(".snd")?;
        let number =
            stem.get(stem.len().saturating_sub(2)..)?.parse().ok().filter(|_| is_sample())?;
        Some((number, file.read().and_then(|data| infocom::decode(&data, None, None))))
    }
}

pub fn read(folder: &Folder, _: &Tree, game: &mut Game) -> Result<()> {
    for file in &folder.files {
        let mut warnings = Vec::new();
        let Some((number, sample)) = effect(folder, file, &mut warnings) else { continue };
        for warning in warnings {
            game.warn(format_args!("sound {number}"), warning);
        }
        game.add_sound(
            &number.to_string(),
            "",
            sample.and_then(|sample| Sound::from_sample(String::new(), sample)),
        );
    }
    Ok(())
}
