//! Writing the clip out from the editor.

use std::path::{Path, PathBuf};

use halfdome_core::Job;

use crate::parameters::Parameters;
use crate::state::Export;

/// A path in `folder` that nothing has yet. A name from a game cannot lead outside the folder.
pub fn fresh_path(folder: &Path, name: &str, suffix: &str) -> PathBuf {
    let safe: String = name
        .chars()
        .take(80)
        .map(|c| if c.is_alphanumeric() || " -_()".contains(c) { c } else { '_' })
        .collect();
    let numbered = (2..10_000).map(|copy| format!(" ({copy})"));
    let mut paths = [String::new()]
        .into_iter()
        .chain(numbered)
        .map(|copy| folder.join(format!("{safe}{copy}{suffix}")));
    paths.find(|path| !path.exists()).unwrap_or_else(|| folder.join(safe.clone() + suffix))
}

impl Export {
    pub fn run(self, parameters: &Parameters) -> Result<(), String> {
        let state = &parameters.state;
        let mut job = Job::new(state.session.current().rack.clone(), parameters.settings());
        job.rate_hz = state.session.rate_hz().unwrap_or(job.rate_hz);
        job.bits = 24;
        let name = format!(
            "{} {}",
            job.rack.clip.as_ref().ok_or("There is no clip to export.")?.name(),
            job.settings.device
        );
        let report = |share: f64| state.progress("Exporting", share as f32);
        let path = match &self {
            Self::Midi(folder) => fresh_path(folder, &name, ".mid"),
            Self::Wav(folder) => fresh_path(folder, &name, ".wav"),
            Self::Stems(folder) => fresh_path(folder, &name, " stems"),
        };
        let written = match self {
            Self::Midi(_) => job.export(&path),
            Self::Wav(_) => job.render(&path, report).map(drop),
            Self::Stems(_) => job.render_stems(&path, "wav", report).map(drop),
        };
        written.map_err(|cause| cause.to_string())?;
        state.notices.tell(format!("Exported to {}", path.display()));
        Ok(())
    }
}
