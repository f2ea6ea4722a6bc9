//! Opening, saving and listing presets.

use std::path::Path;

use super::export::fresh_path;
use crate::library;
use crate::parameters::Parameters;
use crate::preset::{EXTENSION, Preset};
use crate::state::InstanceState;

pub fn open(state: &InstanceState, path: &Path) -> Result<(), String> {
    let mut preset = Preset::read(path)?;
    if !preset.session["version"].is_u64() {
        return Err(format!(
            "{}: its banks and clip are damaged, so it was not loaded",
            path.display()
        ));
    }
    state.restore(preset.session.take());
    state.unreported_edit.note();
    state.library.lock().preset_to_set = Some(preset);
    Ok(())
}

/// The dialog does not ask before replacing a file, so none is replaced.
pub fn save(parameters: &Parameters, wanted: &Path) -> Result<(), String> {
    let name = wanted.file_stem().unwrap_or_default().to_string_lossy();
    let path = fresh_path(wanted.parent().unwrap_or(wanted), &name, &format!(".{EXTENSION}"));
    parameters.to_preset().write(&path)?;
    list(&parameters.state);
    parameters.state.notices.tell(format!("Saved {}", path.display()));
    Ok(())
}

pub fn list(state: &InstanceState) {
    let folder = state.library.lock().folder.clone();
    let presets = library::find_presets(&folder);
    let mut library = state.library.lock();
    library.presets = presets;
    library.revision += 1;
}
