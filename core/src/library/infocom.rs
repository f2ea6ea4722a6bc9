//! The sound effects of The Lurking Horror and Sherlock, in their three layouts.

use super::file::File;
use super::game::Game;
use super::tree::{Folder, Tree};
use crate::error::{Result, error};
use crate::format::recording::infocom::{self, DEFAULT_NOTE};
use crate::model::{Coding, Sample, Sound};

fn named(folder: &Folder, name: &str) -> Result<Vec<u8>> {
    let file = folder
        .find(&name.to_lowercase())
        .ok_or_else(|| error!(Missing, "its file {name} is missing"))?;
    file.read()
}

/// The number and the sample of the effect that a file stands for, if it stands for one.
fn effect(folder: &Folder, file: &File) -> Option<(u32, Result<Sample>)> {
    let numbered = |letter: char, suffix: &str| {
        file.name.strip_prefix(letter)?.strip_suffix(suffix)?.parse().ok()
    };
    let is_sample =
        || file.size <= 0x10100 && file.read().is_ok_and(|data| infocom::is_sample(&data));
    if let Some(number) = numbered('s', ".nam") {
        let sample =
            file.read().and_then(|data| infocom::names(&data)).and_then(|(sample, note)| {
                infocom::decode(
                    &named(folder, &sample)?,
                    Some(Coding::Signed),
                    Some(infocom::note(&named(folder, &note)?)?.0),
                )
            });
        Some((number, sample))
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
    for (number, sample) in folder.files.iter().filter_map(|file| effect(folder, file)) {
        game.add_sound(
            &number.to_string(),
            "",
            sample.and_then(|sample| Sound::from_sample(String::new(), sample)),
        );
    }
    Ok(())
}
