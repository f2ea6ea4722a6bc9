//! Halfdome as a library: renders every piece of a game, each on the device that suits it best.
//!
//! `cargo run -p halfdome-core --example soundtrack -- FOLDER [GAME]`

use std::path::PathBuf;

use halfdome_core::{Entry, Error, Game, Job, OpenOptions, Settings};

fn job(game: &Game, entry: &Entry) -> Result<Job, Error> {
    let device = game.best_device(entry);
    let mut rack = game.rack();
    rack.clip = Some(game.sound(entry, Some(device))?);
    Ok(Job::new(rack, Settings::new(device)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = arguments.next().ok_or("name a folder to write into, and then perhaps a game")?;
    let game = match arguments.next() {
        Some(path) => Game::open(path, &OpenOptions::default())?.remove(0),
        None => Game::demo(),
    };
    std::fs::create_dir_all(&folder)?;
    for entry in game.sounds() {
        let path = folder.join(format!("{}.flac", entry.id));
        match job(&game, entry).and_then(|job| job.render(&path, |_share_done| true)) {
            Ok(rendered) => println!("{}: {:.1} s", path.display(), rendered.seconds),
            Err(cause) => eprintln!("{cause}"),
        }
    }
    Ok(())
}
