//! Each way that a game arrives must give what the clean folder gives.

use halfdome_tests::command::{Scratch, column};
use halfdome_tests::fixture;

use crate::build::{self, Files, be16, be32, files, le32, small_game};
use crate::images;

fn renamed(game: &Files, name: impl Fn(&str) -> String) -> Files {
    game.iter().map(|(old, bytes)| (name(old), bytes.clone())).collect()
}

#[track_caller]
fn assert_same_as_clean(scratch: &Scratch, game: &Files, sources: &[&str], sound: &str) {
    scratch.write_all("clean", game);
    let list = scratch.list("clean");
    let options = format!("--sound {sound} --max-seconds 1");
    let audio = scratch.audio("render", "clean", &options);
    for source in sources {
        let found = scratch.list(source);
        for field in ["sounds", "banks", "warnings"] {
            assert_eq!(found[field], list[field], "{source}");
        }
        assert!(
            scratch.audio("render", source, &options) == audio && audio.peak() > 0.02,
            "{source}"
        );
    }
}

#[test]
fn any_case_script_depth_and_clutter() {
    let scratch = Scratch::default();
    let game = small_game();
    scratch.write_all(
        "Мои игры/ゲーム (1989)/a/b",
        &renamed(&game, |name| name.to_uppercase().replace("RES", "Res")),
    );
    let clutter = [
        (".DS_Store", vec![0; 99]),
        ("._resource.map", vec![0, 5, 0x16, 7]),
        ("__MACOSX/._resource.001", vec![0; 9]),
        ("docs/theme.ags", build::agi_sound(254, 9)),
        ("INSTALL.EXE", b"MZ".into()),
    ];
    scratch.write_all("cluttered", &[game.clone(), files(clutter)].concat());
    scratch.write_all(
        "disks",
        &renamed(&game, |name| format!("DISK{}/{name}", if name.ends_with('2') { 2 } else { 1 })),
    );
    assert_same_as_clean(
        &scratch,
        &game,
        &[
            "Мои игры",
            "cluttered",
            "cluttered/resource.map",
            "cluttered/resource.002",
            "disks",
            "disks/DISK1/resource.map",
        ],
        "2",
    );
}

#[test]
fn a_read_only_folder_is_only_read() {
    let scratch = Scratch::default();
    scratch.write_all("locked", &small_game());
    let folder = scratch.path("locked");
    let writable = std::fs::metadata(scratch.path("locked")).unwrap().permissions();
    let mut locked = writable.clone();
    let modified = || std::fs::metadata(&folder).unwrap().modified().unwrap();
    locked.set_readonly(true);
    std::fs::set_permissions(&folder, locked).unwrap();
    let before = modified();
    assert_same_as_clean(&scratch, &small_game(), &["locked"], "1");
    assert_eq!(modified(), before);
    std::fs::set_permissions(&folder, writable).unwrap();
}

#[test]
fn zips_new_old_and_nested() {
    let scratch = Scratch::default();
    let game = small_game();
    let zipped = images::zip(
        &[
            renamed(&game, |name| format!("Game/{name}")),
            files([("__MACOSX/Game/._resource.map", vec![0; 9])]),
        ]
        .concat(),
    );
    let disks = files([
        ("disk1.zip", images::zip(&game[..2].to_vec())),
        ("disk2.zip", images::zip(&game[2..].to_vec())),
    ]);
    let archives = [
        ("new.ZIP", zipped.clone()),
        ("renamed.dat", zipped.clone()),
        ("in/folder.zip", zipped),
        ("shrunk.zip", images::old_zip(&game, 1)),
        ("imploded.zip", images::old_zip(&game, 6)),
        ("nested.zip", images::zip(&disks)),
    ];
    scratch.write_all(".", &files(archives));
    assert_same_as_clean(
        &scratch,
        &game,
        &["new.ZIP", "renamed.dat", "in", "shrunk.zip", "imploded.zip", "nested.zip"],
        "2",
    );
}

#[test]
fn amiga_disks_several_to_a_game() {
    let scratch = Scratch::default();
    let game = [
        files([("bank.001", std::fs::read(fixture("made/sci0-amiga/bank.001")).unwrap())]),
        build::sci0_game(&[
            (1, 4, 1, build::two_notes()),
            (2, 4, 2, build::made("sci0-amiga/sound.002")),
        ]),
    ]
    .concat();
    let [first, second] = [&game[..3], &game[3..]].map(|half| images::adf(&half.to_vec()));
    let disks = files([
        ("Quest (Disk 1 of 2).adf", first.clone()),
        ("Quest (Disk 2 of 2).adf", second.clone()),
    ]);
    scratch.write_all("numbered", &disks);
    scratch.write_all("named", &files([("boot.adf", first), ("more.adf", second)]));
    scratch.write("disks.zip", images::zip(&disks));
    assert_same_as_clean(
        &scratch,
        &game,
        &["numbered", "numbered/Quest (Disk 2 of 2).adf", "named", "disks.zip"],
        "2",
    );
}

#[test]
fn iigs_disks_and_an_agi_directory_in_place_of_its_folder() {
    let scratch = Scratch::default();
    let game = build::iigs_game();
    let disk = images::prodos(&game);
    scratch.write("a/kq.po", &disk);
    scratch.write(
        "b/kq.2mg",
        [
            &b"2IMGtest\x40\0\x01\0\x01\0\0\0"[..],
            &[0; 8],
            &le32(64),
            &le32(disk.len()),
            &[0; 32],
            &disk,
        ]
        .concat(),
    );
    assert_same_as_clean(
        &scratch,
        &game,
        &["a/kq.po", "b/kq.2mg", "b", "clean/DATA/SNDDIR", "clean/KQ.SYS16"],
        "0",
    );
}

#[test]
fn macintosh_resource_forks() {
    let scratch = Scratch::default();
    let stored = |data: Vec<u8>| [data, vec![0; 4]].concat();
    let sound = build::made("sci1-mac/sound.002");
    let bank = build::made("sci1-mac/7.pat");
    let sampled = [
        &[0, 2, 0, 0, 0, 1, 0x80, 0x51, 0, 0][..],
        &be32(14),
        &[0; 4],
        &be32(500),
        &be16(11_127),
        &[0; 12],
        &build::sine(20, 500),
    ]
    .concat();
    let fork = images::fork(&[
        (b"SND ", 2, stored(sound)),
        (b"Pat ", 7, stored(bank)),
        (b"snd ", 9, sampled),
    ]);
    scratch.write("binary/Data1.bin", images::mac_binary("Data1", &fork));
    scratch.write_all(
        "double",
        &files([("Data1", Vec::new()), ("._Data1", images::apple_double(&fork))]),
    );
    scratch.write(
        "mac.zip",
        images::zip(&files([
            ("Game/Data1", Vec::new()),
            ("__MACOSX/Game/._Data1", images::apple_double(&fork)),
        ])),
    );
    assert_same_as_clean(
        &scratch,
        &files([("Data1.rsrc", fork)]),
        &["binary", "binary/Data1.bin", "double", "mac.zip"],
        "2",
    );
    assert!(
        scratch.audio("render", "double", "--sound 2")
            == scratch.audio("render", fixture("made/sci1-mac"), "--sound 2")
    );
    assert_eq!(scratch.audio("export", "double", "--sound audio.9").frames.len(), 500);
    scratch.write("lost/Data1", "");
    assert!(scratch.expect(1, "list", "lost", "").contains("resource fork is empty"));
}

#[test]
fn several_games_are_listed_and_one_must_be_chosen() {
    let scratch = Scratch::default();
    scratch.write_all("games/Larry", &small_game());
    scratch.write("games/Quest.zip", images::zip(&build::iigs_game()));
    assert_eq!(column(&scratch.list("games")["games"], "name"), ["Larry", "Quest"]);
    let refusal = scratch.expect(1, "render", "games", "--sound 1 -o a.wav");
    assert!(
        ["--game", "games/Larry", "games/Quest"].iter().all(|text| refusal.contains(text)),
        "{refusal}"
    );
    assert!(
        scratch
            .expect(0, "render", "games", "--game larry --sound 1 -o a.wav")
            .contains("Larry 1 on adlib")
    );
    assert!(
        scratch
            .expect(0, "render", "games", "--game 2 --sound 0 -o b.wav")
            .contains("Quest 0 on iigs")
    );
}

#[test]
fn a_missing_disk_gives_what_is_there_and_is_named() {
    let scratch = Scratch::default();
    scratch.write_all("game", &small_game()[..2]);
    let list = scratch.list("game");
    assert!(
        column(&list["sounds"], "id") == ["1"]
            && list["warnings"]
                .to_string()
                .contains("sound 2: it is in RESOURCE.002, which is missing")
    );
    assert!(scratch.expect(1, "render", "game", "--sound 2 -o a.wav").contains("RESOURCE.002"));
    scratch.write_all("second", &small_game()[2..]);
    assert!(scratch.expect(1, "list", "second", "").contains("first disk"));
}

#[test]
fn a_renamed_bank_or_sound_is_known_by_its_content() {
    let scratch = Scratch::default();
    let cases = [
        ("sci0-early-pc/patch.003", "AdLib"),
        ("sci0-mac/patch.200", "Macintosh instruments (SCI0)"),
        ("sci1-amiga/9.pat", "Amiga instruments (SCI1)"),
        ("sci1-amiga-ega/patch.005", "EGA"),
        ("sci1-mac/7.pat", "Macintosh instruments (SCI1)"),
        ("sci0-amiga/sound.002", "0:06.4"),
        ("sci1-mac/sound.001", "0:10.3"),
    ];
    let made = cases.map(|(path, what)| (std::fs::read(fixture("made").join(path)).unwrap(), what));
    for (file, what) in
        made.into_iter().chain([(build::gm_map(), "General MIDI"), (build::mt32_dump(), "MT-32")])
    {
        for bytes in [&file[..], &file[2..]] {
            scratch.write("mystery.dat", bytes);
            assert!(scratch.expect(0, "list", "mystery.dat", "").contains(what), "{what}");
        }
    }
}

#[test]
fn an_ambiguous_file_names_the_option_that_settles_it() {
    // Both an IIgs sequence and an SCI0 sound with its sample flag set.
    let header = [&[2, 0, 0, 0x90, 60, 64][..], &[0; 27]].concat();
    let scratch = Scratch::default();
    scratch.write("what", [&header[..], &[0, 0x91, 60, 64, 9, 0xFC]].concat());
    assert!(
        scratch.expect(1, "list", "what", "").contains("--format sci-sound or --format agi-sound")
    );
    assert!(scratch.expect(0, "list", "what", "--format agi-sound").contains("iigs"));
}

#[test]
fn midi_files_in_every_state() {
    let file = |format: u8, division: [u8; 2], tracks: &[&[u8]]| {
        let chunks =
            tracks.iter().flat_map(|track| [&b"MTrk"[..], &be32(track.len()), track].concat());
        [
            &b"MThd\0\0\0\x06\0"[..],
            &[format, 0, tracks.len() as u8],
            &division,
            &chunks.collect::<Vec<_>>(),
        ]
        .concat()
    };
    // A note from 0.5 s to 1 s.
    let notes = [100, 0x90, 69, 100, 100, 69, 0];
    let end = [0, 0xFF, 0x2F, 0];
    let plain = file(0, [0, 100], &[&[&notes[..], &end].concat()]);
    let variants = [
        [&b"RIFF"[..], &le32(plain.len() + 12), b"RMIDdata", &le32(plain.len()), &plain].concat(),
        file(0, [-25i8 as u8, 8], &[&[&[0, 0xFF, 0x51, 3, 1, 0, 0], &notes[..], &end].concat()]),
        file(0, [0, 100], &[&notes]),
        [&plain[..], b"\x1A\x1A trailing junk"].concat(),
        file(0, [0, 100], &[&[&notes[..], &end, &[9, 0x90, 50, 100]].concat()]),
        file(
            1,
            [0, 100],
            &[&[100, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40], &[100, 0x90, 69, 100, 50, 69, 0]],
        ),
    ];
    let scratch = Scratch::default();
    let expected = scratch.audio("render", scratch.write("plain.mid", &plain), "");
    assert_eq!(expected.between(0.0, 0.5).peak(), 0.0);
    expected.assert_pitch(440.0, 5.0);
    for (index, variant) in variants.iter().enumerate() {
        assert!(
            scratch.audio("render", scratch.write("variant.mid", variant), "") == expected,
            "variant {index}"
        );
    }
}

#[test]
fn other_things_are_named_with_what_to_do() {
    let scratch = Scratch::default();
    let things = [
        ("a.7z", &b"7z\xBC\xAF\x27\x1C"[..], "7z archive; unpack"),
        ("a.rar", b"Rar!\x1A\x07", "RAR archive; unpack"),
        ("setup.exe", b"MZ\x90\0", "installer; install"),
        ("monkey.000", b"\x3B\x27\x28\x24", "LucasArts"),
        ("doom.wad", b"IWAD", "another engine"),
    ];
    for (name, bytes, advice) in things {
        scratch.write(&format!("{name}.folder/{name}"), bytes);
        for source in [format!("{name}.folder"), format!("{name}.folder/{name}")] {
            let said = scratch.expect(1, "list", source, "");
            assert!(said.contains(advice) && said.contains(name), "{said}");
        }
    }
}

fn amiga_game() -> (Files, [Vec<u8>; 2]) {
    let sounds = build::sci0_game(&[
        (1, 4, 1, build::two_notes()),
        (2, 4, 2, build::made("sci0-amiga/sound.002")),
    ]);
    let bank = std::fs::read(fixture("made/sci0-amiga/bank.001")).unwrap();
    let game = [files([("bank.001", bank)]), sounds].concat();
    let disks = [&game[..3], &game[3..]].map(|half| images::adf(&half.to_vec()));
    (game, disks)
}

#[test]
fn the_first_amiga_disk_finds_the_second_under_any_usual_name() {
    let scratch = Scratch::default();
    let (game, disks) = amiga_game();
    let patterns = [
        "SQ3 (# of 2)",
        "sq3d#",
        "SQ3.#",
        "Space Quest 3 #",
        "sq3_#of2",
        "quest#",
        "Space Quest III - #",
    ];
    let mut firsts = Vec::new();
    for (folder, pattern) in patterns.into_iter().enumerate() {
        let name = |number: &str| format!("{folder}/{}.adf", pattern.replace('#', number));
        scratch.write(&name("1"), &disks[0]);
        scratch.write(&name("2"), &disks[1]);
        scratch.write(&format!("{folder}/Another game.adf"), &disks[0]);
        firsts.push(name("1"));
    }
    assert_same_as_clean(
        &scratch,
        &game,
        &firsts.iter().map(String::as_str).collect::<Vec<_>>(),
        "2",
    );

    // These are two games.
    for number in [1, 2] {
        scratch.write(&format!("series/Quest {number}.adf"), images::adf(&game));
    }
    assert_eq!(scratch.list("series/Quest 2.adf")["name"], "Quest 2");
}

#[test]
fn an_amiga_disk_need_not_boot_and_may_be_in_gzip() {
    use std::io::Write;
    let scratch = Scratch::default();
    let (game, mut disks) = amiga_game();
    // A wrong checksum, a wild root pointer and some code; and three cylinders too many.
    disks[0][4..16].fill(0x5A);
    disks[1][..1024].fill(0xE5);
    disks[1].extend([0; 66 * 512]);
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&disks[0]).unwrap();
    scratch.write("disks/quest_1.adz", packer.finish().unwrap());
    scratch.write("disks/quest_2.adf", &disks[1]);
    assert_same_as_clean(&scratch, &game, &["disks/quest_1.adz", "disks"], "2");

    scratch.write("cut.adz", &scratch.read("disks/quest_1.adz")[..99]);
    assert!(scratch.expect(1, "list", "cut.adz", "").contains("gzip wrapping is damaged"));
}

#[test]
fn a_iigs_game_with_type_suffixes_another_program_or_on_a_hard_disk() {
    let scratch = Scratch::default();
    let game = build::iigs_game();
    scratch.write_all("typed", &renamed(&game, |name| format!("{name}#060000")));
    scratch.write_all(
        "crowded",
        &[game.clone(), files([("FINDER.SYS16", vec![0x55; 99_000])])].concat(),
    );
    scratch.write("hard/games.hdv", [images::prodos(&game), vec![0; 3 << 20]].concat());
    assert_same_as_clean(&scratch, &game, &["typed", "crowded", "hard/games.hdv"], "0");
}

#[test]
fn a_stray_byte_in_a_iigs_sequence_is_skipped() {
    let scratch = Scratch::default();
    let clean = scratch.write("sound.1", [2, 0, 0, 0x90, 57, 1, 30, 64, 1, 30, 0xFC]);
    let stray =
        scratch.write("stray/sound.1", [2, 0, 0, 0x90, 57, 1, 10, 0xF3, 20, 64, 1, 30, 0xFC]);
    let [clean, stray] = [clean, stray].map(|path| scratch.audio("render", path, "--device iigs"));
    assert!(clean == stray && clean.peak() > 0.02);
}

#[test]
fn the_amigas_early_driver_is_known_by_the_size_of_the_map() {
    let scratch = Scratch::default();
    for (bytes, driver) in [(5868, "Early SCI0"), (6612, "Early SCI0"), (6000, "SCI0")] {
        let (mut game, _) = amiga_game();
        let map = &mut game[1].1;
        *map = [map[..6].repeat(bytes / 6 - 2), map[6..].to_vec()].concat();
        scratch.write_all("game", &game);
        let options = "--sound 2 --max-seconds 1 --force -o a.wav";
        let said = scratch.expect(0, "render", "game", options);
        assert!(said.contains(&format!("amiga (Period rules, {driver} driver)")), "{said}");
    }
}

#[test]
fn a_game_is_not_named_for_a_subfolder() {
    let scratch = Scratch::default();
    scratch.write_all("games/Quest/SUPPORT/SND", &small_game());
    scratch.write_all("games/Other", &small_game());
    assert_eq!(scratch.list("games/Quest/SUPPORT/SND")["name"], "Quest");
    for name in ["quest", "snd"] {
        let listed = scratch.run("list", "games", &format!("--game {name}")).stdout;
        assert!(listed.starts_with(b"Quest: 2 sounds"), "{name}");
    }
}
