//! Editing banks, and keeping edits from being lost.

use std::path::{Path, PathBuf};

use halfdome_core::{Bank, Device, Edit, EditCommand, Rack, Subject, Waveform};

use super::parts::{layer_of, mark_changed};
use crate::state::{BankChange, InstanceState, Session, Target};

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

/// Makes it the device's bank, in the place of the one that the device had.
fn put_bank(rack: &mut Rack, device: Device, bank: Bank) {
    let serves = |other: &&mut Bank| other.devices().contains(&device);
    match rack.map.iter_mut().chain(&mut rack.banks).find(serves) {
        Some(old) => *old = bank,
        None => rack.banks.push(bank),
    }
}

/// A whole instrument takes its sample's name.
fn with_sample(
    bank: &Bank,
    (subject, command): (Subject, EditCommand),
    path: &Path,
    state: &InstanceState,
) -> Result<Bank, String> {
    let loaded = edited(bank, subject, &Edit::Sample(command, read_sample(path)?), state)?;
    if command != EditCommand::LoadSample {
        return Ok(loaded);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    edited(&loaded, subject, &Edit::Name(name), state)
}

impl BankChange {
    pub fn apply(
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
        let new = match self {
            Self::Edit(subject, edit) => edited(&bank, subject, &edit, state)?,
            Self::LoadSample(subject, command, path) => {
                with_sample(&bank, (subject, command), &path, state)?
            }
            Self::Paste(subject) => edited(&bank, subject, &copied(state)?, state)?,
            Self::Revert(Some(subject)) => {
                edited(&bank, subject, &Edit::Paste(original, subject), state)?
            }
            Self::Revert(None) => original,
            Self::Compare(is_on) => {
                session.is_comparing = is_on;
                return Ok(());
            }
        };
        match target {
            Target::Shared(device) => put_bank(&mut session.rack, device, new),
            Target::Layer { part, index } => {
                let preset = &mut session.rack.presets[part];
                let instrument = &mut layer_of(preset, index)?.instrument;
                let renamed = new.label(0).filter(|label| Some(label) != bank.label(0).as_ref());
                if let Some(label) = renamed {
                    instrument.name = label.name;
                }
                instrument.bank = Some(new);
                mark_changed(preset);
            }
        }
        Ok(())
    }
}

/// Says so if a load has pushed out an edited bank.
pub fn tell_of_displaced(before: &Rack, session: &Session, state: &InstanceState) {
    for bank in before.banks.iter().chain(&before.map).filter(|bank| bank.original().is_some()) {
        let mut loaded = session.rack.banks.iter().chain(&session.rack.map);
        if !loaded.any(|other| other.is_same_as(bank)) {
            let machine = bank.devices()[0].label();
            state
                .notices
                .tell(format!("That replaced your edited {machine} bank. Undo brings it back."));
        }
    }
}
