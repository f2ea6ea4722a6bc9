//! What `render` and `export` write.

use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;
use halfdome_tests::fixture;
use halfdome_tests::smf::{self, Item};

use crate::build;

fn with_game() -> Scratch {
    let scratch = Scratch::default();
    scratch.write_all("game", &build::small_game());
    scratch
}

#[test]
fn loops_fades_and_limits_set_the_length() {
    let scratch = with_game();
    let looped = scratch.audio("render", "game", "--sound 1 --loops 4");
    assert!((2.5..2.9).contains(&looped.seconds()));
    looped.between(2.0, 2.5).assert_pitch(875.4, 3.0);
    let faded = scratch.audio("render", "game", "--sound 1 --loops 4 --fade 1 --rate 48000");
    assert_eq!(faded.frames.len(), 120_000);
    assert!((faded.between(2.0, 2.01).peak() / faded.between(1.3, 1.4).peak() - 0.25).abs() < 0.03);
    assert_eq!(
        scratch.audio("render", "game", "--sound 1 --max-seconds 0.25").frames.len(),
        11_025
    );
}

#[test]
fn ticks_do_not_drift_at_a_rate_that_60_does_not_divide() {
    let scratch = Scratch::default();
    scratch.write(
        "1.snd",
        [
            &[0x84, 0],
            &build::sci0_sound(&[&[0xF8; 150][..], &[1, 0x91, 69, 127, 1, 0xFC]].concat())[..],
        ]
        .concat(),
    );
    let audio = scratch.audio("render", "1.snd", "--device amiga --rate 8000");
    assert_eq!(
        audio.frames.iter().position(|frame| frame[0] != 0.0).map(|first| first / 4),
        Some(((150 * 241 + 1) * 8000 / 60 + 1) / 4)
    );
}

#[test]
fn stems_sum_to_the_mix() {
    let scratch = with_game();
    let mut sum = Audio::default();
    scratch.expect(0, "render", "game", "--sound 2 --stems --bits 24 -o stems");
    assert_eq!(std::fs::read_dir(scratch.path("stems")).unwrap().count(), 4);
    for part in 2..=5 {
        sum.add(&Audio::read(scratch.path(&format!("stems/part-0{part}.wav"))));
    }
    let mix = scratch.audio("render", "game", "--sound 2 --bits 24");
    // Four voices reach 16,336, where the DAC's step is 32.
    assert!(
        sum.frames.len() == mix.frames.len()
            && mix.peak() > 0.2
            && sum.difference(&mix) < 48.0 / 32768.0,
        "{}",
        sum.difference(&mix)
    );
}

#[test]
fn all_goes_on_past_a_failure_and_nothing_is_replaced_without_force() {
    let scratch = with_game();
    scratch.write("out/1.wav", "mine");
    assert!(scratch.expect(1, "render", "game", "--all -o out").contains("1 of 2 sounds failed"));
    assert_eq!(
        (scratch.read("out/1.wav"), std::fs::read_dir(scratch.path("out")).unwrap().count()),
        (b"mine".to_vec(), 3)
    );
    scratch.expect(0, "render", "game", "--all --force -o out");
    assert!(Audio::read(scratch.path("out/1.wav")).peak() > 0.05);
    assert!(scratch.expect(2, "render", "game", "-o a.wav").contains("--sound"));
}

#[test]
fn a_midi_file_has_named_tracks_markers_and_exact_times() {
    let scratch = with_game();
    for tempo in ["", "--bpm 133.3"] {
        scratch.expect(0, "export", "game", &format!("--sound 1 {tempo} --force -o a.mid"));
        let items = smf::read(&scratch.read("a.mid"));
        let at = |item: Item| {
            items
                .iter()
                .find(|timed| timed.item == item)
                .map(|timed| ((timed.seconds * 1e4).round() / 1e4, timed.track))
        };
        assert_eq!(
            [
                at(Item::Name("Part 2: program 0".into())),
                at(Item::Name("Part 3: program 1".into()))
            ],
            [Some((0.0, 1)), Some((0.0, 2))]
        );
        // A MIDI tick lasts 1/7200 of a second.
        let near = |item, seconds: f64| assert!((at(item).unwrap().0 - seconds).abs() < 1.5e-4);
        for (text, seconds) in [("loop start", 0.5), ("cue 5", 0.5), ("loop end", 1.0)] {
            near(Item::Marker(text.into()), seconds);
        }
        near(Item::Midi(vec![0x92, 81, 127]), 0.5);
        near(Item::Midi(vec![0xB2, 102, 1]), 0.0);
        assert_eq!(at(Item::Tempo(450_113)).is_some(), !tempo.is_empty());
    }
}

#[test]
fn the_beat_lands_on_the_grid_and_no_note_moves() {
    let scratch = Scratch::default();
    scratch.expect(0, "export", fixture("made/sci0-amiga"), "--sound 2 -o a.mid");
    let items = smf::read(&scratch.read("a.mid"));
    // The tune has a note every 20 ticks from tick 6, and the bass one every 80.
    let part = |status: u8| {
        smf::note_ons(&items)
            .filter(move |timed| matches!(&timed.item, Item::Midi(bytes) if bytes[0] == status))
    };
    for (index, note) in part(0x91).enumerate() {
        let seconds = note.seconds - smf::start_seconds(&items);
        assert!((seconds - (6 + 20 * index) as f64 / 60.0).abs() < 1e-4, "{index}: {seconds}");
    }
    assert_eq!(
        part(0x92).skip(1).filter(|note| (note.beats - note.beats.round()).abs() < 0.01).count(),
        3
    );
}

#[test]
fn an_exported_file_renders_as_the_sound_did() {
    let scratch = with_game();
    scratch.expect(0, "export", "game", "--sound 1 -o a.mid");
    assert!(
        scratch
            .expect(0, "render", "a.mid", "--bank game -o a.wav")
            .contains("Period rules, SCI0 driver")
    );
    assert!(Audio::read(scratch.path("a.wav")) == scratch.audio("render", "game", "--sound 1"));
}

#[test]
fn an_mt32_file_waits_for_its_upload_and_gm_translates_the_score() {
    let scratch = with_game();
    scratch.write("game/patch.001", build::mt32_dump());
    assert!(
        ["display: Hello", "Trumpet 1", "Big Flute"]
            .iter()
            .all(|text| scratch.expect(0, "list", "game", "").contains(text))
    );
    scratch.expect(0, "export", "game", "--sound 1 --device mt32 -o mt32.mid");
    let items = smf::read(&scratch.read("mt32.mid"));
    let sysex: Vec<_> = items
        .iter()
        .filter_map(|timed| {
            if let Item::Midi(bytes) = &timed.item {
                (bytes[0] == 0xF0).then_some((timed.seconds, bytes.len()))
            } else {
                None
            }
        })
        .collect();
    assert_eq!(sysex.len(), 56 + 3);
    assert!(
        sysex.windows(2).all(|pair| pair[1].0 - pair[0].0 > pair[0].1 as f64 / 3125.0 + 0.0398)
    );
    assert!(smf::note_ons(&items).next().unwrap().seconds > sysex[58].0 + 0.04);

    assert!(
        scratch
            .expect(0, "export", "game", "--sound 1 --device gm -o gm.mid")
            .contains("translated")
    );
    let messages: Vec<_> =
        smf::performance(&scratch.read("gm.mid"), 1).into_iter().map(|event| event.1).collect();
    assert!(messages.contains(&[0xC1, 56, 0]) && messages.contains(&[0x91, 57, 127]));
}

#[test]
fn the_casio_and_the_fb01_are_exported_and_only_the_fb01_is_rendered() {
    let scratch = with_game();
    scratch.write("game/patch.004", [&[0x89, 0], &[1; 233][..]].concat());
    scratch.write("game/patch.000", [0x89, 0, 1, 2]);
    assert!(
        ["Casio", "Roland D-110"]
            .iter()
            .all(|text| scratch.expect(0, "list", "game", "").contains(text))
    );
    for device in ["casio", "fb01"] {
        scratch.expect(
            0,
            "export",
            "game",
            &format!("--sound 1 --device {device} --force -o a.mid"),
        );
        assert_eq!(smf::note_ons(&smf::read(&scratch.read("a.mid"))).count(), 2);
    }
    assert!(
        scratch
            .expect(1, "render", "game", "--sound 1 --device casio -o a.wav")
            .contains("not emulated")
    );
    assert!(scratch.audio("render", "game", "--sound 1 --device fb01").peak() > 0.02);
}

#[test]
fn an_opl2_vgm_has_its_writes_its_length_and_its_loop() {
    let scratch = with_game();
    scratch.expect(0, "export", "game", "--sound 1 -o a.vgm");
    let file = scratch.read("a.vgm");
    let field = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!(
        (&file[..4], field(4) + 4, field(0x50), field(0x18), field(0x20)),
        (&b"Vgm "[..], file.len(), 3_579_545, 44_100, 22_050)
    );
    let mut sample = 0;
    let mut keyed = Vec::new();
    let mut loop_sample = None;
    for (at, command) in (0x34 + field(0x34)..)
        .step_by(3)
        .map(|at| (at, &file[at..at + 3]))
        .take_while(|command| command.1[0] != 0x66)
    {
        loop_sample = loop_sample.or((at == 0x1C + field(0x1C)).then_some(sample));
        match *command {
            [0x61, low, high] => sample += usize::from(u16::from_le_bytes([low, high])),
            [0x5A, register @ 0xB0..=0xB8, value @ 0x20..=0xFF] => {
                keyed.push((sample, register, value))
            }
            _ => assert_eq!(command[0], 0x5A),
        }
    }
    assert_eq!((sample, loop_sample), (44_100, Some(22_050)));
    // A player comes back to the loop point with every register written again.
    assert_eq!(keyed, [(0, 0xB0, 0x32), (22_050, 0xB0, 0x32), (22_050, 0xB1, 0x36)]);
}

#[test]
fn a_log_has_each_write_with_its_tick_and_the_game_blaster_has_a_vgm() {
    let scratch = with_game();
    scratch.expect(0, "export", "game", "--sound 1 -o a.log");
    let log = String::from_utf8(scratch.read("a.log")).unwrap();
    for line in ["# device adlib", "0 opl 01 20", "0 opl B0 32", "30 opl B1 36"] {
        assert!(log.lines().any(|written| written == line), "{line}");
    }
    scratch.expect(0, "export", "game", "--sound 1 --device speaker -o b.log");
    assert!(String::from_utf8(scratch.read("b.log")).unwrap().contains("\n0 gate 1\n"));
    assert!(
        scratch.expect(1, "export", "game", "--sound 1 --device mt32 -o c.log").contains(".mid")
    );
    scratch.expect(0, "export", "game", "--sound 1 --device cms -o a.vgm");
    assert_eq!(scratch.read("a.vgm")[0xC8..0xCC], (7_159_090u32 | 1 << 30).to_le_bytes());
}

#[test]
fn midi_for_a_track_has_one_track_and_no_controller_only_once() {
    use halfdome_core::{Device, Game, Job, Settings};

    let scratch = Scratch::default();
    let demo = Game::demo();
    let mut job = Job::new(demo.rack(), Settings::new(Device::AdLib));
    job.rack.clip = Some(demo.sound(&demo.sounds()[0], None).unwrap());
    job.is_for_a_track = true;
    job.export(&scratch.path("clip.mid")).unwrap();

    let file = scratch.read("clip.mid");
    assert!(smf::read(&file).iter().all(|timed| timed.track == 0));
    let mut controls = smf::performance(&file, 48_000);
    controls.retain(|(_, [status, number, _])| status >> 4 == 0xB && *number < 120);
    assert!(controls.len() > 10);
    for (frame, bytes) in &controls {
        let has_second_point =
            controls.iter().any(|(at, other)| at != frame && other[..2] == bytes[..2]);
        assert!(has_second_point, "{bytes:?}");
    }
}

/// Eight short notes die away under their keys, while an organ holds the first voice.
#[test]
fn a_log_takes_the_voice_that_a_rendering_would() {
    let mut track = vec![0, 0xC0, 16, 0, 0xC1, 115, 0, 0x90, 63, 127];
    for key in 60..68 {
        track.extend([1, 0x91, key, 127]);
    }
    track.extend([0x83, 0, 0x90, 72, 127, 100, 0xFF, 0x2F, 0]);
    let scratch = Scratch::default();
    scratch.write("song.mid", build::midi_file(&[track]));
    scratch.expect(0, "export", "song.mid", "--device adlib --chips 1 -o a.log");
    let heard = scratch.audio("render", "song.mid", "--device adlib --chips 1").between(2.1, 2.4);
    assert!(heard.key_db(63.0) > -50.0, "the organ is not stolen");

    let log = String::from_utf8(scratch.read("a.log")).unwrap();
    let fields = log.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    let while_held =
        fields.filter(|line| line[0].parse().is_ok_and(|tick: u32| (5..140).contains(&tick)));
    assert_eq!(while_held.filter(|line| line[2].eq_ignore_ascii_case("b0")).count(), 0);
}
