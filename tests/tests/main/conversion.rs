//! A song in a game is the song as Live rules play it, or the report says what is not.

use halfdome_core::{Arpeggio, Device, Game, Job, Settings, VoiceMode};
use halfdome_tests::Random;
use halfdome_tests::audio::{Audio, key_hz};
use halfdome_tests::command::Scratch;

use crate::build::{Song, marker};

const SCI: [&str; 2] = ["sound.001", "1.snd"];

fn ocarina() -> Song {
    Song::default().at(0.0, &[0xC0, 79])
}

fn rpn(song: Song, number: u8, value: u8) -> Song {
    song.at(0.0, &[0xB0, 101, 0]).at(0.0, &[0xB0, 100, number]).at(0.0, &[0xB0, 6, value])
}

/// What the game plays, and the report.
fn in_game(song: &Song, name: &str, options: &str) -> (Audio, String) {
    let scratch = Scratch::default();
    scratch.write("song.mid", song.clone().file());
    let report = scratch.expect(0, "export", "song.mid", &format!("-o {name}"));
    (scratch.audio("render", name, options), report)
}

/// The second pitch against the first, in semitones.
fn interval(audio: &Audio, first_seconds: f64, second_seconds: f64) -> f64 {
    let key = |seconds: f64| audio.between(seconds, seconds + 0.3).key();
    key(second_seconds) - key(first_seconds)
}

#[test]
fn a_second_pass_begins_as_the_first_did() {
    let song = ocarina().note(0, 60, 0.0..0.4).note(0, 69, 1.0..1.8).note(0, 69, 2.0..2.9);
    let song = song.at(1.0, &marker("loop")).at(3.0, &marker("loop end"));
    let song = song.at(2.3, &[0xE0, 127, 127]).at(2.3, &[0xB0, 7, 30]);
    for name in SCI {
        let (audio, _) = in_game(&song, name, "--device adlib --loops 2");
        assert!(interval(&audio, 1.3, 3.3).abs() < 0.02, "{name}");
        let [first, second] = [1.3, 3.3].map(|from| audio.between(from, from + 0.3).level_db());
        assert!((first - second).abs() < 1.0, "{name}");
    }
}

#[test]
fn a_bend_survives_an_export_on_the_way_to_a_game() {
    let scratch = Scratch::default();
    // An upbeat, so that the export opens with a rest.
    let mut song = ocarina().at(0.0, &[0xE0, 0, 96]);
    for beat in 0..33 {
        let start = 0.5 * f64::from(beat);
        song = song.note(0, 69, start..start + 0.4);
        if beat % 4 == 1 {
            song = song.note(1, 45, start..start + 1.9);
        }
    }
    scratch.write("song.mid", song.file());
    scratch.expect(0, "export", "song.mid", "-o live.mid");
    scratch.expect(0, "export", "song.mid", "-o 1.ags");
    scratch.expect(0, "export", "1.ags", "-o period.mid");
    for source in ["live.mid", "period.mid"] {
        scratch.expect(0, "export", source, "--force -o 2.ags");
        let key = scratch.audio("render", "2.ags", "--device tandy").between(0.05, 0.35).key();
        assert!((key - 70.0).abs() < 0.1, "{source}: {key}");
    }
}

#[test]
fn a_whole_tone_is_a_whole_tone() {
    for (wheel, semitones) in [([0xE0, 127, 127], 2.0), ([0xE0, 0, 0], -2.0)] {
        let song = ocarina().note(0, 69, 0.0..1.2).at(0.6, &wheel);
        for (name, device) in
            [(SCI[0], "adlib"), (SCI[0], "tandy"), (SCI[1], "adlib"), (SCI[1], "cms")]
        {
            let (audio, _) = in_game(&song, name, &format!("--device {device}"));
            assert!((interval(&audio, 0.2, 0.7) - semitones).abs() < 0.12, "{name} on {device}");
        }
    }
}

#[test]
fn a_bend_beyond_the_octave_arrives_and_is_reported() {
    let song = rpn(ocarina(), 0, 24).note(0, 57, 0.0..1.4).at(0.6, &[0xE0, 127, 127]);
    let (audio, report) = in_game(&song, SCI[1], "--device adlib");
    assert!((interval(&audio, 0.2, 1.0) - 24.0).abs() < 0.12);
    assert!(report.contains("bends beyond Sierra's octave"), "{report}");
}

#[test]
fn a_pedal_holds_notes_on_a_driver_that_has_none() {
    let song = ocarina().at(0.0, &[0xB0, 64, 127]).note(0, 69, 0.1..0.2).at(1.0, &[0xB0, 64, 40]);
    for name in [SCI[0], "1.ags"] {
        let (audio, _) = in_game(&song.clone().note(0, 60, 2.0..2.1), name, "--device tandy");
        audio.between(0.6, 0.9).assert_pitch(440.0, 20.0);
        assert!(audio.between(1.6, 1.9).level_db() < -70.0, "{name}");
    }
}

#[test]
fn an_mpe_note_is_written_on_its_part_with_its_own_bend() {
    // A sixteenth of the members' four octaves.
    let song = rpn(ocarina(), 6, 15).at(0.1, &[0xE3, 0, 68]).note(3, 60, 0.1..1.0);
    let (audio, report) = in_game(&song, SCI[1], "--device adlib");
    audio.between(0.4, 0.9).assert_pitch(key_hz(63.0), 15.0);
    assert!(report.contains("adlib plays part 1\n"), "{report}");
}

fn job(scratch: &Scratch, name: &str) -> Job {
    let game = Game::open(scratch.path(name), &Default::default()).unwrap().remove(0);
    let mut rack = game.rack();
    rack.clip = Some(game.sound(&game.sounds()[0], None).unwrap());
    Job::new(rack, Settings::new(Device::AdLib))
}

#[test]
fn the_settings_glides_and_arpeggios_are_written_out() {
    let written = |song: Song, change: fn(&mut Settings)| {
        let scratch = Scratch::default();
        scratch.write("song.mid", song.file());
        let mut job = job(&scratch, "song.mid");
        change(&mut job.settings);
        job.export(&scratch.path("1.snd")).unwrap();
        scratch.audio("render", "1.snd", "--device adlib")
    };
    let glide = written(ocarina().note(0, 60, 0.0..1.1).note(0, 68, 1.0..3.0), |settings| {
        settings.expression.mode = VoiceMode::Legato;
        settings.expression.glide = true;
        settings.expression.glide_seconds = 1.0;
    });
    assert!((glide.between(1.48, 1.53).key() - 64.0).abs() < 0.4);
    glide.between(2.2, 2.8).assert_pitch(key_hz(68.0), 15.0);

    let arpeggio = written(ocarina().note(0, 60, 0.0..2.0).note(0, 67, 0.0..2.0), |settings| {
        settings.expression.arpeggio = Arpeggio::Up;
        settings.expression.arpeggio_beats = Some(1.0);
    });
    for (seconds, key) in [(0.1, 60.0), (0.6, 67.0), (1.1, 60.0), (1.6, 67.0)] {
        arpeggio.between(seconds, seconds + 0.3).assert_pitch(key_hz(key), 15.0);
    }
}

/// A note as the MIDI standard has it played, worked out apart from the engine.
#[derive(Debug)]
struct Expected {
    key: u8,
    start_seconds: f64,
    end_seconds: Option<f64>,
    is_down: bool,
    bend_semitones: f64,
}

/// One thing happens every 45 ms, on one channel.
fn random_song(seed: u64) -> (Song, Vec<Expected>) {
    let mut random = Random(seed);
    let range = [2, 7, 12, 24][random.below(4)];
    let mut song = rpn(Song::default(), 0, range);
    let mut notes: Vec<Expected> = Vec::new();
    let mut is_pedal_down = false;
    let mut bend_semitones = 0.0;
    for step in 1..=80 {
        let start_seconds = 0.045 * f64::from(step);
        let key = 55 + random.below(7) as u8;
        let value = random.below(128) as u8;
        let sounding = notes.iter_mut().filter(|note| note.end_seconds.is_none());
        let own = sounding.into_iter().find(|note| note.key == key);
        let bytes = match (if step == 80 { 11 } else { random.below(11) }, own) {
            (0..6, Some(note)) if note.is_down => {
                note.is_down = false;
                [0x80, key, 0]
            }
            (0..6, pedalled) => {
                if let Some(note) = pedalled {
                    note.end_seconds = Some(start_seconds);
                }
                notes.push(Expected {
                    key,
                    start_seconds,
                    end_seconds: None,
                    is_down: true,
                    bend_semitones,
                });
                [0x90, key, 100]
            }
            (6 | 7, _) => {
                is_pedal_down = value >= 64;
                [0xB0, 64, value]
            }
            (8, _) => {
                bend_semitones = f64::from(range) * (f64::from(value) - 64.0) / 64.0;
                [0xE0, 0, value]
            }
            (9, _) => {
                is_pedal_down = false;
                bend_semitones = 0.0;
                [0xB0, 121, 0]
            }
            _ => {
                notes.iter_mut().for_each(|note| note.is_down = false);
                [0xB0, 123, 0]
            }
        };
        song = song.at(start_seconds, &bytes);
        for note in notes.iter_mut().filter(|note| !note.is_down && (!is_pedal_down || step == 80))
        {
            note.end_seconds.get_or_insert(start_seconds);
        }
    }
    (song, notes)
}

/// Each note's pitch as it starts, and its times, as the game's driver hears them.
fn notes_in_game(scratch: &Scratch, name: &str) -> Vec<(f64, f64, f64)> {
    use halfdome_tests::smf::{Item, read, start_seconds};

    let mut job = job(scratch, name);
    job.overwrite = true;
    job.export(&scratch.path("back.mid")).unwrap();
    let summary = job.rack.summary(&job.settings).unwrap();
    let items = read(&scratch.read("back.mid"));
    // The AdLib drivers' divisors, which differ by generation.
    let wheel_step = if name.ends_with(".snd") { 170 } else { 171 };
    let bend_at = |seconds: f64| {
        let until_seconds = start_seconds(&items) + seconds + 0.005;
        let past = items.iter().take_while(|timed| timed.seconds < until_seconds);
        let quarters = past.filter_map(|timed| match &timed.item {
            Item::Midi(bytes) if bytes[0] >> 4 == 0xE => {
                Some((128 * i32::from(bytes[2]) + i32::from(bytes[1]) - 8192) / wheel_step)
            }
            _ => None,
        });
        f64::from(quarters.last().unwrap_or(0)) / 4.0
    };
    let notes = summary.notes.iter().map(|note| {
        let skipped = summary.skipped_seconds;
        let pitch = f64::from(note.key) + bend_at(note.seconds.start);
        (pitch, note.seconds.start + skipped, note.seconds.end + skipped)
    });
    notes.collect()
}

#[test]
fn every_note_of_a_random_song_is_written_as_played_or_reported() {
    let mut exact_songs = 0;
    for (seed, name) in (1..=120).zip(SCI.iter().cycle()) {
        let (song, expected) = random_song(seed);
        let scratch = Scratch::default();
        scratch.write("song.mid", song.file());
        let job = job(&scratch, "song.mid");
        job.export(&scratch.path(name)).unwrap();
        let losses = job.report(&scratch.path(name)).unwrap().losses;
        if losses.iter().any(|loss| loss.contains("part 1 bends")) {
            continue;
        }
        exact_songs += 1;
        let written = notes_in_game(&scratch, name);
        assert_eq!(written.len(), expected.len(), "seed {seed}");
        for note in expected {
            let is_near = |seconds: f64, exact: f64| (seconds - exact).abs() < 0.51 / 60.0;
            let is_it = |&(pitch, start, end): &(f64, f64, f64)| {
                let is_in_tune = (pitch - f64::from(note.key) - note.bend_semitones).abs() <= 0.126;
                is_in_tune
                    && is_near(start, note.start_seconds)
                    && is_near(end, note.end_seconds.unwrap())
            };
            assert!(written.iter().any(is_it), "seed {seed}: {note:?} in {written:?}");
        }
    }
    assert!(exact_songs > 60, "{exact_songs}");
}
