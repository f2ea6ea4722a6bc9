//! What can be changed in a bank for the Apple IIgs. New waves go into the DOC's second 64 KiB.

use std::sync::Arc;

use super::draft::Draft;
use super::fields::Located;
use super::iigs_zones;
use super::layout::{Layout, cannot};
use super::sheet::{Command, Group, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::agi::iigs_instrument::{self, Header, WaveRecord};
use crate::format::bank::iigs::{Annex, write};
use crate::model::Bank;
use crate::model::bank::iigs::{
    BANK_BYTES, IigsBank, IigsDrum, IigsInstrument, SECOND_BANK, WaveEntry,
};
use crate::model::bank::zone::Zone;
use crate::model::bank::{Instruments, ROOT_KEY};

const CYCLE_BYTES: usize = 256;
const MOST_INSTRUMENTS: usize = 255;

pub struct Iigs;

fn model(draft: &Draft) -> Result<IigsBank> {
    let Instruments::Iigs(bank) = draft.instruments()? else {
        return Err(cannot("is not for the IIgs"));
    };
    Ok(Arc::unwrap_or_clone(bank))
}

/// The subject's instrument, and the key that chooses among its waves.
fn index_of(bank: &IigsBank, subject: Subject) -> Result<(usize, u8)> {
    let drum = || {
        bank.drums
            .iter()
            .find(|drum| drum.key == subject.key)
            .ok_or_else(|| cannot("has no such drum"))
    };
    match subject.program {
        Some(program) => Ok((bank.programs[usize::from(program % 128)].into(), subject.key)),
        None => drum().map(|drum| (drum.instrument.into(), drum.played_key)),
    }
}

fn drum_of(bank: &mut IigsBank, subject: Subject) -> Option<&mut IigsDrum> {
    bank.drums.iter_mut().find(|drum| subject.program.is_none() && drum.key == subject.key)
}

/// Gives the subject the instrument that `make` returns. The old one's waves are free by then.
fn replace(
    draft: &mut Draft,
    subject: Subject,
    make: impl FnOnce(&mut IigsBank, IigsInstrument) -> Result<IigsInstrument>,
) -> Result<()> {
    let mut bank = model(draft)?;
    let (index, _) = index_of(&bank, subject)?;
    let old = std::mem::take(&mut bank.instruments[index]);
    bank.instruments[index] = make(&mut bank, old)?;
    draft.data = write(&bank);
    Ok(())
}

fn oscillator(title: &str, mut wave: Located<WaveRecord>) -> Group {
    let [fine, semitones] = wave.record.relative_pitch.get().to_le_bytes();
    let pitch = |fine: u8, semitones: u8| i16::from_le_bytes([fine, semitones]).into();
    let fields = [
        wave.custom("Semitones", -96..=96, (semitones as i8).into(), move |wave, semitones| {
            wave.relative_pitch = pitch(fine, semitones as u8)
        }),
        wave.custom("Tuning, 256ths", 0..=255, fine.into(), move |wave, fine| {
            wave.relative_pitch = pitch(fine as u8, semitones)
        }),
        wave.number("Below key", 1..=127, |wave| &mut wave.top_key).read_as(Reading::Key),
        wave.bits("Mode", 6, |wave| &mut wave.control)
            .read_as(Reading::Words(&["Loop", "One-shot", "Sync", "Swap"])),
        wave.bits("Starts halted", 1, |wave| &mut wave.control),
    ];
    Group::new(title, Look::List, fields)
}

fn envelope_groups(mut header: Located<Header>) -> [Group; 3] {
    let name = |index: usize| format!("Segment {}", index + 1);
    let targets: Vec<_> = (0..8)
        .map(|index| {
            header.number(name(index), 0..=127, move |header| &mut header.envelope[index].target)
        })
        .collect();
    // The useful steps span four decades, so the bars are logarithmic. 0 sustains.
    let speed = |index: usize| {
        let height = (4.0 * (f64::from(header.record.envelope[index].step.get()) + 1.0).log2())
            .round() as i32;
        header.custom(name(index), 0..=60, height, move |header, height| {
            header.envelope[index].step =
                (((f64::from(height) / 4.0).exp2() - 1.0).ceil() as u16).into();
        })
    };
    let speeds: Vec<_> = (0..8).map(speed).collect();
    let segments = Reading::Words(&["1", "2", "3", "4", "5", "6", "7", "8"]);
    let rest = [
        header.bits("Release from", 7, |header| &mut header.release_segment).read_as(segments),
        header.number("Vibrato depth", 0..=127, |header| &mut header.vibrato_depth),
        header.number("Vibrato speed", 0..=127, |header| &mut header.vibrato_speed),
    ];
    [
        Group::new("Envelope levels", Look::Bars, targets),
        Group::new("How fast it reaches each", Look::Bars, speeds),
        Group::new("Release and vibrato", Look::List, rest),
    ]
}

/// A zero byte would halt the oscillator.
fn cycle(draft: &Draft, wave: WaveEntry) -> Result<Option<Group>> {
    let Some(start) =
        wave.table().start.checked_sub(BANK_BYTES).filter(|_| wave.table().len() == CYCLE_BYTES)
    else {
        return Ok(None);
    };
    let at = draft.body().len() + std::mem::offset_of!(Annex, second_bank) + start;
    let mut table = Located::<[u8; CYCLE_BYTES]>::read(&draft.data, at)?;
    let bytes = (0..CYCLE_BYTES).map(|index| {
        table.number(format!("Byte {index}"), 1..=255, move |table| &mut table[index])
    });
    Ok(Some(Group::new("Cycle", Look::Bars, bytes)))
}

impl Layout for Iigs {
    fn make_own(&self, draft: &mut Draft, subject: Subject) -> Result<()> {
        let mut bank = model(draft)?;
        // A IIgs ignores the bit for the second bank, so a game may have left it set.
        if bank.ram[..BANK_BYTES] == bank.ram[BANK_BYTES..] {
            for wave in bank
                .instruments
                .iter_mut()
                .flat_map(|instrument| instrument.waves.iter_mut().flatten())
            {
                wave.size &= !SECOND_BANK;
            }
        }
        let (index, _) = index_of(&bank, subject)?;
        let users = bank.programs.iter().chain(bank.drums.iter().map(|drum| &drum.instrument));
        if users.filter(|&&user| usize::from(user) == index).count() > 1
            && bank.instruments.len() < MOST_INSTRUMENTS
        {
            let own = bank.instruments.len() as u8;
            bank.instruments.push(bank.instruments[index].clone());
            if let Some(program) = subject.program {
                bank.programs[usize::from(program % 128)] = own;
            }
            if let Some(drum) = drum_of(&mut bank, subject) {
                drum.instrument = own;
            }
        }
        draft.data = write(&bank);
        Ok(())
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let bank = model(draft)?;
        let (index, key) = index_of(&bank, subject)?;
        let instrument = &bank.instruments[index];
        let at: usize = bank.instruments[..index]
            .iter()
            .map(|earlier| iigs_instrument::write(earlier).len())
            .sum();

        let mut groups = Vec::from_iter(cycle(draft, instrument.waves_for(key)[0])?);
        groups.extend(envelope_groups(Located::read(&draft.data, at)?));
        let mut list_at = at + size_of::<Header>();
        for (title, waves) in ["Oscillator A", "Oscillator B"].into_iter().zip(&instrument.waves) {
            let chosen =
                waves.iter().position(|wave| key < wave.top_key).unwrap_or(waves.len() - 1);
            groups.push(oscillator(
                title,
                Located::read(&draft.data, list_at + chosen * size_of::<WaveRecord>())?,
            ));
            list_at += waves.len() * size_of::<WaveRecord>();
        }
        Ok(Sheet { groups, commands: vec![Command::LoadSample, Command::DrawCycle] })
    }

    /// The cycle starts as the wave that it had, if that was one, and otherwise as a sine.
    fn obey(&self, draft: &mut Draft, subject: Subject, _: Command) -> Result<()> {
        replace(draft, subject, |bank, old| {
            let table = old.waves_for(subject.key)[0].table();
            let sine = |index: usize| {
                (128.0 + 100.0 * (std::f64::consts::TAU * index as f64 / CYCLE_BYTES as f64).sin())
                    as u8
            };
            let bytes: Vec<u8> = if table.len() == CYCLE_BYTES {
                bank.ram[table].into()
            } else {
                (0..CYCLE_BYTES).map(sine).collect()
            };
            let rate_hz = CYCLE_BYTES as f64 * crate::model::message::key_hz(ROOT_KEY.into());
            let wave = iigs_zones::store(bank, &[], &bytes)?.pitched(rate_hz, ROOT_KEY.into());
            Ok(IigsInstrument { waves: iigs_zones::on_both_sides(wave), ..old })
        })
    }

    fn set_zones(&self, draft: &mut Draft, subject: Subject, zones: &[Zone]) -> Result<bool> {
        let Some(zone) = Zone::middle(zones) else { return Ok(false) };
        let mut is_cut_short = false;
        replace(draft, subject, |bank, _| {
            if let Some(drum) = drum_of(bank, subject) {
                drum.played_key = zone.waveform.root_key.clamp(0, 127) as u8;
            }
            iigs_zones::instrument(bank, zone, &mut is_cut_short)
        })?;
        Ok(is_cut_short)
    }

    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let Instruments::Iigs(source) = &from.instruments else { return Ok(false) };
        let (index, played_key) = index_of(source, copied)?;
        replace(draft, subject, |bank, _| {
            if let Some(drum) = drum_of(bank, subject) {
                drum.played_key = played_key;
            }
            let mut instrument = source.instruments[index].clone();
            let mut placed: Vec<WaveEntry> = Vec::new();
            for wave in instrument.waves.iter_mut().flatten() {
                let bytes = &source.ram[wave.table()];
                // The first bank never changes, and the second may be given to another instrument.
                if wave.size & SECOND_BANK != 0 || bank.ram[wave.table()] != *bytes {
                    let known =
                        placed.iter().copied().find(|other| bank.ram[other.table()] == *bytes);
                    let place =
                        known.map_or_else(|| iigs_zones::store(bank, &placed, bytes), Ok)?;
                    placed.push(place);
                    wave.page = place.page;
                    wave.size |= SECOND_BANK;
                }
            }
            Ok(instrument)
        })?;
        Ok(true)
    }
}
