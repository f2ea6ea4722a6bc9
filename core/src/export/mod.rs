//! A clip into a file: rendered to audio, or converted without synthesis.

mod audio_file;
mod destination;
mod flac;
mod midi;
mod render;
mod tempo;
mod vgm;

use std::path::{Path, PathBuf};

use audio_file::{AudioFile, Spec};

pub use destination::write_whole;

use crate::error::{Result, error};
use crate::model::Settings;
use crate::player::Rack;

/// A rack's clip, and how to write it out. Each file is written whole or not at all.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// The clip, and the banks to play it with.
    pub rack: Rack,
    /// The device and its options.
    pub settings: Settings,
    /// The rate of a rendering. The default is 44,100 Hz.
    pub rate_hz: u32,
    /// The depth of a rendering: 16, the default, or 24.
    pub bits: u8,
    /// How many times the sound is played; the passes after the first start at its loop point.
    pub passes: u32,
    /// A rendering fades out over its last so many seconds, instead of dying away.
    pub fade_seconds: f64,
    /// A rendering stops here at the latest.
    pub max_seconds: Option<f64>,
    /// The tempo of an exported MIDI file, in place of the estimate.
    pub beats_per_minute: Option<f64>,
    /// Replace files that exist.
    pub overwrite: bool,
}

/// What a rendering came to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The file's length.
    pub seconds: f64,
    /// True if nothing in it can be heard.
    pub is_silent: bool,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Job {
    /// A job that plays the clip once.
    pub fn new(rack: Rack, settings: Settings) -> Self {
        Self {
            rack,
            settings,
            rate_hz: 44_100,
            bits: 16,
            passes: 1,
            fade_seconds: 0.0,
            max_seconds: None,
            beats_per_minute: None,
            overwrite: false,
        }
    }

    /// Writes a stereo `.wav` or `.flac`. `progress` is told the share that is done, and abandons
    /// the job by returning false.
    pub fn render(&self, path: &Path, progress: impl FnMut(f64) -> bool) -> Result<Rendered> {
        render::run(self, &[(None, path.to_owned())], progress)
    }

    /// Writes a file for each part that has notes, named `part-NN` with `extension`, into a folder.
    pub fn render_stems(
        &self,
        folder: &Path,
        extension: &str,
        progress: impl FnMut(f64) -> bool,
    ) -> Result<Vec<PathBuf>> {
        let parts = self
            .rack
            .arrangement(&self.settings)?
            .parts()
            .into_iter()
            .filter(|&part| self.settings.is_heard(part.into()));
        let files: Vec<_> = parts
            .map(|part| {
                (Some(part.into()), folder.join(format!("part-{:02}.{extension}", part + 1)))
            })
            .collect();
        render::run(self, &files, progress)?;
        Ok(files.into_iter().map(|file| file.1).collect())
    }

    /// Converts by the path's extension: `.mid`, `.vgm`, `.syx` for the bank alone, or for a
    /// recording `.wav` or `.flac` at its own rate.
    pub fn export(&self, path: &Path) -> Result<()> {
        let bytes = match extension(path).as_str() {
            "mid" | "midi" => midi::file(self)?,
            "syx" => midi::upload(self)?,
            "vgm" => vgm::file(self)?,
            "wav" | "flac" => return self.export_recording(path),
            _ => {
                return Err(error!(
                    Unsupported,
                    "{}: an export must end in .mid, .syx, .vgm, .wav or .flac",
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
        let mut file = AudioFile::new(
            path,
            Spec { rate_hz: sample.rate_hz, channels: sample.channels, bits: sample.bits },
            self.overwrite,
        )?;
        for block in sample.data.chunks(4096) {
            file.write(
                &block
                    .iter()
                    .map(|&level| i32::from(level) >> (16 - sample.bits))
                    .collect::<Vec<_>>(),
            )?;
        }
        file.finish()?.commit()
    }
}
