//! Edits on every kind of bank: what they change, and what is heard of them.

use proptest::prelude::*;

use super::{Command, Edit, Look, Recorded, Subject};
use crate::internals::seeded;
use crate::model::BankKind;
use crate::model::bank::zone::Waveform;
use crate::{Bank, Device, Engine, Rack, Settings};

const FLUTE: Subject = Subject { program: Some(73), key: 69 };

/// A built-in bank as a game would have it.
fn as_a_games(device: Device, kind: BankKind) -> Bank {
    let bytes = Bank::built_in(device).unwrap().bytes_as(kind).unwrap();
    Bank::parse("bank", "game", kind, &bytes, None).unwrap()
}

fn set(bank: &Bank, subject: Subject, group: &str, name: &str, value: i32) -> Bank {
    let id = bank.sheet(subject).unwrap().find(group, name).unwrap();
    bank.edited(subject, &Edit::Values(vec![(id, value)])).unwrap().bank
}

fn rack_of(bank: &Bank) -> Rack {
    Rack { banks: vec![bank.clone()], ..Rack::default() }
}

fn holding(bank: &Bank, key: u8) -> Engine {
    let mut engine =
        Engine::new(&rack_of(bank), &Settings::new(bank.devices()[0]), 48_000, false).unwrap();
    engine.send([0xC0, 73, 0]);
    engine.send([0x90, key, 127]);
    engine
}

fn render(engine: &mut Engine, frames: usize) -> Vec<f32> {
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
    engine.render(&mut left, &mut right);
    left.iter().zip(right).map(|(left, right)| left + right).collect()
}

/// Over one second.
fn cycles(samples: &[f32]) -> usize {
    let threshold = 0.3 * crate::dsp::peak(samples);
    let mut signs: Vec<bool> =
        samples.iter().filter(|level| level.abs() > threshold).map(|&level| level > 0.0).collect();
    signs.dedup();
    signs.len() / 2
}

fn sample_banks() -> Vec<Bank> {
    vec![
        as_a_games(Device::Amiga, BankKind::AmigaSci0),
        as_a_games(Device::Amiga, BankKind::AmigaSci1),
        as_a_games(Device::Amiga, BankKind::AmigaSci1Ega),
        as_a_games(Device::Mac, BankKind::MacSci0),
        as_a_games(Device::Mac, BankKind::MacSci1),
        Bank::built_in(Device::Iigs).unwrap(),
    ]
}

#[test]
fn an_fm_field_is_one_byte_of_sierras_record() {
    let bank = as_a_games(Device::AdLib, BankKind::Adlib);
    let edited = set(&bank, FLUTE, "Carrier", "Level", 41);
    let changed: Vec<_> =
        (0..bank.source.len()).filter(|&at| bank.source[at] != edited.source[at]).collect();
    assert_eq!(changed, [73 * 28 + 13 + 8]);
    assert_eq!(edited.source[changed[0]], 41);
    assert!(edited.original().unwrap().is_same_as(&bank));
}

#[test]
fn a_sounding_note_takes_up_an_edit_without_a_step() {
    let mut sine = Bank::built_in(Device::AdLib).unwrap();
    for (group, name, value) in [
        ("Modulator", "Attack", 0),
        ("Carrier", "Attack", 15),
        ("Carrier", "Wave", 0),
        ("Carrier", "Ratio", 1),
    ] {
        sine = set(&sine, FLUTE, group, name, value);
    }
    let octave = set(&sine, FLUTE, "Carrier", "Ratio", 2);
    let mut engine = holding(&sine, 69);
    let mut sound = render(&mut engine, 48_000);
    assert!(cycles(&sound).abs_diff(440) < 6, "{} Hz", cycles(&sound));
    engine.update(&mut crate::Update::between(&rack_of(&sine), &rack_of(&octave), 48_000, false));
    sound.extend(render(&mut engine, 48_000));
    assert!(cycles(&sound[48_000..]).abs_diff(880) < 6);
    let steepest =
        |span: &[f32]| span.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    assert!(steepest(&sound[47_900..48_200]) < 1.3 * steepest(&sound[50_000..]));
}

#[test]
fn a_loaded_sample_loops_at_its_pitch_on_every_machine() {
    // 440 Hz, with its root on A4.
    let frames =
        (0..8800).map(|frame| [0.5 * (std::f32::consts::TAU * frame as f32 / 100.0).sin(); 2]);
    let sine = Waveform {
        frames: frames.collect(),
        rate_hz: 44_000.0,
        root_key: 69,
        repeat: Some(0..8800),
    };
    for bank in sample_banks() {
        let bank =
            bank.edited(FLUTE, &Edit::Sample(Command::LoadSample, sine.clone())).unwrap().bank;
        for (key, hz) in [(69, 440), (57, 220)] {
            let mut engine = holding(&bank, key);
            render(&mut engine, 24_000);
            let heard = cycles(&render(&mut engine, 48_000));
            assert!(heard.abs_diff(hz) <= hz / 100, "{:?}: {heard} Hz", bank.kind);
        }
    }
}

#[test]
fn an_instrument_keeps_its_pitch_and_name_from_one_machine_to_another() {
    let banks = sample_banks();
    let target = Subject { program: Some(73), key: 60 };
    for (from, to) in banks.iter().zip(banks.iter().cycle().skip(2)) {
        let named = from.edited(FLUTE, &Edit::Name("Mine".into())).unwrap().bank;
        let other = to
            .edited(target, &Edit::Paste(to.clone(), Subject { program: Some(0), key: 60 }))
            .unwrap()
            .bank;
        let pasted = other.edited(target, &Edit::Paste(named, FLUTE)).unwrap().bank;
        let heard = cycles(&render(&mut holding(&pasted, 69), 48_000));
        assert!(heard.abs_diff(440) <= 8, "{:?} to {:?}: {heard} Hz", from.kind, to.kind);
        assert_eq!(pasted.label(73).unwrap().name, "Mine");
    }
}

#[test]
fn any_field_of_any_bank_holds_what_it_is_set_to_and_is_saved() {
    let mut banks = sample_banks();
    banks.extend(
        [Device::AdLib, Device::Tandy, Device::Gm, Device::Mt32, Device::Amiga]
            .into_iter()
            .filter_map(Bank::built_in),
    );
    proptest!(seeded(150), |(which in 0..banks.len(), program in 0u8..140, key in 35u8..82, choice: usize, share in 0.0..1.0f64)| {
        let bank = &banks[which];
        let subject = Subject { program: (program < 128).then_some(program), key };
        let Some(sheet) = bank.sheet(subject).filter(|sheet| !sheet.groups.is_empty()) else { return Ok(()) };
        let group = choice % sheet.groups.len();
        let id = (group, choice / 16 % sheet.groups[group].fields.len());
        let field = sheet.field(id).unwrap();
        let value = field.range.start() + (share * f64::from(field.range.end() - field.range.start())).round() as i32;
        let edited = bank.edited(subject, &Edit::Values(vec![(id, value)])).unwrap().bank;

        let saved: Bank = serde_json::from_value(serde_json::to_value(&edited).unwrap()).unwrap();
        prop_assert!(saved.is_same_as(&edited) && saved.original().unwrap().is_same_as(bank));
        // Paula reads whole words, and a key range may have moved off the subject's key.
        if let Some(now) = saved.sheet(subject).as_ref().and_then(|sheet| sheet.field(id)).filter(|_| !field.name.contains("key")) {
            let slack = if field.range.end() > &255 { 1 } else { 0 };
            prop_assert!(now.value.abs_diff(value) <= slack, "{:?} {}: {} for {value}", bank.kind, field.name, now.value);
        }
    });
}

#[test]
fn an_envelope_is_changed_in_all_key_ranges_at_once() {
    let bank = Bank::built_in(Device::Amiga).unwrap();
    let id = bank.sheet(FLUTE).unwrap().find("Envelope", "Attack").unwrap();
    let attacks = |edit: Edit| {
        let edited = bank.edited(FLUTE, &edit).unwrap().bank;
        let attack = |key| edited.sheet(Subject { key, ..FLUTE }).unwrap().field(id).unwrap().value;
        [36, 69, 96].map(|key| attack(key) == 29)
    };
    assert_eq!(attacks(Edit::Values(vec![(id, 29)])), [false, true, false]);
    assert_eq!(attacks(Edit::ValuesInAllRanges(vec![(id, 29)])), [true; 3]);
}

#[test]
fn every_sampling_machine_shows_a_loaded_sample_and_finds_a_clean_loop_in_it() {
    const CYCLE_FRAMES: usize = 50;
    let phase = |frame: usize| std::f32::consts::TAU * frame as f32 / CYCLE_FRAMES as f32;
    let sine = (0..4000).map(|frame| (100.0 * phase(frame).sin()) as i8);
    let load = Edit::Sample(Command::LoadSample, crate::Waveform::of_levels(sine, 8000.0, None));
    let subject = Subject { program: Some(0), key: 60 };
    let banks = [
        Bank::built_in(Device::Amiga).unwrap(),
        Bank::built_in(Device::Mac).unwrap(),
        Bank::built_in(Device::Dac).unwrap(),
        as_a_games(Device::Amiga, BankKind::AmigaSci0),
        as_a_games(Device::Mac, BankKind::MacSci0),
    ];
    for bank in banks {
        let loaded = bank.edited(subject, &load).unwrap().bank;
        let sheet = loaded.sheet(subject).unwrap();
        let Look::Sample(Recorded { levels, .. }) = &sheet.groups[0].look else { panic!() };
        let steepest = |levels: &[f32]| {
            levels.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
        };
        assert!(steepest(&levels[100..1000]) < 0.3, "{:?} is drawn as a sine", bank.kind);

        let looped = loaded.edited(subject, &Edit::Command(Command::FindLoop)).unwrap().bank;
        let zone = looped.zones(Some(0)).into_iter().find(|zone| zone.keys.contains(&60)).unwrap();
        let repeat = zone.waveform.repeat.clone().unwrap();
        let cycles = repeat.len() as f64
            / (CYCLE_FRAMES as f64 * zone.waveform.frames.len().max(levels.len()) as f64 / 4000.0);
        assert!(
            cycles > 5.0 && (cycles - cycles.round()).abs() < 0.06,
            "{:?}: {cycles}",
            bank.kind
        );
    }
}
