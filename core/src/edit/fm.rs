//! What can be changed in an AdLib bank.

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Field, Group, Handle, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::bank::adlib::{Annex, Record, offset_of_program, offsets_of_drum};
use crate::format::{Bytes, put};

const MULTIPLIERS: [&str; 16] =
    ["½", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "10", "12", "12", "15", "15"];
const WAVEFORMS: [&str; 4] = ["Sine", "Half", "Rectified", "Quarter"];
/// For each octave.
const KEY_SCALE_LEVELS: [&str; 4] = ["None", "3 dB", "1.5 dB", "6 dB"];
const ENVELOPE: [Handle; 4] = [
    Handle::falling("Attack"),
    Handle::falling("Decay"),
    Handle::falling("Sustain"),
    Handle::falling("Release"),
];

pub struct AdLib;

fn operator(record: &mut Located<Record>, title: &str, index: usize) -> Group {
    let fields = [
        record.bits("Attack", 15, move |record| &mut record.operators[index].attack_rate),
        record.bits("Decay", 15, move |record| &mut record.operators[index].decay_rate),
        record.bits("Sustain", 15, move |record| &mut record.operators[index].sustain_level),
        record.bits("Release", 15, move |record| &mut record.operators[index].release_rate),
        record.bits("Attenuation", 63, move |record| &mut record.operators[index].total_level),
        record
            .bits("Multiplier", 15, move |record| &mut record.operators[index].multiplier)
            .read_as(Reading::Words(&MULTIPLIERS)),
        record
            .bits("Wave", 3, move |record| &mut record.waveforms[index])
            .read_as(Reading::Words(&WAVEFORMS)),
        record
            .bits("Key level", 3, move |record| &mut record.operators[index].key_scale_level)
            .read_as(Reading::Words(&KEY_SCALE_LEVELS)),
        record.switch("Holds", move |record| &mut record.operators[index].sustains),
        record.switch("Key rate", move |record| &mut record.operators[index].key_scale_rate),
        record.switch("Tremolo", move |record| &mut record.operators[index].tremolo),
        record.switch("Vibrato", move |record| &mut record.operators[index].vibrato),
    ];
    Group::new(title, Look::Envelope(ENVELOPE), fields)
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
        let connections = Reading::Words(&["Additive", "FM"]);
        let whole = [
            record
                .switch("Connection", |record| &mut record.operators[0].modulates)
                .read_as(connections),
            record.bits("Feedback", 7, |record| &mut record.operators[0].feedback),
        ];
        let groups = vec![
            operator(&mut record, "Modulator", 0),
            operator(&mut record, "Carrier", 1),
            Group::new("Both", Look::List, whole.into_iter().chain(extras)),
        ];
        Ok(Sheet { groups, commands: Vec::new() })
    }
}
