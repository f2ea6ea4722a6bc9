//! From the paths on the command line to a game and a rack.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Result, anyhow, bail};
use halfdome_core::Entry;
use halfdome_core::Roms;
use halfdome_core::{Bank, Device, Game, OpenOptions, Rack, SoundFont};

use crate::arguments::Choice;
use crate::arguments::{Playing, Source};
use crate::report::{WrongCall, say};

/// A file or folder that is really called `demo` can be given as `./demo`.
pub fn is_demo(path: &Path) -> bool {
    path.as_os_str() == "demo"
}

fn open(path: &Path, options: &OpenOptions) -> Result<Vec<Game>> {
    Ok(if is_demo(path) { vec![Game::demo()] } else { Game::open(path, options)? })
}

/// The games of a source, or the one that `--game` picks.
pub fn games(source: &Source) -> Result<Vec<Game>> {
    let mut games = open(&source.path, &source.options())?;
    let Some(wanted) = source.game.as_ref().map(|name| name.to_lowercase()) else {
        return Ok(games);
    };
    let named = games.iter().position(|game| {
        [game.name(), game.location(), game.location().rsplit('/').next().unwrap_or_default()]
            .iter()
            .any(|name| name.to_lowercase() == wanted)
    });
    let numbered = wanted
        .parse::<usize>()
        .ok()
        .filter(|number| (1..=games.len()).contains(number))
        .map(|number| number - 1);
    let containing: Vec<usize> = (0..games.len())
        .filter(|&index| games[index].location().to_lowercase().contains(&wanted))
        .collect();
    match named.or(numbered).or((containing.len() == 1).then(|| containing[0])) {
        Some(index) => Ok(vec![games.swap_remove(index)]),
        None => Err(WrongCall(format!(
            "--game {wanted} does not pick one of these:{}",
            listing(&games)
        ))
        .into()),
    }
}

fn listing(games: &[Game]) -> String {
    (1..).zip(games).map(|(number, game)| format!("\n  {number:3}  {}", game.location())).collect()
}

fn only(mut games: Vec<Game>, path: &Path, advice: &str) -> Result<Game> {
    if games.len() > 1 {
        bail!("{} holds {} games; {advice}:{}", path.display(), games.len(), listing(&games));
    }
    games.pop().ok_or_else(|| anyhow!("{} holds no game", path.display()))
}

pub fn game(source: &Source) -> Result<Game> {
    only(games(source)?, &source.path, "choose one with --game")
}

/// The sound that `--sound` names, or the only one. The demo has a piece to suit `device`.
pub fn chosen_sound<'a>(
    game: &'a Game,
    choice: &Choice,
    device: Option<Device>,
) -> Result<&'a Entry> {
    match (&choice.sound, game.sounds()) {
        (Some(id), _) => Ok(game.entry(id)?),
        (None, []) => bail!("{} has no sounds", game.name()),
        (None, [only]) => Ok(only),
        (None, pieces) if is_demo(&choice.source.path) => {
            let suits = |piece: &&Entry| {
                let home = game.best_device(piece);
                device.is_some_and(|device| device.info().is_akin_to(home.info()))
            };
            Ok(pieces.iter().find(suits).unwrap_or(&pieces[0]))
        }
        (None, all) => bail!(WrongCall(format!(
            "{} has {} sounds; choose one with --sound (`list` shows them), or take --all",
            game.name(),
            all.len()
        ))),
    }
}

/// Prints the game's warnings that begin with `subject`.
pub fn warn_about(game: &Game, subject: &str) {
    for warning in game.warnings().iter().filter(|warning| warning.starts_with(subject)) {
        say(format_args!("warning: {warning}"));
    }
}

/// What the options add to a game's own banks.
pub struct Extras {
    /// The banks of `--bank`. A recording is made into one for each device that can play it.
    pub banks: Vec<Bank>,
    map: Option<Bank>,
    soundfont: Option<SoundFont>,
    /// They are looked for when they are first wanted.
    roms: OnceLock<Option<Roms>>,
}

fn announced(roms: Option<Roms>) -> Option<Roms> {
    roms.inspect(|roms| {
        say(format_args!("the ROM images are those of {}", roms.identity().version))
    })
}

/// A source's recordings as instruments.
pub fn recordings_as_banks(game: &Game) -> Vec<Bank> {
    Device::BEST_FOR_RECORDINGS
        .iter()
        .filter_map(|&device| game.recordings(None, device).ok())
        .collect()
}

impl Extras {
    pub fn read(playing: &Playing) -> Result<Self> {
        let other = |path: &Path| {
            only(open(path, &OpenOptions::default())?, path, "give the folder of one")
        };
        let mut extras = Self {
            banks: Vec::new(),
            map: None,
            soundfont: playing.soundfont.as_ref().map(SoundFont::open).transpose()?,
            roms: OnceLock::new(),
        };
        if playing.roms.is_some() || playing.preview {
            extras.roms = announced(playing.roms.as_ref().map(Roms::open).transpose()?).into();
        }
        if let Some(path) = &playing.roms
            && let Err(cause) = Roms::remember(&halfdome_core::config_folder(), path)
        {
            say(format_args!("warning: where the ROM images are cannot be remembered: {cause}"));
        }
        if let Some((path, warning)) =
            playing.soundfont.as_ref().zip(extras.soundfont.as_ref().and_then(SoundFont::warning))
        {
            say(format_args!("warning: {}: {warning}", path.display()));
        }
        if let Some(path) = &playing.bank {
            let game = other(path)?;
            let suits = |bank: &Bank| {
                playing
                    .device
                    .map_or(!bank.devices().is_empty(), |device| bank.devices().contains(&device))
            };
            extras.banks = game.banks().iter().filter(|bank| suits(bank)).cloned().collect();
            if extras.banks.is_empty() && (game.banks().is_empty() || playing.is_on_sampler()) {
                extras.banks = recordings_as_banks(&game).into_iter().filter(suits).collect();
            }
            if let Some(bank) = extras.banks.first() {
                warn_about(&game, &format!("{}:", bank.id()));
            } else {
                bail!(
                    "{} has no bank{}; {}",
                    path.display(),
                    playing.device.map_or(String::new(), |device| format!(" for {device}")),
                    contents(&game)
                );
            }
        }
        if let Some(path) = &playing.map {
            let game = other(path)?;
            // The device's own kind of map if there is one, and otherwise General MIDI's.
            let rank = |bank: &&Bank| {
                [playing.device.unwrap_or(Device::Gm), Device::Gm]
                    .map(|device| !bank.devices().contains(&device))
            };
            let map = game.banks().iter().filter(|bank| bank.is_map()).min_by_key(rank);
            extras.map = Some(
                map.ok_or_else(|| {
                    anyhow!("{} has no patch map; {}", path.display(), contents(&game))
                })?
                .clone(),
            );
        }
        Ok(extras)
    }

    /// What a device needs in order to be heard as itself.
    pub fn roms(&self, device: Device, source: &Source) -> Option<Roms> {
        let find = || {
            Roms::find(&halfdome_core::config_folder(), None)
                .or_else(|| Roms::in_folder_of_game(&source.path))
        };
        device.info().is_mt32().then(|| self.roms.get_or_init(|| announced(find())).clone())?
    }

    pub fn rack(&self, game: &Game) -> Rack {
        let mut rack = game.rack();
        for bank in self.banks.iter().rev() {
            rack.insert(bank.clone());
        }
        rack.map = self.map.clone();
        rack.soundfont = self.soundfont.clone();
        rack
    }
}

pub fn contents(game: &Game) -> String {
    let banks: Vec<String> =
        game.banks().iter().map(|bank| format!("{}: {}", bank.id(), bank.description())).collect();
    if banks.is_empty() {
        "it has no banks at all".into()
    } else {
        format!("it has {}", banks.join("; "))
    }
}

/// The device to hear a set of banks on.
pub fn best_device(banks: &[Bank]) -> Option<Device> {
    let has_bank = |device: &Device| banks.iter().any(|bank| bank.devices().contains(device));
    Device::BEST_FOR_BANKS.iter().copied().find(has_bank)
}
