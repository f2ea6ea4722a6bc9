//! What can be changed in SCI0's banks for the Amiga and the Macintosh.

use zerocopy::big_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Command, Group, Look, Recorded, Sheet, Subject};
use super::{looping, sci0_zones};
use crate::error::Result;
use crate::format::bank::sci0_samples::{
    AmigaInstrument, EnvelopeRecord, FOLLOWS_NOTE, LOOPS, MacHeader, MacInstrument,
};
use crate::format::bank::sci0_writer::{Entry, amiga_spans};
use crate::format::{Bytes, put, text_field};
use crate::model::bank::zone::Zone;
use crate::model::bank::{BankKind, Instruments};
use crate::model::{Bank, Coding};

pub struct Sci0;

fn program_of(subject: Subject) -> Result<u8> {
    subject.program.map(|program| program % 128).ok_or_else(|| cannot("has no kit"))
}

/// Where a program's instrument is, if it has one of its own.
fn offset_of(draft: &Draft, program: u8) -> Result<Option<usize>> {
    if draft.kind == BankKind::MacSci0 {
        let offset = draft.data.record::<MacHeader>(0)?.offsets[usize::from(program)].get();
        return Ok((offset != 0).then_some(offset as usize));
    }
    let own =
        amiga_spans(&draft.data)?.into_iter().rfind(|(number, _)| *number == u16::from(program));
    Ok(own.map(|(_, span)| span.start))
}

fn envelope_groups<R>(record: &mut Located<R>, of: fn(&mut R) -> &mut EnvelopeRecord) -> Vec<Group>
where
    R: FromBytes + IntoBytes + Immutable + 'static,
{
    let group = |(phase, title): (usize, &str)| {
        let mut fields = vec![
            record
                .number("Ticks a step", 0..=60, move |record| &mut of(record).period_ticks[phase]),
            record.number("Fall a step", -63..=64, move |record| &mut of(record).amounts[phase]),
        ];
        // The last always falls to nothing.
        if phase < 3 {
            fields.push(
                record.number("To level", 0..=64, move |record| &mut of(record).targets[phase]),
            );
        }
        Group::new(title, Look::List, fields)
    };
    ["Attack", "Decay", "Release", "End"].into_iter().enumerate().map(group).collect()
}

/// Moves the loop, and keeps the three lengths adding up to the samples that there are.
fn set_amiga_loop(record: &mut AmigaInstrument, start_words: i32, end_words: i32) {
    let total_words = record.sample_bytes().unwrap_or(0) as i32 / 2;
    record.lead_words = (start_words as i16).into();
    record.loop_start_bytes = (2 * start_words as u32).into();
    record.loop_words = ((end_words - start_words) as i16).into();
    record.tail_start_bytes = (2 * end_words as u32).into();
    record.tail_words = ((total_words - end_words) as i16).into();
}

fn amiga_groups(mut record: Located<AmigaInstrument>, bytes: &[u8]) -> Vec<Group> {
    let words = (record.record.sample_bytes().unwrap_or(0) / 2).min(i16::MAX as usize) as i32;
    let start = (record.record.loop_start_bytes.get() / 2).min(words as u32) as i32;
    let end = (start + i32::from(record.record.loop_words.get())).clamp(start, words);
    let wave = [
        record.number("Transpose", -60..=72, |record| &mut record.transpose_semitones),
        record.bits("Follows key", FOLLOWS_NOTE.into(), |record| &mut record.mode),
        record.bits("Loops", LOOPS.into(), |record| &mut record.mode),
        record.custom("Loop from", 0..=words, start, move |record, start| {
            set_amiga_loop(record, start, end.max(start))
        }),
        record.custom("Loop to", 0..=words, end, move |record, end| {
            let start = (record.loop_start_bytes.get() / 2).min(end as u32);
            set_amiga_loop(record, start as i32, end)
        }),
    ];
    let levels = looping::levels(bytes, 2 * words as usize, Coding::Signed);
    let recorded = Recorded { levels, frames_per_step: 2, is_end_inclusive: false };
    let mut groups = vec![Group::new("Wave", Look::Sample(recorded), wave)];
    groups.extend(envelope_groups(&mut record, |record| &mut record.envelope));
    groups
}

fn mac_groups(mut record: Located<MacInstrument>, bytes: &[u8]) -> Vec<Group> {
    let MacInstrument { loop_start, loop_end, sample_end, .. } = record.record;
    let [start, end, last] =
        [loop_start, loop_end, sample_end].map(|offset: U32| offset.get().min(1 << 24) as i32);
    let wave = [
        record.number("Transpose", -60..=72, |record| &mut record.transpose_semitones),
        record.bits("Follows key", FOLLOWS_NOTE.into(), |record| &mut record.mode),
        record.bits("Loops", LOOPS.into(), |record| &mut record.mode),
        record.custom("Loop from", 0..=last.max(end), start, |record, start| {
            record.loop_start = (start as u32).into();
            record.loop_end = record.loop_end.max(record.loop_start);
        }),
        record.custom("Loop to", 0..=last.max(end), end, |record, end| {
            record.loop_end = (end as u32).into();
            record.loop_start = record.loop_start.min(record.loop_end);
        }),
    ];
    let levels = looping::levels(bytes, last.max(end) as usize, Coding::Unsigned);
    let recorded = Recorded { levels, frames_per_step: 1, is_end_inclusive: false };
    let mut groups = vec![Group::new("Wave", Look::Sample(recorded), wave)];
    groups.extend(envelope_groups(&mut record, |record| &mut record.envelope));
    groups
}

/// The program keeps its name.
fn put_entry(draft: &mut Draft, entry: Entry) -> Result<()> {
    let named = Bank::parse("", "", draft.kind, &draft.data, None)
        .ok()
        .and_then(|bank| bank.label(entry.program));
    let entry = Entry { name: named.as_ref().map_or("", |label| &label.name), ..entry };
    if draft.kind == BankKind::MacSci0 {
        entry.put_for_mac(&mut draft.data)
    } else {
        entry.put_for_amiga(&mut draft.data)
    }
}

impl Layout for Sci0 {
    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let groups = match offset_of(draft, program_of(subject)?)? {
            None => Vec::new(),
            Some(at) if draft.kind == BankKind::MacSci0 => mac_groups(
                Located::read(&draft.data, at)?,
                draft.data.rest(at + size_of::<MacInstrument>())?,
            ),
            Some(at) => amiga_groups(
                Located::read(&draft.data, at)?,
                draft.data.rest(at + size_of::<AmigaInstrument>())?,
            ),
        };
        let mut commands = vec![Command::LoadSample];
        commands.extend((!groups.is_empty()).then_some(Command::FindLoop));
        Ok(Sheet { groups, commands })
    }

    fn rename(&self, draft: &mut Draft, program: u8, name: &str) -> Result<()> {
        let Some(at) = offset_of(draft, program)? else { return Ok(()) };
        let within = match draft.kind {
            BankKind::MacSci0 => std::mem::offset_of!(MacInstrument, name),
            _ => std::mem::offset_of!(AmigaInstrument, name),
        };
        put(&mut draft.data, at + within, &text_field::<30>(name));
        Ok(())
    }

    fn set_zones(&self, draft: &mut Draft, subject: Subject, zones: &[Zone]) -> Result<bool> {
        let Some(zone) = Zone::middle(zones) else { return Ok(false) };
        let (instrument, fitted) = sci0_zones::instrument(zone, draft.kind);
        put_entry(
            draft,
            Entry {
                program: program_of(subject)?,
                name: "",
                instrument: &instrument,
                memory: &fitted.levels,
            },
        )?;
        Ok(fitted.is_cut_short)
    }

    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let Instruments::Sci0Samples(source) = &from.instruments else { return Ok(false) };
        let Some(instrument) =
            source.program(program_of(copied)?).filter(|_| from.kind == draft.kind)
        else {
            return Ok(false);
        };
        put_entry(
            draft,
            Entry { program: program_of(subject)?, name: "", instrument, memory: &source.memory },
        )?;
        Ok(true)
    }
}
