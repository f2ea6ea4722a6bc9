//! Opening and saving setups, and listing them with the presets.

use std::path::Path;

use super::export::fresh_path;
use crate::library;
use crate::parameters::Parameters;
use crate::setup::{EXTENSION, Setup};
use crate::state::InstanceState;

pub fn open(state: &InstanceState, path: &Path) -> Result<(), String> {
    let mut setup = Setup::read(path)?;
    if !setup.session["version"].is_u64() {
        return Err(format!(
            "{}: its banks and clip are damaged, so it was not loaded",
            path.display()
        ));
    }
    state.restore(setup.session.take());
    state.unreported_edit.note();
    state.library.lock().setup_to_set = Some(setup);
    Ok(())
}

/// The dialog does not ask before replacing a file, so none is replaced.
pub fn save(parameters: &Parameters, wanted: &Path) -> Result<(), String> {
    let name = wanted.file_stem().unwrap_or_default().to_string_lossy();
    let path = fresh_path(wanted.parent().unwrap_or(wanted), &name, &format!(".{EXTENSION}"));
    parameters.to_setup().write(&path)?;
    list(&parameters.state);
    parameters.state.notices.tell(format!("Saved {}", path.display()));
    Ok(())
}

pub fn list(state: &InstanceState) {
    let folder = state.library.lock().folder.clone();
    let setups = library::find_saved(&folder);
    let mut library = state.library.lock();
    library.saved = setups;
    library.revision += 1;
}
