//! What can be changed in an FB-01 bank.

use super::draft::Draft;
use super::fb01_units::in_units;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Field, Group, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::bank::fb01::{self, offset_of_drum, offset_of_program};
use crate::format::put;
use crate::model::Bank;
use crate::model::bank::Instruments;
use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::{About, Fb01Field, OperatorField, Scale, Target, VoiceField};
use crate::portrait::fb01::resulting_wave;

pub struct Fb01;

fn offset(draft: &Draft, subject: Subject) -> Result<usize> {
    let bank = fb01::read(draft.body(), draft.annex())?;
    let body_bytes = draft.body().len();
    match subject.program.map(usize::from) {
        Some(program) if program < bank.voices.len() => Ok(offset_of_program(body_bytes, program)),
        Some(_) => Err(cannot("has no such program")),
        None => {
            let at = offset_of_drum(body_bytes, subject.key)
                .filter(|_| bank.drum(subject.key).is_some());
            at.ok_or_else(|| cannot("has no such drum"))
        }
    }
}

fn target_of(field: Fb01Field) -> Option<Target> {
    match field {
        Fb01Field::Voice(VoiceField::Feedback) => Some(Target::Feedback),
        Fb01Field::Voice(own) if VoiceField::OF_PLAYING.contains(&own) => None,
        _ => Some(Target::Fb01(field)),
    }
}

/// A new algorithm brings its carriers with it.
fn field(voice: &Located<Fb01Voice>, which: Fb01Field) -> Field {
    let About { name, range, scale, .. } = which.about();
    let set = move |voice: &mut Fb01Voice, value: i32| {
        voice.set(which, value as i16);
        if which == VoiceField::Algorithm.into() {
            voice.mark_carriers();
        }
    };
    let range = i32::from(*range.start())..=i32::from(*range.end());
    let reading = match scale {
        Scale::Number(_) => Reading::Number,
        Scale::Switch => Reading::Switch,
        Scale::Words(words) => Reading::Words(words),
    };
    let plain = voice.custom(name, range, voice.record.value(which).into(), set);
    in_units(Field { target: target_of(which), reading, ..plain }, which)
}

impl Layout for Fb01 {
    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let at = offset(draft, subject)?;
        let voice = Located::<Fb01Voice>::read(&draft.data, at)?;
        let of_voice = |fields: &[VoiceField]| -> Vec<Field> {
            fields.iter().map(|&which| field(&voice, which.into())).collect()
        };

        let mut whole = of_voice(&VoiceField::OF_CONNECTION);
        if subject.program.is_none() {
            let mut note = Located::<u8>::read(&draft.data, at + size_of::<Fb01Voice>())?;
            whole.push(note.number("Plays note", 0..=127, |note| note).read_as(Reading::Key));
        }
        let mut groups = vec![Group::new(
            "All operators",
            Look::Connection(resulting_wave(&voice.record)),
            whole,
        )];
        for operator in 0..4 {
            let role = if voice.record.is_heard(operator.into()) { "carrier" } else { "modulator" };
            let fields =
                OperatorField::ALL.map(|which| field(&voice, Fb01Field::Operator(operator, which)));
            groups.push(Group::new(
                format!("Operator {}, {role}", operator + 1),
                Look::Envelope,
                fields,
            ));
        }
        groups.push(Group::new("LFO", Look::List, of_voice(&VoiceField::OF_LFO)));
        groups.push(Group::new(
            "Under Period rules",
            Look::List,
            of_voice(&VoiceField::OF_PLAYING),
        ));
        Ok(Sheet { groups, commands: Vec::new() })
    }

    fn rename(&self, draft: &mut Draft, program: u8, name: &str) -> Result<()> {
        let at = offset(draft, Subject { program: Some(program), key: 0 })?;
        let mut voice = Located::<Fb01Voice>::read(&draft.data, at)?.record;
        voice.set_name(name);
        put(&mut draft.data, at, &voice);
        Ok(())
    }

    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let Instruments::Fb01(bank) = &from.instruments else { return Ok(false) };
        let source = match copied.program {
            Some(program) => Some((bank.program(program), copied.key)),
            None => bank.drum(copied.key),
        };
        let Some((voice, note)) = source else { return Ok(false) };
        let at = offset(draft, subject)?;
        put(&mut draft.data, at, &voice);
        if subject.program.is_none() {
            put(&mut draft.data, at + size_of::<Fb01Voice>(), &note);
        }
        Ok(true)
    }
}
