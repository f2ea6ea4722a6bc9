//! MIDI files as they are found.

use halfdome_tests::command::Scratch;

use crate::build::midi_file;

/// Half a second each of keys 60 and 72 on the ocarina, with something between them. Only the
/// first note has a status byte.
fn two_notes(between: &[u8]) -> Vec<u8> {
    [
        &[0, 0xC0, 79, 0, 0x90, 60, 100, 100, 60, 0][..],
        between,
        &[0, 72, 100, 100, 72, 0, 0, 0xFF, 0x2F, 0],
    ]
    .concat()
}

/// What the command said.
#[track_caller]
fn assert_both_heard(file: Vec<u8>) -> String {
    let scratch = Scratch::default();
    scratch.write("a.mid", file);
    let said = scratch.expect(0, "render", "a.mid", "-o a.wav");
    let audio = halfdome_tests::audio::Audio::read(scratch.path("a.wav"));
    audio.between(0.1, 0.45).assert_pitch(261.63, 5.0);
    audio.between(0.6, 0.95).assert_pitch(523.25, 5.0);
    assert!(audio.seconds() < 3.0);
    said
}

#[test]
fn running_status_outlasts_meta_and_sysex_events() {
    for between in [&b"\0\xFF\x06\x05verse"[..], &[0, 0xF0, 3, 0x7D, 1, 0xF7]] {
        assert!(!assert_both_heard(midi_file(&[two_notes(between)])).contains("warning"));
    }
}

#[test]
fn what_does_not_belong_is_skipped_with_a_warning() {
    for (between, warning) in [
        (&[0, 0xF8][..], "do not belong"),
        (&[0, 0xF2, 1, 2], "do not belong"),
        (&[0, 0x90, 200, 9], "over 127"),
    ] {
        assert!(assert_both_heard(midi_file(&[two_notes(between)])).contains(warning));
    }
}

#[test]
fn a_file_that_is_cut_short_plays_what_is_there() {
    let whole = midi_file(&[two_notes(&[])]);
    for lost in 1..=7 {
        assert!(assert_both_heard(whole[..whole.len() - lost].to_vec()).contains("cut short"));
    }
}

#[test]
fn a_stray_event_days_after_the_music_is_left_out() {
    for stray in [&[0xB0, 7, 1][..], &[0x80, 60, 0], &[0xFF, 0x2F, 0]] {
        let late = [&[0xFF, 0xFF, 0xFF, 0x7F], stray].concat();
        assert!(
            assert_both_heard(midi_file(&[two_notes(&[]), late])).contains("after its last note")
        );
    }
}

#[test]
fn a_note_that_is_struck_twice_and_ended_once_does_not_hang() {
    let scratch = Scratch::default();
    scratch.write(
        "a.mid",
        midi_file(&[vec![
            0, 0xC0, 79, 0, 0x90, 60, 100, 20, 60, 100, 20, 60, 0, 0x83, 0, 0xFF, 0x2F, 0,
        ]]),
    );
    assert!(scratch.audio("render", "a.mid", "").between(1.0, 2.0).peak() < 0.001);
}
