//! SoundFonts in the plugin, under its allocation guard.

use halfdome_core::{Device, NoteAction, Rack, Settings, SoundFont};
use halfdome_tests::Random;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use serde_json::json;

use crate::build::soundfont;
use crate::rig::Rig;

/// The font's sine has 100 frames to a cycle.
const ROOT_HZ: f64 = 441.0;

fn playing(scratch: &Scratch, font: Vec<u8>, rate_hz: u32) -> Plugin {
    let mut plugin = Plugin::playing("General MIDI", rate_hz);
    plugin.change_session(json!({"soundfont": scratch.write("a.sf2", font)}));
    plugin
}

#[test]
fn a_font_plays_at_any_rate() {
    let scratch = Scratch::default();
    for rate_hz in [1000, 8000, 48_000, 384_000, 768_000] {
        let mut plugin = playing(&scratch, soundfont(50, [8, 58]), rate_hz);
        plugin.play(0.5, &[[0x90, 45, 127]]).assert_pitch(ROOT_HZ / 2.0, 5.0);
    }
}

#[test]
fn every_chip_plays_at_any_rate() {
    for chip in crate::instrument::CHIPS {
        for rate_hz in [1000, 768_000] {
            let audio = Plugin::playing(chip, rate_hz).play(0.4, &[[0xC0, 79, 0], [0x90, 57, 127]]);
            audio.assert_pitch(220.0, 15.0);
        }
    }
}

#[test]
fn a_short_loop_survives_the_highest_keys_and_the_widest_bend() {
    let scratch = Scratch::default();
    let mut plugin = playing(&scratch, soundfont(4, [8, 12]), 44_100);
    plugin.set("Wide Bend Range", "48");
    let keys: Vec<_> = (60..128).map(|key| [0x90, key, 127]).collect();
    assert!(plugin.play(0.2, &keys).peak() > 0.01);
    assert!(plugin.play(0.2, &[[0xE0, 127, 127], [0xB0, 1, 127]]).peak() <= 1.0);
}

#[test]
fn one_bad_loop_does_not_cost_the_font() {
    let scratch = Scratch::default();
    playing(&scratch, soundfont(100, [8, 5000]), 48_000)
        .play(0.4, &[[0x90, 69, 127], [0x90, 0, 1]])
        .assert_pitch(ROOT_HZ, 2.0);
    assert!(
        scratch
            .expect(0, "render", "demo", "--soundfont a.sf2 --max-seconds 1 -o a.wav")
            .contains("a.sf2: 1 of its")
    );
}

#[test]
fn no_damage_to_a_fonts_tables_can_take_the_host_down() {
    let scratch = Scratch::default();
    let whole = soundfont(32, [8, 40]);
    let tables = whole.windows(4).position(|tag| tag == b"igen").unwrap() + 8;
    let mut random = Random(11);
    let mut heard = 0;
    for round in 0..300 {
        let mut font = whole.clone();
        for _ in 0..3 {
            font[tables + random.below(whole.len() - tables - 46)] =
                [0, 0x7F, 0x80, 0xFF, random.below(60) as u8][random.below(5)];
        }
        let mut plugin = Plugin::playing("General MIDI", 16_000);
        plugin.change_session(json!({"soundfont": scratch.write(&format!("{round}.sf2"), font)}));
        plugin.set("Wide Bend Range", "48");
        let notes = [0, 40, 69, 100, 127].map(|key| [0x90, key, 127]);
        heard += usize::from(plugin.play(0.03, &notes).peak() > 0.01);
        assert!(plugin.play(0.03, &[[0xE0, 127, 127]]).peak() <= 1.0);
    }
    assert!(heard > 200, "{heard}");
}

#[test]
fn notes_with_ids_bend_apart_on_a_font_and_the_strips_act_on_them() {
    let scratch = Scratch::default();
    let mut rack = Rack::default();
    rack.soundfont =
        Some(SoundFont::open(scratch.write("a.sf2", soundfont(100, [8, 108]))).unwrap());
    let mut rig = Rig::on(&rack, Settings::new(Device::Gm));
    rig.control(91, 0).note(1, Some(60), NoteAction::On(127)).note(
        2,
        Some(65),
        NoteAction::On(127),
    );
    assert_eq!(
        rig.note(2, None, NoteAction::Tuning(30.0)).holds([60, 65, 95]),
        [true, false, true]
    );
    assert_eq!(rig.note(1, None, NoteAction::Choke).holds([60, 95]), [false, true]);
    assert_eq!(rig.set(|settings| settings.parts[0].mute = true).holds([95]), [false]);
    assert_eq!(rig.set(|settings| settings.parts[0].mute = false).holds([95]), [true]);
}

#[test]
#[ignore = "it measures the whole process, so it must run alone"]
fn instances_share_one_copy_of_a_font() {
    let scratch = Scratch::default();
    let path = scratch.write("a.sf2", soundfont(10_000_000, [8, 108]));
    let open = |_| {
        let mut plugin = Plugin::playing("General MIDI", 48_000);
        plugin.change_session(json!({"soundfont": path}));
        plugin
    };
    let _first = open(0);
    let before = halfdome_tests::resident_bytes().unwrap();
    let _others: Vec<_> = (1..5).map(open).collect();
    assert!(halfdome_tests::resident_bytes().unwrap() < before + 40_000_000);
}

#[test]
fn tables_that_point_past_their_ends_are_named_as_the_cause() {
    let scratch = Scratch::default();
    // Each is the index that ends the first record's span.
    for (tag, offset) in [(b"phdr", 38 + 24), (b"pbag", 4), (b"inst", 22 + 20), (b"ibag", 4)] {
        let mut font = soundfont(100, [8, 108]);
        let body = font.windows(4).position(|bytes| bytes == tag).unwrap() + 8;
        font[body + offset] = 200;
        let error = SoundFont::open(scratch.write("a.sf2", font)).err().unwrap().to_string();
        assert!(error.contains("a.sf2") && error.contains("point past their ends"), "{error}");
    }
}
