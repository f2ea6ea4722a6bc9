//! Input that is damaged, or made to do harm.

use halfdome_tests::command::{Scratch, column};
use halfdome_tests::fixture;

use crate::build::{self, files, small_game};
use crate::images;

/// Runs under a cap of 300 MB and 20 seconds of processor time, where the system has such caps.
pub fn capped(scratch: &Scratch, arguments: &str) -> (Option<i32>, String) {
    let mut command = std::process::Command::new(if cfg!(target_os = "linux") {
        "sh".into()
    } else {
        halfdome_tests::command::binary()
    });
    if cfg!(target_os = "linux") {
        command
            .args(["-c", "ulimit -v 300000 && ulimit -t 20 && exec \"$0\" \"$@\""])
            .arg(halfdome_tests::command::binary());
    }
    let output = command.args(arguments.split(' ')).current_dir(scratch.path("")).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}

#[track_caller]
pub fn assert_refused(scratch: &Scratch, arguments: &str, reason: &str) {
    let (code, said) = capped(scratch, arguments);
    assert!(code == Some(1) && said.contains(reason), "{code:?}: {said}");
}

#[test]
fn zip_bombs_are_refused() {
    let scratch = Scratch::default();
    let map = small_game().remove(0).1;
    let mut bomb = images::zip(&files([("resource.map", map), ("resource.001", vec![0; 1 << 20])]));
    // The directory's last entry now claims 400 MB.
    let entry = bomb.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[entry + 24..entry + 28].copy_from_slice(&build::le32(400 << 20));
    scratch.write("bomb.zip", bomb);
    assert_refused(&scratch, "list bomb.zip", "times its own size");
    scratch.write(
        "deep.zip",
        (0..6).fold(images::zip(&small_game()), |inner, _| images::zip(&files([("a.zip", inner)]))),
    );
    assert_refused(&scratch, "list deep.zip", "archives within one another");
}

#[test]
fn endless_sounds_are_refused() {
    let scratch = Scratch::default();
    scratch.write(
        "1.snd",
        [
            &[0x84, 0],
            &build::sci0_sound(&[&[0, 0x91, 60, 64][..], &[0xF8; 60_000], &[0, 0xFC]].concat())[..],
        ]
        .concat(),
    );
    assert_refused(
        &scratch,
        "render 1.snd --format sci-sound -o a.wav",
        "seconds is more than the limit",
    );
    assert_refused(&scratch, "render 1.snd -o a.wav", "seconds is more than the limit");
    scratch.write("slow.mid", b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\x0E\0\xFF\x51\x03\xFF\xFF\xFF\xFF\xFF\xFF\x7F\x90\x40\x40");
    assert_refused(&scratch, "render slow.mid -o a.wav", "seconds is more than the limit");
    assert_refused(
        &scratch,
        "render demo --loops 100000 -o a.wav",
        "seconds is more than the limit",
    );
    assert!(!scratch.path("a.wav").exists());
}

#[cfg(unix)]
#[test]
fn link_loops_and_pipes_do_not_hold_up_a_scan() {
    let scratch = Scratch::default();
    scratch.write_all("top/game", &small_game());
    for (target, link) in [("..", "top/game/up"), ("game", "top/again"), ("itself", "top/itself")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    scratch.tool("mkfifo", "top/game/sound.009");
    let (code, said) = capped(&scratch, "list top");
    assert!(code == Some(0) && said.starts_with("game: 2 sounds"), "{said}");
    assert_refused(&scratch, "list top/game/sound.009", "neither a file nor a folder");
}

#[test]
fn one_bad_resource_does_not_hide_the_rest() {
    let scratch = Scratch::default();
    let mut game = build::sci0_game(&[
        (1, 9, 3, vec![1; 99]),
        (1, 4, 1, vec![7; 50]),
        (1, 4, 2, build::two_notes()),
        (1, 4, 3, build::two_notes()),
    ]);
    game[1].1.pop();
    scratch.write_all("game", &game);
    let list = scratch.list("game");
    assert_eq!(column(&list["sounds"], "id"), ["2"]);
    assert!(
        ["patch.003: an AdLib bank has", "sound 1:", "sound 3: RESOURCE.001 at offset"]
            .iter()
            .all(|text| list["warnings"].to_string().contains(text)),
        "{}",
        list["warnings"]
    );
}

#[test]
fn names_from_a_game_reach_neither_the_terminal_nor_a_path() {
    let scratch = Scratch::default();
    let mut bank = std::fs::read(fixture("made/sci0-amiga/bank.001")).unwrap();
    bank[42..51].copy_from_slice(b"\x1B[2J\x07../\x9B");
    let game =
        [small_game(), files([("bank.001", bank), ("\x1B]0;x\x07.adf", vec![0; 9])])].concat();
    scratch.write(
        "in/evil.zip",
        images::zip(
            &game
                .into_iter()
                .map(|(name, bytes)| (format!("../../\x1B[31m/{name}"), bytes))
                .collect(),
        ),
    );
    let said = scratch.expect(0, "list", "in/evil.zip", "")
        + &scratch.expect(0, "render", "in/evil.zip", "--all --stems -o out/deep");
    assert!(
        said.contains("?[2J?../?") && !said.contains(|c: char| c.is_control() && c != '\n'),
        "{said}"
    );
    assert_eq!(
        ["", "out", "out/deep"]
            .map(|folder| std::fs::read_dir(scratch.path(folder)).unwrap().count()),
        [2, 1, 2]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let scratch = Scratch::default();
    scratch.write("a.wav", "mine");
    let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" render demo --force -o a.wav";
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(halfdome_tests::command::binary())
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("a.wav")
    );
    assert_eq!(
        (scratch.read("a.wav"), std::fs::read_dir(scratch.path("")).unwrap().count()),
        (b"mine".to_vec(), 1)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_500_mb_audio_volume_is_listed_within_100_mb() {
    use std::os::unix::fs::FileExt;
    let scratch = Scratch::default();
    let volume = std::fs::File::create(scratch.path("RESOURCE.AUD")).unwrap();
    let header = &build::sol([0x8D, 11], 0, &[0; 49_987])[..13];
    for clip in 0..10_000 {
        volume.write_all_at(header, clip * 50_000).unwrap();
    }
    volume.set_len(500_000_000).unwrap();
    let script = "ulimit -v 97000 && exec \"$0\" list RESOURCE.AUD --json";
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(halfdome_tests::command::binary())
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["sounds"]
            .as_array()
            .unwrap()
            .len(),
        10_000
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_rendering_leaves_nothing() {
    for signal in ["-INT", "-TERM"] {
        let scratch = Scratch::default();
        let mut command = std::process::Command::new(halfdome_tests::command::binary());
        let arguments = "render demo --loops 500 --stems -o out".split(' ');
        let mut child = command.args(arguments).current_dir(scratch.path("")).spawn().unwrap();
        let files = || scratch.path("out").read_dir().map_or(0, Iterator::count);
        while files() == 0 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        scratch.tool("sh", &format!("-c kill${{IFS}}{signal}${{IFS}}{}", child.id()));
        assert!(!child.wait().unwrap().success() && files() == 0);
    }
}

#[test]
fn games_whose_folders_are_named_in_a_code_page_stay_apart() {
    let scratch = Scratch::default();
    let in_folder = |folder: &'static str| {
        small_game().into_iter().map(move |(name, bytes)| (format!("{folder}/{name}"), bytes))
    };
    let mut zip = images::zip(&in_folder("CAFQ").chain(in_folder("CAFZ")).collect());
    for at in 0..zip.len() - 5 {
        match &zip[at..at + 5] {
            b"CAFQ/" => zip[at + 3] = 0x90,
            b"CAFZ/" => zip[at + 3] = 0x9A,
            _ => {}
        }
    }
    assert_eq!(
        column(&scratch.list(scratch.write("a.zip", zip))["games"], "name"),
        ["CAFÉ", "CAFÜ"]
    );
}

#[test]
fn an_infocom_sound_with_no_note_file_plays_at_its_own_rate_in_a_padded_wav() {
    let scratch = Scratch::default();
    scratch.write("game/s4.nam", b"\x01\0s4.dat\0\0s4.mid\0");
    scratch.write(
        "game/s4.dat",
        [
            &build::be16(1009)[..],
            &[1, 50],
            &build::be16(10_000),
            &[0, 0],
            &build::be16(1001),
            &[9; 1001],
        ]
        .concat(),
    );
    assert!(scratch.expect(0, "export", "game", "-o a.wav").contains("s4.mid is missing"));
    let wav = scratch.read("a.wav");
    assert_eq!(halfdome_tests::audio::Audio::read(scratch.path("a.wav")).rate_hz, 10_000);
    assert!(wav[4..8] == build::le32(wav.len() - 8) && wav[44 + 1001..].starts_with(b"\0LIST"));
}
