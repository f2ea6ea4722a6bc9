//! What a file's name says of its place in a game.

use super::file::File;

/// True for `Data1`, `Data2`… and `Patches`, whose resource forks hold a Macintosh game.
pub fn is_mac_volume(name: &str) -> bool {
    name == "patches"
        || name.strip_prefix("data").is_some_and(|number| number.parse::<u8>().is_ok())
}

/// The volume that a file holds the resource fork of.
pub fn fork_owner(file: &File) -> Option<&str> {
    let name = file.name.strip_prefix("._").unwrap_or(&file.name);
    Some(
        [".rsrc", ".bin", ".macbin"]
            .iter()
            .find_map(|suffix| name.strip_suffix(suffix))
            .unwrap_or(name),
    )
    .filter(|name| is_mac_volume(name))
}

pub fn is_index(file: &File) -> bool {
    matches!(file.name.as_str(), "resource.map" | "snddir" | "dirs")
        || file.name.ends_with("dir")
            && file.name.len() <= 8
            && !matches!(file.name.as_str(), "logdir" | "picdir" | "viewdir")
}

/// True for a file that means nothing without those beside it.
pub fn is_part_of_game(file: &File) -> bool {
    let stem = file.stem().to_lowercase();
    let numbered = file.suffix().parse::<u16>().is_ok();
    file.name.ends_with("dir")
        || file.name == "dirs"
        || matches!(
            stem.as_str(),
            "resource" | "resmap" | "ressci" | "resaud" | "ressfx" | "altres" | "agidata"
        )
        || stem.starts_with("sierrast")
        || numbered && stem.ends_with("vol")
        || matches!(file.suffix(), "sys16" | "nam")
        || fork_owner(file).is_some()
}

const SEPARATORS: [char; 6] = [' ', '_', '-', '.', '(', '['];

fn without_last_number(name: &str) -> Option<&str> {
    let rest = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (1..=2).contains(&(name.len() - rest.len())).then_some(rest)
}

/// "Game (2 of 3)" and "game_2of3".
fn without_count(name: &str) -> Option<&str> {
    let before_total =
        without_last_number(name.trim_end_matches([')', ']']))?.trim_end_matches(SEPARATORS);
    let before_of = before_total
        .strip_suffix("of")
        .or(before_total.strip_suffix("OF"))?
        .trim_end_matches(SEPARATORS);
    Some(
        before_of
            .strip_suffix(|letter: char| letter.is_ascii_digit())?
            .trim_end_matches(SEPARATORS),
    )
}

/// "Game (Disk 2 of 3)" without the disk's number. `None` if it names no disk.
pub fn without_disk_number(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    let Some(at) = ["disk", "disc"].iter().filter_map(|word| lower.rfind(word)).max() else {
        return without_count(name);
    };
    let number = lower[at + 4..].trim_start_matches([' ', '_', '-', '.']);
    let numbered = number.starts_with(|c: char| c.is_ascii_digit())
        || number.trim_end_matches([')', ']']).len() == 1;
    numbered.then(|| name[..at].trim_end_matches(SEPARATORS))
}

/// What the disks of one game have in common in their names. In "Quest 2" the number is the game's.
pub fn disk_set(file: &File) -> &str {
    let stem = file.stem();
    let after_d = || {
        without_last_number(stem)?
            .strip_suffix(['d', 'D'])
            .filter(|game| game.ends_with(|letter: char| !letter.is_alphabetic()))
    };
    let after_separator = || {
        let (game, disk) = stem.rsplit_once(['_', '-', '.', ' '])?;
        let is_games_own = stem.as_bytes()[game.len()] == b' '
            && !game.ends_with(|letter: char| letter.is_ascii_digit());
        (disk.len() == 1 && !is_games_own).then_some(game)
    };
    let game = without_disk_number(stem).or_else(after_d).or_else(after_separator);
    game.map_or(stem, |game| game.trim_end_matches(SEPARATORS))
}

/// True if two disks may be of one game: their names differ only in their last letter or number.
pub fn are_alike(one: &File, other: &File) -> bool {
    let all_but_last = |file: &File| {
        let mut stem = file.stem().trim_end_matches([')', ']']).to_lowercase();
        stem.pop();
        stem
    };
    disk_set(one).eq_ignore_ascii_case(disk_set(other)) || all_but_last(one) == all_but_last(other)
}

/// True for a folder's name that says what is in it, and not which game that is.
pub fn is_generic(name: &str) -> bool {
    const NAMES: [&str; 12] = [
        "snd",
        "sound",
        "sounds",
        "sfx",
        "audio",
        "support",
        "data",
        "patches",
        "resource",
        "resources",
        "dos",
        "english",
    ];
    NAMES.contains(&name.to_lowercase().as_str())
}
