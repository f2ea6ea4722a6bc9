//! A clip into a file: rendered to audio, or converted without synthesis.

mod audio_file;
mod destination;
mod flac;
mod game;
mod job;
mod log;
mod loudness;
mod midi;
mod offline;
mod player;
mod region;
mod render;
mod spec;
mod tags;
mod tempo_map;
mod vgm;

use std::path::{Path, PathBuf};

use audio_file::AudioFile;
use render::Target;
use spec::Spec;
use tags::Tags;

use destination::extension;
pub use destination::{exit_leaving_nothing, write_whole};
pub use game::{FileKind, Report};
pub use job::{Job, Rendered};
pub use loudness::{Loudness, ReplayGain};
pub use player::Player;
pub use tags::Credits;

use crate::error::{Result, error};

impl Job {
    /// Writes a stereo `.wav` or `.flac`. `progress` is told the share that is done, and abandons
    /// the job by returning false.
    pub fn render(&self, path: &Path, progress: impl FnMut(f64) -> bool) -> Result<Rendered> {
        render::run(self, &[Target { part: None, path: path.to_owned() }], progress)
    }

    /// Writes a file for each part that has notes, named `part-NN` with `extension`, into a folder.
    pub fn render_stems(
        &self,
        folder: &Path,
        extension: &str,
        progress: impl FnMut(f64) -> bool,
    ) -> Result<Vec<PathBuf>> {
        let mut parts = self.rack.arrangement(&self.settings)?.parts();
        parts.retain(|&part| self.settings.is_heard(part.into()));
        let target = |&part: &u8| Target {
            part: Some(part.into()),
            path: folder.join(format!("part-{:02}.{extension}", part + 1)),
        };
        let targets: Vec<_> = parts.iter().map(target).collect();
        if self.settings.device.info().is_mt32() && self.rack.roms.is_some() {
            render::run_in_turn(self, &targets, progress)?;
        } else {
            render::run(self, &targets, progress)?;
        }
        Ok(targets.into_iter().map(|target| target.path).collect())
    }

    /// Converts by the path's extension: `.mid`, `.vgm`, `.log`, `.syx` for the bank alone, or for
    /// a recording `.wav` or `.flac` at its own rate.
    ///
    /// The names that games use give their sounds (`sound.012`, `12.snd`, `12.ags`) and banks
    /// (`patch.003`, `3.pat`, `bank.001`). A bank can also be `.sbi`, `.ibk`, `.wopl` or `.sfz`.
    pub fn export(&self, path: &Path) -> Result<()> {
        if let Some(kind) = FileKind::of(path) {
            return game::write(self, kind, path);
        }
        let bytes = match extension(path).as_str() {
            "mid" | "midi" => midi::file(self)?,
            "syx" => midi::upload(self)?,
            "vgm" => vgm::file(self)?,
            "log" => log::file(self)?,
            "wav" | "flac" => return self.export_recording(path),
            _ => {
                return Err(error!(
                    Unsupported,
                    "{}: an export must end in .mid, .syx, .vgm, .log, .wav or .flac, or be named as a game's file or a bank",
                    path.display()
                ));
            }
        };
        write_whole(path, &bytes, self.overwrite)
    }

    fn export_recording(&self, path: &Path) -> Result<()> {
        let clip = self.rack.clip.as_ref().ok_or_else(|| error!(Missing, "no clip is loaded"))?;
        let sample = clip.sample().ok_or_else(|| {
            error!(
                Unsupported,
                "{} is music, not a recording; render it, or export a .mid", clip.name
            )
        })?;
        let spec = Spec { rate_hz: sample.rate_hz, channels: sample.channels, bits: sample.bits };
        let frames = (sample.data.len() / usize::from(sample.channels)) as u64;
        let repeat = (sample.repeats == 0 && frames > 0).then_some(0..frames);
        let tags = Tags { repeat, device: String::new(), ..self.tags() };
        let mut file = AudioFile::new(path, spec, &tags, self.overwrite)?;
        for block in sample.data.chunks(4096) {
            let levels: Vec<_> =
                block.iter().map(|&level| i32::from(level) >> (16 - sample.bits)).collect();
            file.write(&levels)?;
        }
        file.finish()?.commit()
    }
}
