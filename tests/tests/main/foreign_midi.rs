//! MIDI files with loops, packets and ports.

use halfdome_tests::audio::key_hz;
use halfdome_tests::command::Scratch;

use crate::build::{Song, marker};

/// A note in each of four seconds, with the wheel up in the third.
fn four_notes() -> Song {
    let mut song = Song::default();
    for (second, key) in [(0.0, 60), (1.0, 67), (2.0, 72), (3.0, 77)] {
        song = song.note(0, key, second..second + 0.9);
    }
    song.at(0.0, &[0xC0, 79]).at(2.0, &[0xE0, 127, 127])
}

#[test]
fn a_loop_is_taken_and_the_last_pass_plays_on() {
    let scratch = Scratch::default();
    let song = four_notes().at(1.0, &marker("loopStart")).at(3.0, &marker("loopEnd"));
    scratch.write("song.mid", song.file());
    assert_eq!(scratch.list("song.mid")["sounds"][0]["loop"], 1.0);
    for (passes, keys) in [(1, &[60, 67, 74, 79][..]), (2, &[60, 67, 74, 67, 74, 79])] {
        let audio = scratch.audio("render", "song.mid", &format!("--loops {passes}"));
        for (second, &key) in (0..).map(f64::from).zip(keys) {
            audio.between(second + 0.4, second + 0.8).assert_pitch(key_hz(key.into()), 10.0);
        }
    }
}

#[test]
fn controller_111_and_sierras_program_are_loop_points() {
    for point in [&[0xB0, 111, 0][..], &[0xCF, 127]] {
        let scratch = Scratch::default();
        scratch.write("song.mid", four_notes().at(1.0, point).at(2.0, &[0xCF, 5]).file());
        for name in ["sound.001", "1.snd"] {
            assert!(
                !scratch.expect(0, "export", "song.mid", &format!("-o {name}")).contains("111")
            );
        }
        for name in ["song.mid", "sound.001", "1.snd"] {
            assert_eq!(scratch.list(name)["sounds"][0]["loop"], 1.0, "{name}");
        }
        assert!(scratch.read("sound.001").windows(2).any(|bytes| bytes == [0xCF, 5]));
    }
}

#[test]
fn sysex_in_packets_is_obeyed() {
    let body = [0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x15, 1, 0x19, 0xF7];
    let rendered = |song: Song| {
        let scratch = Scratch::default();
        scratch.write("song.mid", song.note(0, 38, 0.2..0.4).file());
        scratch.audio("render", "song.mid", "")
    };
    let whole = rendered(Song::default().at(0.1, &[&[0xF0, 10], &body[..]].concat()));
    let first = Song::default().at(0.0, &[&[0xF0, 5], &body[..5]].concat());
    assert!(rendered(first.at(0.1, &[&[0xF7, 5], &body[5..]].concat())) == whole);
    assert!(rendered(Song::default()) != whole);
}

#[test]
fn a_second_port_has_parts_of_its_own() {
    let port = |number| Song::default().at(0.0, &[0xFF, 0x21, 1, number]).at(0.0, &[0xC0, 79]);
    let first = port(0).note(0, 69, 0.0..0.9);
    let second = port(1).at(0.0, &[0xE0, 0, 0]).note(0, 60, 1.0..1.9);
    let scratch = Scratch::default();
    scratch.write("song.mid", crate::build::midi_file(&[first.track(), second.track()]));
    let audio = scratch.audio("render", "song.mid", "");
    audio.between(0.3, 0.8).assert_pitch(440.0, 10.0);
    audio.between(1.4, 1.8).assert_pitch(key_hz(58.0), 10.0);
    assert!(
        scratch.list("song.mid")["warnings"].to_string().contains("port 2 is played as part 2")
    );
}
