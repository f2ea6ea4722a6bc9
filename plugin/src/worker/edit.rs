//! Editing banks, and keeping edits from being lost.

use std::path::{Path, PathBuf};

use halfdome_core::{Bank, Edit, Rack, Subject, Waveform};

use super::parts::layer_of;
use crate::state::{BankChange, InstanceState, Session, Target, put_bank};

/// Minutes of sound, where a bank has room for seconds.
const MOST_SAMPLE_BYTES: u64 = 256 << 20;

/// It is a file, so that instances in other processes have it too.
fn clipboard(state: &InstanceState) -> PathBuf {
    state.library.lock().folder.join("clipboard.json")
}

pub fn copy(state: &InstanceState, bank: &Bank, subject: Subject) -> Result<(), String> {
    let json = serde_json::to_vec(&(bank, subject)).map_err(|cause| cause.to_string())?;
    let overwrite = true;
    halfdome_core::write_whole(&clipboard(state), &json, overwrite)
        .map_err(|cause| cause.to_string())?;
    state.notices.tell("Copied. Paste it into any program, bank or instance.");
    Ok(())
}

fn copied(state: &InstanceState) -> Result<Edit, String> {
    let path = clipboard(state);
    let json = std::fs::read(&path).map_err(|_| "Nothing has been copied yet.")?;
    let (bank, subject) = serde_json::from_slice(&json)
        .map_err(|cause| format!("{}: {cause}; copy it again", path.display()))?;
    Ok(Edit::Paste(bank, subject))
}

fn read_sample(path: &Path) -> Result<Waveform, String> {
    let failed = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let metadata = std::fs::metadata(path).map_err(|cause| failed(&cause))?;
    if !metadata.is_file() || metadata.len() > MOST_SAMPLE_BYTES {
        return Err(failed(&"it is not a WAV or FLAC file of a size that can be loaded"));
    }
    let bytes = std::fs::read(path).map_err(|cause| failed(&cause))?;
    Waveform::parse(&bytes).map_err(|cause| failed(&cause))
}

fn edited(
    bank: &Bank,
    subject: Subject,
    edit: &Edit,
    state: &InstanceState,
) -> Result<Bank, String> {
    let edited = bank.edited(subject, edit).map_err(|cause| cause.to_string())?;
    if edited.is_cut_short {
        state.notices.tell("There is room for only the start of that sample.");
    }
    Ok(edited.bank)
}

impl BankChange {
    pub fn apply(
        self,
        target: Target,
        session: &mut Session,
        state: &InstanceState,
    ) -> Result<(), String> {
        match self {
            Self::Compare(is_on) => session.is_comparing = is_on,
            Self::Undo => session.history.undo(&mut session.rack),
            Self::Redo => session.history.redo(&mut session.rack),
            edit => return edit.edit(target, session, state),
        }
        Ok(())
    }

    fn edit(
        self,
        target: Target,
        session: &mut Session,
        state: &InstanceState,
    ) -> Result<(), String> {
        let bank = match target {
            Target::Shared(device) => session.rack.bank(device),
            Target::Layer { part, index } => {
                layer_of(&mut session.rack.presets[part], index)?.instrument.bank.clone()
            }
        };
        let bank = bank.ok_or("This device has no bank.")?;
        let original = bank.original().unwrap_or(&bank).clone();
        let mut gesture = None;
        let new = match self {
            Self::Edit(subject, edit, part_of) => {
                gesture = part_of;
                edited(&bank, subject, &edit, state)?
            }
            Self::LoadSample(subject, command, path) => {
                edited(&bank, subject, &Edit::Sample(command, read_sample(&path)?), state)?
            }
            Self::Paste(subject) => edited(&bank, subject, &copied(state)?, state)?,
            Self::Revert(Some(subject)) => {
                edited(&bank, subject, &Edit::Paste(original, subject), state)?
            }
            Self::Revert(None) => original,
            Self::Compare(_) | Self::Undo | Self::Redo => return Ok(()),
        };
        match target {
            Target::Shared(device) => {
                session.history.record(device, bank, gesture);
                put_bank(&mut session.rack, device, new);
            }
            Target::Layer { part, index } => {
                session.history.record_preset(part, session.rack.presets[part].clone(), gesture);
                let instrument = &mut layer_of(&mut session.rack.presets[part], index)?.instrument;
                if let Some(label) =
                    new.label(0).filter(|label| Some(label) != bank.label(0).as_ref())
                {
                    instrument.name = label.name;
                }
                instrument.bank = Some(new);
            }
        }
        Ok(())
    }
}

/// An edited bank that a load has pushed out becomes a step that can be undone.
pub fn keep_displaced(before: &Rack, session: &mut Session, state: &InstanceState) {
    for bank in before.banks.iter().chain(&before.map).filter(|bank| bank.original().is_some()) {
        let mut loaded = session.rack.banks.iter().chain(&session.rack.map);
        if !loaded.any(|other| other.is_same_as(bank)) {
            session.history.record(bank.devices()[0], bank.clone(), None);
            state.notices.tell(format!(
                "That replaced your edited {} bank. Undo, under Instrument and Edit, brings it back.",
                bank.devices()[0].label()
            ));
        }
    }
}
