//! The playlist that goes with a whole soundtrack.

use std::path::Path;

use anyhow::Result;
use halfdome_core::write_whole;

use crate::album::Album;
use crate::report::say;

const NAME: &str = "playlist.m3u8";

/// Lists the album's renderings that are in `folder`, in its order.
pub fn write(
    game_name: &str,
    album: &Album,
    folder: &Path,
    extension: &str,
    overwrite: bool,
) -> Result<()> {
    let one_line = |text: &str| text.replace(['\r', '\n'], " ");
    let game_name = one_line(game_name);
    let mut entries = String::new();
    for track in &album.tracks {
        let file = format!("{}.{extension}", track.file_stem);
        let composer = &track.credits.composer;
        let artist = if composer.is_empty() { &game_name } else { composer };
        if folder.join(&file).is_file() {
            entries += &format!(
                "#EXTINF:{:.0},{artist} - {}\n{file}\n",
                track.entry.seconds.ceil(),
                one_line(track.title())
            );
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
