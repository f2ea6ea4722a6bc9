//! The playlist that goes with a whole soundtrack.

use std::path::Path;

use anyhow::Result;
use halfdome_core::{Game, write_whole};

use crate::report::say;

const NAME: &str = "playlist.m3u8";

/// Lists the game's renderings that are in `folder`, in the game's order.
pub fn write(game: &Game, folder: &Path, extension: &str, overwrite: bool) -> Result<()> {
    let one_line = |text: &str| text.replace(['\r', '\n'], " ");
    let game_name = one_line(game.name());
    let mut entries = String::new();
    for entry in game.sounds() {
        let file = format!("{}.{extension}", entry.id);
        let title = if entry.name.is_empty() { entry.id.clone() } else { one_line(&entry.name) };
        if folder.join(&file).is_file() {
            entries +=
                &format!("#EXTINF:{:.0},{game_name} - {title}\n{file}\n", entry.seconds.ceil());
        }
    }

    let path = folder.join(NAME);
    let text = format!("#EXTM3U\n#PLAYLIST:{game_name}\n{entries}");
    if path.exists() && !overwrite {
        say(format_args!("notice: {} is left as it is; --force replaces it", path.display()));
    } else if !entries.is_empty() {
        write_whole(&path, text.as_bytes(), overwrite)?;
    }
    Ok(())
}
