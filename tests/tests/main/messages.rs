//! What the command says is true, and safe to show.

use halfdome_tests::command::{Scratch, column};

use crate::build;

#[test]
fn a_loose_agi_sound_is_not_missing() {
    let scratch = Scratch::default();
    let sound = build::agi_sound(254, 30);
    scratch.write("game/SNDDIR", [0, 0, 0]);
    scratch.write("game/SND.0", sound);
    let listed = scratch.list("game");
    assert_eq!(column(&listed["sounds"], "id"), ["0"]);
    assert_eq!(listed["warnings"].to_string(), "[]");
}

#[test]
fn a_scumm_game_is_known_by_its_content() {
    let scratch = Scratch::default();
    scratch.write("backup/DISK.001", [1; 4096]);
    scratch.write("monkey/MONKEY.001", b"LECF....".map(|byte| byte ^ 0x69));
    assert!(!scratch.expect(1, "list", "backup", "").contains("SCUMM"));
    assert!(scratch.expect(1, "list", "monkey", "").contains("SCUMM"));
}

#[test]
fn when_every_sound_fails_there_is_no_rest() {
    let said = Scratch::default().expect(1, "render", "demo", "--all --device casio -o out");
    assert!(said.contains("every sound failed") && !said.contains("the rest"), "{said}");
}

#[test]
fn a_wav_that_will_be_too_long_is_refused_before_it_is_begun() {
    let demo = halfdome_core::Game::demo();
    let mut rack = demo.rack();
    rack.clip = Some(demo.sound(&demo.sounds()[0], None).unwrap());
    let mut job =
        halfdome_core::Job::new(rack, halfdome_core::Settings::new(halfdome_core::Device::AdLib));
    job.rate_hz = 192_000;
    job.bits = 24;
    job.passes = 400;
    let scratch = Scratch::default();
    let cause = job.render(&scratch.path("a.wav"), |_| false).err().unwrap().to_string();
    assert!(cause.contains("a.wav") && cause.contains("4 GB"), "{cause}");
}

#[cfg(unix)]
#[test]
fn an_outputs_name_cannot_steer_the_terminal() {
    let scratch = Scratch::default();
    for (code, name) in [(0, "a\x1B[31m.wav"), (1, "a\x1B[31m.wav"), (2, "a\x1B[31m.txt")] {
        let said = scratch.expect(code, "render", "demo", &format!("--max-seconds 0.1 -o {name}"));
        assert!(said.contains("a?[31m") && !said.contains('\x1B'), "{said:?}");
    }
}
