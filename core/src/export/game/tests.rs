//! Sounds and banks that are written, read again.

use std::path::Path;

use proptest::prelude::*;

use super::{FileKind, make};
use crate::format::performance::Performed;
use crate::internals::seeded;
use crate::model::bank::Instruments;
use crate::model::{BankKind, SoundFormat};
use crate::{Bank, Device, Generation, Job, Rack, Settings, Sound};

/// At 120 bpm a beat is 30 ticks.
fn note(part: u8, key: u8, beats: std::ops::Range<f64>) -> [(f64, Performed); 2] {
    [
        (beats.start, Performed::Midi([0x90 | part, key, 100])),
        (beats.end, Performed::Midi([0x80 | part, key, 0])),
    ]
}

fn job(performance: &[(f64, Performed)]) -> Job {
    let rack =
        Rack { clip: Some(Sound::of_performance("song", performance).unwrap()), ..Rack::default() };
    Job::new(rack, Settings::new(Device::AdLib))
}

fn heard(job: &Job, kind: FileKind, device: Device) -> crate::ClipSummary {
    let (bytes, _) = make(job, kind).unwrap();
    let sound = match kind {
        FileKind::AgiSound => {
            Sound::parse(String::new(), SoundFormat::Agi, &bytes, Generation::Agi2)
        }
        _ => Sound::parse(String::new(), SoundFormat::Sci, &bytes[2..], Generation::Sci1),
    };
    let sound = sound.unwrap();
    assert!(sound.warnings.is_empty() && sound.devices().contains(&device));
    Rack { clip: Some(sound), ..Rack::default() }.summary(&Settings::new(device)).unwrap()
}

fn tick(seconds: f64) -> u64 {
    (60.0 * seconds).round() as u64
}

#[test]
fn one_note_has_the_bytes_of_each_format() {
    let job = job(&note(0, 69, 0.0..10.0));
    let mut header = [0; 35];
    header[0] = 0x84;
    header[5..7].copy_from_slice(&[1, 0x75]);
    let events = [
        0, 0xC1, 0, 0, 0xB1, 0x4E, 127, 0, 0x91, 69, 100, 239, 0xBF, 0x4C, 0, 61, 0x91, 69, 0, 0,
        0xFC,
    ];
    assert_eq!(make(&job, FileKind::Sci0Sound).unwrap().0, [&header[..], &events].concat());

    // The end is a tick early, and the next pass begins by ending the note.
    let track =
        [1, 1, 0, 0xC1, 0, 0, 0xB1, 7, 127, 0, 10, 64, 0, 0x91, 69, 0, 0, 69, 100, 0xF8, 59, 0xFC];
    let control = [15, 0, 0, 0xCF, 0, 0, 0xBF, 0x50, 127, 0, 10, 64, 0xF8, 59, 0xFC];
    let (bytes, _) = make(&job, FileKind::Sci1Sound).unwrap();
    assert_eq!(bytes[2 + 7 * 14 + 1..], [&control[..], &track].concat());
    assert!(
        bytes[2..].iter().step_by(14).take(8).eq(&[0x00, 0x06, 0x07, 0x09, 0x0C, 0x12, 0x13, 0xFF])
    );

    // 111,861 Hz over 440 Hz is 254.
    let voice = |bytes: [u8; 3]| [&[44, 1], &bytes[..], &[0xFF; 2]].concat();
    let voices =
        [[0x0F, 0x8E, 0x93], [0, 0xA0, 0xBF], [0, 0xC0, 0xDF], [0, 0xE0, 0xFF]].map(voice).concat();
    assert_eq!(
        make(&job, FileKind::AgiSound).unwrap().0,
        [&[8, 0, 15, 0, 22, 0, 29, 0], &voices[..]].concat()
    );
}

#[test]
fn markers_become_the_loop_and_cues() {
    let markers =
        [(4.0, "Loop Start"), (5.0, "cue 7"), (6.0, "cue"), (7.0, "Chorus"), (8.0, "loopEnd")];
    let mut performance = note(0, 60, 0.0..12.0).to_vec();
    performance.extend(markers.map(|(beats, text)| (beats, Performed::Marker(text))));
    for kind in [FileKind::Sci0Sound, FileKind::Sci1Sound] {
        let summary = heard(&job(&performance), kind, Device::AdLib);
        let turn_ticks = u64::from(kind == FileKind::Sci1Sound);
        assert_eq!((summary.loop_seconds, tick(summary.seconds) + turn_ticks), (Some(2.0), 240));
        assert_eq!(summary.cues, [(2.5, "cue 7".into()), (3.0, "cue 8".into())]);
    }
}

#[test]
fn the_report_gives_the_bar_and_beat_of_each_loss() {
    let mut performance = vec![(0.0, Performed::Signature(3, 4)), (3.0, Performed::Tempo(90.0))];
    performance
        .extend([note(0, 72, 0.0..9.0), note(0, 76, 4.0..5.0), note(1, 30, 8.0..9.0)].concat());
    performance.push((6.0, Performed::Midi([0xB0, 74, 9])));
    performance.push((6.0, Performed::Midi([0xC1, 100, 0])));
    let losses = job(&performance).report(Path::new("SOUND.001")).unwrap().losses;
    for expected in [
        "bar 2 beat 2: part 1 has too many notes at once for tandy, where it has one voice",
        "bar 3 beat 1: part 1 sends controller 74, which the drivers ignore",
        "bar 3 beat 3: part 2 has a key out of the range of tandy, 45 to 119",
        "bar 3 beat 3: part 2 plays program 100, which the AdLib bank lacks",
        "bar 3 beat 3: speaker does not play part 2",
    ] {
        assert!(losses.iter().any(|loss| loss == expected), "{expected}: {losses:#?}");
    }
    assert!(!losses.iter().any(|loss| loss.contains("for adlib")));
}

#[test]
fn a_sound_over_the_limit_is_refused_with_the_place() {
    let notes = (0..16_000).flat_map(|index| {
        note(0, 60 + (index % 2) as u8, f64::from(index) / 4.0..f64::from(index + 1) / 4.0)
    });
    let job = job(&notes.collect::<Vec<_>>());
    for name in ["sound.001", "1.snd", "1.ags"] {
        let cause = job.report(Path::new(name)).err().unwrap().to_string();
        assert!(
            cause.starts_with(name) && cause.contains("65,535") && cause.contains("bar "),
            "{cause}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_note_is_on_its_nearest_tick(
        lines in prop::collection::vec(prop::collection::vec((50u8..90, 0.1..3.0, 0.1..12.0), 1..30), 1..4),
        tempo in 60.0..200.0f64,
    ) {
        let mut performance = vec![(0.0, Performed::Tempo(tempo))];
        let mut expected = Vec::new();
        for (part, line) in [0, 12, 15].into_iter().zip(lines) {
            let mut beats = 0.0;
            for (key, length, rest) in line {
                performance.extend(note(part, key, beats..beats + length));
                expected.push((key, 3600.0 * beats / tempo, 3600.0 * (beats + length) / tempo));
                beats += length + rest;
            }
        }
        let job = job(&performance);
        let sci = [FileKind::Sci0Sound, FileKind::Sci1Sound].map(|kind| [Device::AdLib, Device::Mt32, Device::Tandy].map(|device| (kind, device)));
        for &(kind, device) in sci.as_flattened().iter().chain(&[(FileKind::AgiSound, Device::Tandy)]) {
            let notes = heard(&job, kind, device).notes;
            prop_assert_eq!(notes.len(), expected.len());
            for &(key, start, end) in &expected {
                let is_near = |seconds, exact: f64| (tick(seconds) as f64 - exact).abs() < 0.52;
                let is_it = |note: &crate::ClipNote| note.key == key && is_near(note.seconds.start, start) && is_near(note.seconds.end, end);
                prop_assert!(notes.iter().any(is_it), "{kind:?} on {device}: {key} at {start}");
            }
            prop_assert!(!heard(&job, kind, Device::Speaker).notes.is_empty());
        }
    }

    #[test]
    fn an_fm_bank_reads_back_from_every_format(record in prop::array::uniform28(0u8..16), program in 0usize..96) {
        let mut bytes = vec![0; 2690];
        bytes[1344..1346].copy_from_slice(&[0xAB, 0xCD]);
        bytes[28 * program + 2 * (program / 48)..][..28].copy_from_slice(&record);
        let bank = Bank::parse("", "", BankKind::Adlib, &bytes, None).unwrap();
        let Instruments::Fm(fm) = bank.instruments.clone() else { unreachable!() };
        let mut job = Job::new(Rack { banks: vec![bank], ..Rack::default() }, Settings::new(Device::AdLib));
        job.program = Some(program as u8);

        prop_assert_eq!(&make(&job, FileKind::Sci0Patch(3)).unwrap().0[2..], &bytes[..]);
        for (kind, number) in [(FileKind::Sbi, 0), (FileKind::Ibk, program as u8), (FileKind::Wopl, program as u8)] {
            let read = crate::format::fm::parse(&make(&job, kind).unwrap().0, "").unwrap().unwrap();
            prop_assert_eq!(read[0].programs[&number].patch, fm.programs[program]);
        }
    }
}
