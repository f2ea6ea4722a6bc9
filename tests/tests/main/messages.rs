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
