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

/// "Game (Disk 2 of 3)" without the disk's number. `None` if it names no disk.
pub fn without_disk_number(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    let at = ["disk", "disc"].iter().filter_map(|word| lower.rfind(word)).max()?;
    let number = lower[at + 4..].trim_start_matches([' ', '_', '-', '.']);
    let numbered = number.starts_with(|c: char| c.is_ascii_digit())
        || number.trim_end_matches([')', ']']).len() == 1;
    numbered.then(|| name[..at].trim_end_matches([' ', '_', '-', '.', '(', '[']))
}

/// What the disks of one game have in common in their names.
pub fn disk_set(file: &File) -> &str {
    without_disk_number(file.stem()).unwrap_or_else(|| {
        match file.stem().rsplit_once(['_', '-', ' ']) {
            Some((game, disk))
                if disk.trim_start_matches(['d', 'D']).len() <= 1
                    && file.stem().as_bytes()[game.len()] != b' ' =>
            {
                game
            }
            _ => file.stem(),
        }
    })
}
