//! Sounds and banks as the games keep them, and banks as other programs do.

mod agi;
mod banks;
mod cast;
mod fm_banks;
mod losses;
mod name;
mod piece;
mod played;
mod sci;
mod scribe;
mod sfz;
mod sounds;
#[cfg(test)]
mod tests;
mod tidy;
mod turn;

use std::path::Path;

pub use name::FileKind;

use super::{Job, write_whole};
use crate::error::{Result, error};
use crate::model::Bank;

/// What writing a game's file or a bank comes to.
#[derive(Default)]
#[non_exhaustive]
pub struct Report {
    /// Each thing that will not survive, in a sentence.
    pub losses: Vec<String>,
    /// For a sound, what each device plays.
    pub devices: Vec<String>,
    /// The bank that is written, if it is one.
    pub bank: Option<Bank>,
}

/// A file's bytes, and its report.
type Written = (Vec<u8>, Report);

fn make(job: &Job, kind: FileKind) -> Result<Written> {
    match kind {
        FileKind::Sci0Sound | FileKind::Sci1Sound | FileKind::AgiSound => sounds::write(job, kind),
        FileKind::Sci0Patch(_) | FileKind::Sci1Patch(_) | FileKind::AmigaBank => {
            banks::write(job, kind)
        }
        FileKind::Sbi | FileKind::Ibk | FileKind::Wopl => fm_banks::write(job, kind),
        FileKind::Sfz => {
            Ok((Vec::new(), Report { bank: Some(sfz::bank(job)?), ..Report::default() }))
        }
    }
}

pub fn write(job: &Job, kind: FileKind, path: &Path) -> Result<()> {
    if kind == FileKind::Sfz {
        return sfz::write(job, path);
    }
    let (bytes, _) = make(job, kind).map_err(|cause| cause.within(path.display()))?;
    write_whole(path, &bytes, job.overwrite)
}

impl Job {
    /// What [`Self::export`] would make of a game's file or a bank. Nothing is written.
    pub fn report(&self, path: &Path) -> Result<Report> {
        let kind = FileKind::of(path).ok_or_else(|| {
            error!(Unsupported, "{} is not named as a game's file or a bank", path.display())
        })?;
        let (_, report) = make(self, kind).map_err(|cause| cause.within(path.display()))?;
        Ok(report)
    }
}
