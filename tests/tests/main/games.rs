//! Whole games of the kinds for which there is no real file, from folder to sound.

use halfdome_tests::command::{Scratch, column};
use halfdome_tests::fixture;

use crate::build::{self, agi_record, agi_sound, agi_volume, files};

#[test]
fn the_demo_needs_no_game() {
    let scratch = Scratch::default();
    for device in ["adlib", "tandy", "amiga", "iigs"] {
        let audio = scratch.audio("render", "demo", &format!("--device {device}"));
        assert!(
            (12.0..25.0).contains(&audio.seconds())
                && (0.2..0.9).contains(&audio.peak())
                && audio.rate_hz == 44_100,
            "{device}"
        );
        assert!(
            audio.between(audio.seconds() - 0.04, 99.0).peak() < 2e-4,
            "it ends when it has died away"
        );
    }
    assert!(scratch.expect(0, "list", "demo", "").contains("73 Flute"));
    scratch
        .audio("audition", "demo", "--device iigs --program 73")
        .between(0.1, 1.0)
        .assert_pitch(261.6, 10.0);
}

#[test]
fn an_iigs_game_plays_its_sequence_and_its_sample() {
    let scratch = Scratch::default();
    scratch.write_all("kq", &build::iigs_game());
    let list = scratch.list("kq");
    assert_eq!(
        (column(&list["sounds"], "kind"), column(&list["banks"], "id")),
        (vec!["sequence".into(), "sample".into()], vec!["sierrastandard".into()])
    );
    assert_eq!(
        (list["sounds"][0]["seconds"].as_f64(), list["warnings"].as_array().unwrap().len()),
        (Some(5.5), 0)
    );
    assert!(scratch.expect(0, "render", "kq", "--sound 0 -o a.wav").contains("on iigs"));

    // The default instrument, then program 0's; the Note Synthesizer is 2 to 5 cents sharp.
    let sequence = scratch.audio("render", "kq/DATA", "--sound 0");
    sequence.between(0.0, 0.5).assert_pitch(220.4, 3.0);
    sequence.between(1.0, 5.0).assert_pitch(440.9, 3.0);
    assert!(sequence.seconds() < 5.8, "the end mark stops every note");
    scratch.audio("render", "kq", "--sound 1").assert_pitch(19_946.0 / 20.0, 3.0);
    let exported = scratch.audio("export", "kq", "--sound 1");
    assert_eq!((exported.rate_hz, exported.frames.len()), (19_946, 8000));
}

#[test]
fn an_early_sci0_game_takes_its_bank_from_the_driver() {
    let scratch = Scratch::default();
    scratch
        .write_all("kq4", &build::sci0_game(&[(1, 4, 1, build::made("sci0-early-pc/sound.001"))]));
    assert!(
        scratch
            .expect(0, "render", "kq4", "--device adlib -o a.wav")
            .contains("there is no adlib bank")
    );
    scratch.write(
        "kq4/ADL.DRV",
        [&[0x90; 0x45A][..], &build::sine_bank(), &[0; 5720 - 0x45A - 1344]].concat(),
    );
    assert!(
        scratch
            .expect(0, "render", "kq4", "-o b.wav")
            .contains("on adlib (Period rules, Early SCI0 driver)")
    );
    scratch.audio("render", "kq4", "").between(0.1, 0.6).assert_pitch(437.7, 1.0);
    scratch.audio("render", "kq4", "--device pcjr").between(0.0, 0.5).assert_pitch(440.4, 1.0);
}

#[test]
fn agi_is_found_under_every_platforms_names() {
    let scratch = Scratch::default();
    let sounds = [agi_sound(254, 30), vec![0x55; 9]];
    let (directory, v2) = agi_volume(&sounds, false);
    let (entries, v3) = agi_volume(&sounds, true);
    let combined = [&[8, 0, 8, 0, 8, 0, 8, 0], &entries[..], &[0x10, 0, 0, 0x0F, 0, 0]].concat();
    let coco = agi_volume(&vec![sounds[0].clone(); 11], true);
    let games = [
        ("v2", files([("SNDDIR", directory), ("VOL.0", v2)]), "tandy"),
        ("dos3", files([("KQ4DIR", combined.clone()), ("KQ4VOL.0", v3.clone())]), "tandy"),
        ("mac", files([("grdir", combined.clone()), ("vol.0", v3.clone())]), "tandy"),
        ("amiga", files([("data/dirs", combined), ("data/vol.0", v3)]), "amiga"),
        ("coco", files([("SNDDIR", coco.0), ("VOL.0", coco.1)]), "tandy"),
    ];
    for (name, game, device) in games {
        scratch.write_all(name, &game);
        assert!(
            scratch
                .expect(0, "render", name, "--sound 0 --force -o a.wav")
                .contains(&format!("on {device}")),
            "{name}"
        );
        scratch.audio("render", name, "--sound 0").assert_pitch(440.4, 2.0);
    }
    let warnings = scratch.list("dos3")["warnings"].to_string();
    assert!(
        ["not an AGI sound", "KQ4VOL.1, which is missing", "past the end of KQ4VOL.0"]
            .iter()
            .all(|text| warnings.contains(text)),
        "{warnings}"
    );
    scratch.audio("render", "v2", "--device speaker").assert_pitch(99_431.8 / 254.0, 2.0);
    scratch.write("v2/AGIDATA.OVL", b"\0\0Adventure Game Interpreter\n Version 2.272\0");
    assert!(scratch.expect(0, "render", "v2", "--force -o a.wav").contains("AGI 2.089 driver"));
}

#[test]
fn agi_version_1_plays_loose_and_from_both_kinds_of_booter() {
    // Two ticks a row: nine rows of divisor 254, and nine of 127.
    let rows = [&[2, 0x8E, 0x0F, 0x90][..], &[0; 9], &[0x8F, 0x07], &[0; 9]].concat();
    let image = |pieces: &[(usize, Vec<u8>)]| {
        let mut image = vec![0; 368_640];
        for (at, bytes) in pieces.iter() {
            image[*at..][..bytes.len()].copy_from_slice(bytes);
        }
        image
    };
    let record = |data: &[u8]| agi_record(data, false);
    // The directory is at track 1, head 1, sector 2, offset 3; the sound on disk two at track 2, sector 1, offset 5.
    let master = [&[0; 48][..], &[0, 1, 1, 0, 2, 0, 3, 0], &[0; 24]].concat();
    let scratch = Scratch::default();
    scratch.write(
        "v1/kq2-1.img",
        image(&[
            (0x1000, record(&master)),
            (28 * 512 + 3, record(&[0xFF, 0xFF, 0xFF, 0x82, 0x04, 0x05])),
        ]),
    );
    assert!(scratch.list("v1")["warnings"][0].as_str().unwrap().contains("second disk"));
    scratch
        .write("v1/kq2-2.img", image(&[(0, vec![0x12, 0x34, 2]), (36 * 512 + 5, record(&rows))]));
    scratch.write(
        "donald.img",
        image(&[
            (0x200 + 39, vec![0, 0x20, 0, 0, 0x30, 0]),
            (0x2000, record(&[0, 0, 0])),
            (0x3000, record(&rows)),
        ]),
    );
    scratch.write("pooh/SND.01", &rows);
    for source in ["v1", "v1/kq2-1.img", "donald.img", "pooh"] {
        let list = scratch.list(source);
        assert!(
            list["sounds"][0]["seconds"]
                .as_f64()
                .is_some_and(|seconds| (seconds - 36.0 / 18.2065).abs() < 1e-3),
            "{source}: {list}"
        );
        let audio = scratch.audio("render", source, "");
        audio.between(0.0, 0.98).assert_pitch(440.4, 2.0);
        audio.between(1.0, 1.97).assert_pitch(880.8, 2.0);
    }
    scratch
        .audio("render", "pooh", "--device speaker")
        .between(0.0, 0.98)
        .assert_pitch(99_431.8 / 254.0, 2.0);
}

#[test]
fn loose_files_beat_the_volumes_wherever_they_are_kept() {
    let scratch = Scratch::default();
    let longer = |ticks| {
        [&[0x84, 3, 1, 2, 3], &build::sci0_sound(&[0, 0x91, 60, 64, ticks, 0xFC])[..]].concat()
    };
    scratch.write_all("game", &build::small_game());
    let loose = [
        ("sound.001", longer(6)),
        ("1.snd", longer(12)),
        ("PATCHES/7.SND", longer(18)),
        ("extra/8.snd", longer(24)),
        ("sound.002d", longer(1)),
        ("sound.002", vec![0x89, 0, 0]),
    ];
    scratch.write_all("game", &files(loose));
    scratch.write_all(
        "game",
        &files([
            ("RESOURCE.CFG", b"patchDir = C:\\GAME\\EXTRA\r\n".into()),
            ("SQ4_GM.PAT", build::gm_map()),
        ]),
    );
    let list = scratch.list("game");
    assert_eq!(column(&list["sounds"], "seconds"), ["0.2", "6.4", "0.3", "0.4"]);
    assert_eq!(column(&list["banks"], "id"), ["patch.003", "patch.004"]);
}

#[test]
fn a_stray_patch_7_does_not_make_an_amiga_game_a_macintosh_one() {
    let scratch = Scratch::default();
    for name in ["sci1-amiga/9.pat", "sci1-amiga/sound.002", "sci1-mac/7.pat"] {
        scratch.write(
            &format!("game/{}", name.split_once('/').unwrap().1),
            std::fs::read(fixture("made").join(name)).unwrap(),
        );
    }
    assert!(scratch.expect(0, "render", "game", "-o a.wav").contains("on amiga"));
}

#[test]
fn a_drum_part_on_a_machine_without_drums_is_told_of() {
    let scratch = Scratch::default();
    for (device, told) in [("cms", true), ("adlib", false), ("tandy", false)] {
        let options = format!("--sound 1 --device {device} --max-seconds 0.1 --force -o a.wav");
        let notices = String::from_utf8(scratch.run("render", "demo", &options).stderr).unwrap();
        assert_eq!(notices.contains("part 10 is played as notes"), told, "{notices}");
    }
}
