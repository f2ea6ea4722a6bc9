//! What can be changed in SCI1's banks for the Amiga and the Macintosh.

use zerocopy::big_endian::U32;

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Command, Group, Look, Reading, Recorded, Sheet, Subject};
use super::{looping, sci1_zones};
use crate::error::Result;
use crate::format::bank::sci1_samples::{
    InstrumentHeader, NO_MORE_RANGES, RangeRecord, WaveRecord, origin, title_bytes,
};
use crate::format::bank::sci1_writer::Writer;
use crate::format::{Bytes, put, text, text_field};
use crate::model::bank::sampled::{KeyRange, WaveMemory};
use crate::model::bank::zone::Zone;
use crate::model::bank::{BankKind, Instruments};
use crate::model::{Bank, Coding};

pub struct Sci1;

/// An instrument in a bank's bytes.
#[derive(Default)]
struct Found {
    /// `None` if the bank has none there.
    at: Option<usize>,
    name: String,
    ranges: Vec<RangeRecord>,
}

impl Found {
    fn of(draft: &Draft, subject: Subject) -> Result<Self> {
        let origin = origin(draft.kind);
        let offset = match subject.program {
            Some(program) => {
                draft.data.be32(origin + usize::from(program % 128) * size_of::<U32>())?
            }
            None => draft.annex().be32(0).map_err(|_| cannot("has no kit"))?,
        };
        if offset == 0 {
            return Ok(Self::default());
        }
        let at = origin + offset;
        let name = text(&draft.data.record::<InstrumentHeader>(at)?.name);
        let mut found = Self { at: Some(at), name, ranges: Vec::new() };
        while draft.data.be16(found.offset_of(found.ranges.len()))? != NO_MORE_RANGES {
            found.ranges.push(draft.data.record(found.offset_of(found.ranges.len()))?);
        }
        Ok(found)
    }

    fn offset_of(&self, range: usize) -> usize {
        self.at.unwrap_or(0) + size_of::<InstrumentHeader>() + range * size_of::<RangeRecord>()
    }

    fn range_of(&self, key: u8) -> Option<usize> {
        self.ranges.iter().position(|range| {
            (range.lowest_key.get()..=range.highest_key.get()).contains(&key.into())
        })
    }
}

/// Gives the subject a new list of ranges, which `make` writes the waves for.
fn rewrite(
    draft: &mut Draft,
    subject: Subject,
    make: impl FnOnce(&mut Writer, &mut Vec<RangeRecord>),
) -> Result<()> {
    let Found { name, mut ranges, .. } = Found::of(draft, subject)?;
    let kind = draft.kind;
    draft.rework(|body, annex| {
        let mut writer = Writer::new(body, kind);
        make(&mut writer, &mut ranges);
        let offset = writer.instrument(&name, &ranges);
        match subject.program {
            Some(program) => writer.assign(program % 128, offset),
            None => *annex = offset.to_be_bytes().into(),
        }
        Ok(())
    })
}

fn set_ranges(draft: &mut Draft, subject: Subject, new: &[KeyRange], memory: &[i8]) -> Result<()> {
    rewrite(draft, subject, |writer, ranges| {
        *ranges = new.iter().map(|range| writer.range(range, memory)).collect()
    })
}

fn groups(
    mut range: Located<RangeRecord>,
    mut wave: Located<WaveRecord>,
    levels: Vec<f32>,
) -> Vec<Group> {
    let last = i32::from(wave.record.end.get());
    let is_enveloped = range.record.one_shot == 0;
    let keys = [
        range.number("Lowest key", 0..=127, |range| &mut range.lowest_key).read_as(Reading::Key),
        range.number("Highest key", 0..=127, |range| &mut range.highest_key).read_as(Reading::Key),
        range.number("Fixed note", -1..=127, |range| &mut range.fixed_note).read_as(Reading::Key),
        range.number("Tuning, 16ths", -16..=16, |range| &mut range.tuning_sixteenths),
    ];
    let sample = [
        wave.number("Root key", 0..=127, |wave| &mut wave.native_note).read_as(Reading::Key),
        wave.number("Start", 0..=last, |wave| &mut wave.start),
        wave.number("Loop from", 0..=last, |wave| &mut wave.loop_start),
        wave.number("Loop to", 0..=last, |wave| &mut wave.loop_end)
            .read_as(Reading::Words(&["No loop"])),
        range
            .custom("One-shot", 0..=1, (!is_enveloped).into(), |range, is_on| {
                range.one_shot = (is_on as u16).into()
            })
            .read_as(Reading::Switch),
    ];
    let envelope = [
        range.number("Attack", 0..=31, |range| &mut range.attack_speed),
        range.number("Decay", 0..=31, |range| &mut range.decay_speed),
        range.number("Sustain", 0..=64, |range| &mut range.decay_target),
        range.number("Release", 0..=31, |range| &mut range.release_speed),
        range.number("Peak", 0..=64, |range| &mut range.attack_target),
    ];
    let recorded = Recorded { levels, frames_per_step: 1, is_end_inclusive: true };
    vec![
        Group::new("Wave", Look::Sample(recorded), sample),
        Group::new("Envelope", Look::Envelope, envelope),
        Group::new("Key range", Look::List, keys),
    ]
}

impl Layout for Sci1 {
    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let found = Found::of(draft, subject)?;
        let mut commands = vec![Command::LoadSample];
        let Some(index) = found.range_of(subject.key) else {
            return Ok(Sheet { groups: Vec::new(), commands });
        };
        if subject.program.is_some() {
            commands.extend((found.ranges.len() > 1).then_some(Command::LoadRange));
            commands.extend(
                (found.ranges[index].lowest_key.get() < subject.key.into())
                    .then_some(Command::SplitRange),
            );
        }
        let range = Located::<RangeRecord>::read(&draft.data, found.offset_of(index))?;
        let wave_at =
            origin(draft.kind) + range.record.wave_offset.get() as usize + title_bytes(draft.kind);
        let wave = Located::<WaveRecord>::read(&draft.data, wave_at)?;
        let bytes = draft.data.rest(wave_at + size_of::<WaveRecord>())?;
        let coding =
            if draft.kind == BankKind::MacSci1 { Coding::Unsigned } else { Coding::Signed };
        let levels = looping::levels(bytes, usize::from(wave.record.end.get()) + 1, coding);
        commands.push(Command::FindLoop);
        Ok(Sheet { groups: groups(range, wave, levels), commands })
    }

    fn obey(&self, draft: &mut Draft, subject: Subject, _: Command) -> Result<()> {
        let index = Found::of(draft, subject)?
            .range_of(subject.key)
            .ok_or_else(|| cannot("has no range on that key"))?;
        let key = i16::from(subject.key);
        rewrite(draft, subject, |_, ranges| {
            ranges.insert(index + 1, RangeRecord { lowest_key: key.into(), ..ranges[index] });
            ranges[index].highest_key = (key - 1).into();
        })
    }

    fn rename(&self, draft: &mut Draft, program: u8, name: &str) -> Result<()> {
        if let Some(at) = Found::of(draft, Subject { program: Some(program), key: 0 })?.at {
            let header = InstrumentHeader { name: text_field(name), ..draft.data.record(at)? };
            put(&mut draft.data, at, &header);
        }
        Ok(())
    }

    fn set_zones(&self, draft: &mut Draft, subject: Subject, zones: &[Zone]) -> Result<bool> {
        let mut maker = sci1_zones::Maker::new(draft.kind);
        let ranges: Vec<KeyRange> =
            zones.iter().flat_map(|zone| maker.ranges(zone)).take(128).collect();
        set_ranges(draft, subject, &ranges, &maker.memory.finish())?;
        Ok(maker.is_cut_short)
    }

    fn set_range(&self, draft: &mut Draft, subject: Subject, zone: &Zone) -> Result<bool> {
        let found = Found::of(draft, subject)?;
        let index = found.range_of(subject.key);
        let keys = index.map_or(subject.key..=subject.key, |index| {
            let range = &found.ranges[index];
            range.lowest_key.get().max(0) as u8..=range.highest_key.get().min(127) as u8
        });
        let mut maker = sci1_zones::Maker::new(draft.kind);
        let new = maker.ranges(&Zone { keys, ..zone.clone() });
        let memory = std::mem::replace(&mut maker.memory, WaveMemory::new()).finish();
        rewrite(draft, subject, |writer, ranges| {
            let old = index.map_or(0..0, |index| index..index + 1);
            ranges.splice(old, new.iter().map(|range| writer.range(range, &memory)));
        })?;
        Ok(maker.is_cut_short)
    }

    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let (Instruments::Sci1Samples(source), Some(_), Some(program)) =
            (&from.instruments, subject.program, copied.program)
        else {
            return Ok(false);
        };
        let Some(index) =
            source.programs[usize::from(program % 128)].filter(|_| from.kind == draft.kind)
        else {
            return Ok(false);
        };
        set_ranges(draft, subject, &source.instruments[index], &source.memory)?;
        Ok(true)
    }
}
