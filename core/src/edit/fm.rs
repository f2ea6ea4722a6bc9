//! What can be changed in an AdLib bank.

use super::draft::Draft;
use super::fields::Located;
use super::fm_units::in_units;
use super::layout::{Layout, cannot};
use super::sheet::{Field, Group, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::bank::adlib::{Annex, Record, offset_of_program, offsets_of_drum};
use crate::format::{Bytes, put};
use crate::model::modulation::{About, FmField, Operator, Scale, Target};
use crate::portrait::fm::resulting_wave;

pub struct AdLib;

fn byte_of(record: &mut Record, operator: Operator, field: FmField) -> &mut u8 {
    let own = &mut record.operators[operator as usize];
    match field {
        FmField::Attack => &mut own.attack_rate,
        FmField::Decay => &mut own.decay_rate,
        FmField::Sustain => &mut own.sustain_level,
        FmField::Release => &mut own.release_rate,
        FmField::Attenuation => &mut own.total_level,
        FmField::Multiplier => &mut own.multiplier,
        FmField::Wave => &mut record.waveforms[operator as usize],
        FmField::KeyLevel => &mut own.key_scale_level,
        FmField::Holds => &mut own.sustains,
        FmField::KeyRate => &mut own.key_scale_rate,
        FmField::Tremolo => &mut own.tremolo,
        FmField::Vibrato => &mut own.vibrato,
    }
}

fn field(
    record: &mut Located<Record>,
    target: Target,
    byte: impl Fn(&mut Record) -> &mut u8 + Copy + Send + Sync + 'static,
) -> Field {
    let About { name, range, scale, .. } = target.about();
    let field = match *range.end() {
        1 => record.switch(name, byte),
        highest => record.bits(name, highest.into(), byte),
    };
    let field =
        if let Scale::Words(words) = scale { field.read_as(Reading::Words(words)) } else { field };
    Field { target: Some(target), ..field }
}

fn operator(record: &mut Located<Record>, operator: Operator) -> Group {
    let fields = FmField::ALL.map(|which| {
        let target = Target::Fm(operator, which);
        in_units(field(record, target, move |record| byte_of(record, operator, which)), which)
    });
    Group::new(format!("{operator:?}"), Look::Envelope, fields)
}

fn annex_fields(draft: &Draft, program: usize) -> Vec<Field> {
    let Ok(mut annex) = Located::<Annex>::read(&draft.data, draft.body().len()) else {
        return Vec::new();
    };
    vec![annex.number("Key shift", -48..=48, move |annex| &mut annex.key_shifts[program])]
}

impl Layout for AdLib {
    fn make_own(&self, draft: &mut Draft, subject: Subject) -> Result<()> {
        let at = draft.body().len();
        if let (Ok(mut annex), Some(program)) = (draft.annex().record::<Annex>(0), subject.program)
        {
            annex.is_listed[usize::from(program % 128)] = 1;
            put(&mut draft.data, at, &annex);
        }
        Ok(())
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let bank_bytes = draft.body().len();
        let (at, extras) = match subject.program.map(usize::from) {
            Some(program) => {
                let at = offset_of_program(bank_bytes, program)
                    .ok_or_else(|| cannot("has no such program"))?;
                (at, annex_fields(draft, program))
            }
            None => {
                let [at, note_at] = offsets_of_drum(bank_bytes, subject.key)
                    .ok_or_else(|| cannot("has no such drum"))?;
                let note = Located::<u8>::read(&draft.data, note_at)?.number(
                    "Plays note",
                    0..=127,
                    |note| note,
                );
                (at, vec![note.read_as(Reading::Key)])
            }
        };
        let mut record = Located::<Record>::read(&draft.data, at)?;
        let whole = [
            field(&mut record, Target::Connection, |record| &mut record.operators[0].modulates),
            field(&mut record, Target::Feedback, |record| &mut record.operators[0].feedback),
        ];
        let wave = resulting_wave(record.record.patch());
        let groups = vec![
            Group::new("Both operators", Look::Connection(wave), whole.into_iter().chain(extras)),
            operator(&mut record, Operator::Modulator),
            operator(&mut record, Operator::Carrier),
        ];
        Ok(Sheet { groups, commands: Vec::new() })
    }
}
