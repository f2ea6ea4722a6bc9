//! Opens a folder, an archive or a file, and catalogues the games in it. Nothing else reads the disk.

mod agi;
mod archives;
mod audio;
mod booter;
mod catalogue;
mod demo;
mod entry;
mod file;
mod fm_banks;
mod game;
mod infocom;
mod loose;
mod module_banks;
mod names;
mod open;
mod options;
mod presets;
mod roms;
mod sci;
mod sci_volumes;
mod settings_folder;
mod soundfont;
mod tree;
mod zip_member;
mod zip_stream;

pub use entry::Entry;
pub use game::Game;
#[cfg(any(test, feature = "internals"))]
pub use open::exercise;
pub use options::OpenOptions;
pub use settings_folder::{config_folder, lock_settings};
#[cfg(any(test, feature = "internals"))]
pub use soundfont::soundfont_of;
