//! A bank as one of a game's patches.

use super::{FileKind, Report, Written};
use crate::error::{Result, error};
use crate::export::Job;
use crate::format::bank::adlib::{self, PROGRAMS_IN_HALF};
use crate::format::bank::annex;
use crate::format::fm::listed;
use crate::format::sci::PATCH;
use crate::model::bank::Instruments;
use crate::model::bank::fm::FmBank;
use crate::model::{Bank, BankKind, Device, Generation};

/// The devices whose bank can become the file, its own first; and for samples, their layout.
fn source_of(kind: FileKind) -> Result<(&'static [Device], Option<BankKind>)> {
    use Device::*;
    let (FileKind::Sci0Patch(number) | FileKind::Sci1Patch(number)) = kind else {
        return Ok((&[Amiga, Mac, Iigs], Some(BankKind::AmigaSci0)));
    };
    Ok(match number {
        1 => (&[Mt32], None),
        2 => (&[Fb01], None),
        3 => (&[AdLib], None),
        4 if kind == FileKind::Sci0Patch(4) => (&[Gm, Casio], None),
        4 => (&[Gm], None),
        5 => (&[Amiga, Mac, Iigs], Some(BankKind::AmigaSci1Ega)),
        7 => (&[Mac, Amiga, Iigs], Some(BankKind::MacSci1)),
        9 => (&[Amiga, Mac, Iigs], Some(BankKind::AmigaSci1)),
        101 => (&[Tandy, Cms], None),
        200 => (&[Mac, Amiga, Iigs], Some(BankKind::MacSci0)),
        _ => {
            return Err(error!(
                Unsupported,
                "patches 1 to 5, 7, 9, 101 and 200 can be written, but not {number}"
            ));
        }
    })
}

/// The first that the user has loaded or edited, or else the built-in one.
pub fn chosen(job: &Job, devices: &[Device]) -> Result<Bank> {
    let banks = || devices.iter().filter_map(|&device| job.rack.bank(device));
    let own = banks().find(|bank| !bank.is_built_in() || bank.original.is_some());
    own.or_else(|| banks().next()).ok_or_else(|| error!(Missing, "there is no {} bank", devices[0]))
}

/// Moves what it can of each note offset into the multipliers.
fn fold_key_shifts(bank: &mut FmBank, losses: &mut Vec<String>) {
    let mut shifted = Vec::new();
    for (program, patch) in (0..).zip(&mut bank.programs) {
        *patch = patch.folded();
        if patch.key_shift != 0 {
            shifted.push(program);
        }
    }
    losses.extend(listed("program", &shifted).map(|which| {
        format!("a game's bank has no note offsets, so the pitch changes in {which}")
    }));
    if bank.depths != 0 {
        losses.push("a game's driver has no deep tremolo or vibrato".into());
    }
}

/// For a bank that no game had. Only SCI1.1 reads more than 96 programs.
fn adlib_patch(
    job: &Job,
    kind: FileKind,
    bank: &Bank,
    fm: &FmBank,
    losses: &mut Vec<String>,
) -> Vec<u8> {
    let mut fm = fm.clone();
    let usual = if kind == FileKind::Sci1Patch(3) { Generation::Sci11 } else { Generation::Sci0 };
    if job.settings.generation.unwrap_or(usual) != Generation::Sci11 {
        let most = 2 * PROGRAMS_IN_HALF;
        let programs = bank.programs.iter().map(|&(program, _)| program);
        let beyond: Vec<u8> = programs.filter(|&program| usize::from(program) >= most).collect();
        losses
            .extend(listed("program", &beyond).map(|which| {
                format!("before SCI1.1 a bank has no drums, and no room for {which}")
            }));
        fm.programs.truncate(most);
        fm.drums.clear();
    }
    fold_key_shifts(&mut fm, losses);
    adlib::write(&fm)
}

fn note_conversion(bank: &Bank, kind: BankKind, losses: &mut Vec<String>) {
    if bank.has_drums() {
        losses.push("a game's bank has no kit for channel 10, so the drums are left out".into());
    }
    if bank.kind != kind {
        losses.push(format!(
            "it becomes {}: samples and envelopes are fitted to that driver",
            kind.description()
        ));
    }
}

pub fn write(job: &Job, kind: FileKind) -> Result<Written> {
    let (devices, layout) = source_of(kind)?;
    let bank = chosen(job, devices)?;
    let is_a_games = !bank.is_built_in() && annex::split(&bank.source).1.is_empty();
    let mut losses = Vec::new();
    let body = match (&bank.instruments, layout) {
        (_, Some(layout)) => {
            note_conversion(&bank, layout, &mut losses);
            bank.bytes_as(layout)?
        }
        _ if bank.kind == BankKind::Mt32Driver => {
            return Err(error!(
                Unsupported,
                "{} is part of a driver, not a patch; export a .syx", bank.id
            ));
        }
        _ if bank.kind == BankKind::Mt32SysEx => {
            return Err(error!(
                Unsupported,
                "{} is SysEx, which cannot be made into a patch", bank.id
            ));
        }
        (Instruments::Fm(fm), _) if !is_a_games => adlib_patch(job, kind, &bank, fm, &mut losses),
        (Instruments::Fb01(own), _) if !is_a_games => {
            let beyond: Vec<u8> = bank
                .programs
                .iter()
                .map(|entry| entry.0)
                .filter(|&program| program >= 96)
                .collect();
            losses.extend(
                listed("program", &beyond).map(|which| format!("an FB-01 has no room for {which}")),
            );
            losses.extend(
                (!own.drums.is_empty())
                    .then(|| "an FB-01 has no kit, so the drums are left out".into()),
            );
            bank.own_bytes()?
        }
        _ => bank.own_bytes()?,
    };
    let header: &[u8] = if kind == FileKind::AmigaBank { &[] } else { &[0x80 | PATCH, 0] };
    Ok(([header, &body].concat(), Report { losses, devices: Vec::new(), bank: Some(bank) }))
}
