//! Writing the clip out from the editor.

use crate::state::ExportKind;
use std::path::{Path, PathBuf};

use halfdome_core::Job;

use crate::parameters::Parameters;
use crate::state::Export;

const TEMPO_OF_NO_BEAT: f64 = 120.0;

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
    /// What is to be written, and where.
    pub fn prepare(&self, parameters: &Parameters) -> Result<(Job, PathBuf), String> {
        let state = &parameters.state;
        let session = state.session.current();
        let clip = session.rack.clip.as_ref().ok_or("There is no clip to export.")?;
        let mut job = Job::new(session.rack.clone(), parameters.settings());
        job.rack.pads.clear();
        job.rate_hz = state.session.rate_hz().unwrap_or(job.rate_hz);
        job.bits = 24;
        job.game.clone_from(&session.game);
        job.grid = state.fit.grid();
        // Where the window shows no beat, the file has none either.
        job.beats_per_minute = Some(TEMPO_OF_NO_BEAT);
        job.region = state.fit.region();
        job.speed = state.fit.speed.load();
        // Of a file that is dropped on one track, Ardour keeps one track.
        job.is_for_a_track = self.is_dragged;

        let mut name = format!("{} {}", clip.name(), job.settings.device);
        if let Some(only) = self.part {
            name += &format!(" part {}", only + 1);
            for (index, part) in job.settings.parts.iter_mut().enumerate() {
                part.mute = index != only;
                part.solo = false;
            }
        }
        let suffix = match self.kind {
            ExportKind::Midi => ".mid",
            ExportKind::Wav => ".wav",
            ExportKind::Stems => " stems",
        };
        Ok((job, fresh_path(&self.folder, &name, suffix)))
    }

    /// `progress` abandons it by returning false.
    pub fn write(
        &self,
        job: &Job,
        path: &Path,
        progress: impl FnMut(f64) -> bool,
    ) -> Result<(), String> {
        let written = match self.kind {
            ExportKind::Midi => job.export(path),
            ExportKind::Wav => job.render(path, progress).map(drop),
            ExportKind::Stems => job.render_stems(path, "wav", progress).map(drop),
        };
        written.map_err(|cause| cause.to_string())
    }

    fn remark(&self, parameters: &Parameters) -> &'static str {
        let has_no_beat = self.kind == ExportKind::Midi && parameters.state.fit.beat().is_none();
        if has_no_beat { ". It has no steady beat, so its notes are off the grid" } else { "" }
    }

    /// Another program has taken the file. Returns what to tell the user.
    pub fn hand_over(&self, parameters: &Parameters, path: &Path) -> String {
        let remark = self.remark(parameters);
        if self.part.is_some() || !parameters.clip_follows_host.value() {
            return format!("Dropped {}{remark}", path.display());
        }
        parameters.state.fit.is_handed_over.store(true);
        format!(
            "Dropped {}{remark}. Follow host is now off, so that it is not heard twice.",
            path.display()
        )
    }

    pub fn run(self, parameters: &Parameters) -> Result<(), String> {
        let state = &parameters.state;
        let (job, path) = self.prepare(parameters)?;
        self.write(&job, &path, |share| state.progress("Exporting", share as f32))?;
        state.notices.tell(format!("Exported to {}{}", path.display(), self.remark(parameters)));
        Ok(())
    }
}
