//! What can be changed in SCI0's Game Blaster bank.

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Field, Group, Look, Order, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::bank::cms::{BankRecord, NO_SECOND_VOICE};
use crate::format::{Bytes, put};

pub struct Cms;

fn program_of(subject: Subject) -> Result<usize> {
    subject.program.map(|program| usize::from(program % 128)).ok_or_else(|| cannot("has no drums"))
}

/// The envelope of each voice of each instrument that some program plays.
fn envelopes_in_use(bank: &BankRecord) -> Vec<usize> {
    let used = (0..)
        .zip(&bank.instruments)
        .filter(|(index, _)| bank.instrument_of_program.contains(index));
    let numbers =
        used.flat_map(|(_, instrument)| [instrument.envelope, instrument.second_envelope]);
    numbers
        .filter(|&number| number != NO_SECOND_VOICE)
        .map(|number| usize::from(number) % bank.envelopes.len())
        .collect()
}

fn spare_envelope(bank: &BankRecord) -> Option<usize> {
    let in_use = envelopes_in_use(bank);
    (0..bank.envelopes.len()).find(|number| !in_use.contains(number))
}

/// The number of a copy of an envelope, if that is shared and there is room.
fn own_envelope(bank: &mut BankRecord, number: u8) -> u8 {
    let index = usize::from(number) % bank.envelopes.len();
    let users = envelopes_in_use(bank).into_iter().filter(|&used| used == index).count();
    let Some(spare) = spare_envelope(bank).filter(|_| users > 1 && number != NO_SECOND_VOICE)
    else {
        return number;
    };
    bank.envelopes[spare] = bank.envelopes[index];
    spare as u8
}

fn envelope_fields(bank: &mut Located<BankRecord>, number: u8) -> [Field; 7] {
    let index = usize::from(number) % bank.record.envelopes.len();
    let as_time = |rate: Field| Field { order: Order::Falling, ..rate };
    [
        as_time(bank.number("Attack", 0..=255, move |bank| &mut bank.envelopes[index].attack)),
        as_time(bank.number("Decay", 0..=255, move |bank| &mut bank.envelopes[index].decay)),
        bank.number("Sustain", 0..=10, move |bank| &mut bank.envelopes[index].sustain_tenths),
        as_time(bank.number("Release", 0..=255, move |bank| &mut bank.envelopes[index].release)),
        bank.number("Vibrato step", -32..=32, move |bank| &mut bank.envelopes[index].vibrato_step),
        bank.bits("Vibrato ticks", 15, move |bank| &mut bank.envelopes[index].vibrato_ticks),
        bank.switch("Sounds", move |bank| &mut bank.envelopes[index].on),
    ]
}

impl Layout for Cms {
    fn make_own(&self, draft: &mut Draft, subject: Subject) -> Result<()> {
        let program = program_of(subject)?;
        let mut bank: BankRecord = draft.data.record(0)?;
        let map = bank.instrument_of_program;
        let own = bank.instruments.get(usize::from(map[program])).copied();
        let is_shared = map.iter().filter(|&&other| other == map[program]).count() > 1;
        let spare = (0..bank.instruments.len() as u8).find(|number| !map.contains(number));
        if let Some(spare) = spare.filter(|_| is_shared || own.is_none()) {
            bank.instruments[usize::from(spare)] = own.unwrap_or(bank.instruments[0]);
            bank.instrument_of_program[program] = spare;
        }
        let index = usize::from(bank.instrument_of_program[program]);
        let instrument = *bank
            .instruments
            .get(index)
            .ok_or_else(|| cannot("has no room for another instrument"))?;
        bank.instruments[index].envelope = own_envelope(&mut bank, instrument.envelope);
        bank.instruments[index].second_envelope =
            own_envelope(&mut bank, instrument.second_envelope);
        put(&mut draft.data, 0, &bank);
        Ok(())
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let mut bank = Located::<BankRecord>::read(&draft.data, 0)?;
        let index = usize::from(bank.record.instrument_of_program[program_of(subject)?]);
        let instrument = bank.record.instruments[index];
        let has_second = instrument.second_envelope != NO_SECOND_VOICE;
        let second_envelope =
            spare_envelope(&bank.record).map_or(instrument.envelope, |spare| spare as u8);

        let doubling = bank.custom("Doubled", 0..=1, has_second.into(), move |bank, is_doubled| {
            let own = &mut bank.instruments[index].second_envelope;
            if is_doubled == 0 {
                *own = NO_SECOND_VOICE;
            } else if *own == NO_SECOND_VOICE {
                *own = second_envelope;
                let count = bank.envelopes.len();
                bank.envelopes[usize::from(second_envelope) % count] =
                    bank.envelopes[usize::from(instrument.envelope) % count];
            }
        });
        let mut first = Vec::from(envelope_fields(&mut bank, instrument.envelope));
        first.push(
            bank.number("Octave", -4..=4, move |bank| &mut bank.instruments[index].octave_shift),
        );
        first.push(
            bank.number("Tuning", -128..=127, move |bank| &mut bank.instruments[index].value_shift),
        );
        first.push(doubling.read_as(Reading::Switch));
        let mut groups = vec![Group::new("First voice", Look::Envelope, first)];
        if has_second {
            let envelope = envelope_fields(&mut bank, instrument.second_envelope);
            let rest = [
                bank.number("Octave", -4..=4, move |bank| {
                    &mut bank.instruments[index].second_octave_shift
                }),
                bank.number("Tuning", -128..=127, move |bank| {
                    &mut bank.instruments[index].second_value_shift
                }),
                bank.bits("Other side", 1, move |bank| &mut bank.instruments[index].second_level),
                bank.bits("Level", 0xF0, move |bank| &mut bank.instruments[index].second_level),
                bank.number("Delay", 0..=60, move |bank| {
                    &mut bank.instruments[index].second_delay_ticks
                }),
            ];
            groups.push(Group::new(
                "Second voice",
                Look::Envelope,
                envelope.into_iter().chain(rest),
            ));
        }
        Ok(Sheet { groups, commands: Vec::new() })
    }
}
