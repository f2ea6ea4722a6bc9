//! Digital effects and speech.

use halfdome_tests::command::{Scratch, column};
use halfdome_tests::host::{Plugin, STEREO};
use serde_json::json;

use crate::build::{self, be16, files, le16, le32, sine, sol};

const PCM: [u8; 2] = [0x8D, 11];

fn exported_bytes(scratch: &Scratch, source: &str, id: &str) -> Vec<u8> {
    scratch
        .audio("export", source, &format!("--sound {id}"))
        .frames
        .iter()
        .map(|frame| (frame[0] * 128.0 + 128.0) as u8)
        .collect()
}

#[test]
fn audio_volumes_are_read_through_their_maps_or_by_scanning() {
    let scratch = Scratch::default();
    let clips = [sine(20, 300), sine(30, 400)];
    let [first, second] = clips.each_ref().map(|clip| sol(PCM, 0, clip));
    scratch.write_all("game", &build::small_game());
    scratch.write_all(
        "game",
        &files([
            ("RESOURCE.SFX", [&first[..], &second].concat()),
            ("RESOURCE.AUD", [&[9; 6], &second[..]].concat()),
        ]),
    );
    assert_eq!(
        column(&scratch.list("game")["sounds"], "id"),
        ["1", "2", "audio.1", "audio.2", "audio.3"]
    );

    let effects =
        [&[0x90, 0, 2, 0, 0, 0, 0, 9, 0][..], &le32(first.len())[..3], &[0xFF; 5]].concat();
    let speech = [&[0x90, 0, 1, 2, 3, 4, 0, 0, 0, 0, 6, 0][..], &[0xFF; 10]].concat();
    scratch.write_all("game", &files([("65535.MAP", effects), ("200.MAP", speech)]));
    let list = scratch.list("game");
    assert_eq!(
        column(&list["sounds"], "id"),
        ["1", "2", "audio.2", "audio.9", "audio.200.1.2.3.4"]
    );
    assert_eq!(
        list["sounds"][3]["sample"],
        json!({"rate": 11_025, "bits": 8, "channels": 1, "frames": 400, "repeats": 1})
    );
    assert_eq!(
        [
            exported_bytes(&scratch, "game", "audio.2"),
            exported_bytes(&scratch, "game", "audio.200.1.2.3.4")
        ],
        clips
    );
    scratch.audio("render", "game", "--sound 2 --device dac").assert_pitch(551.25, 30.0);
    scratch.expect(0, "export", "game", "--all -o all");
    assert!(
        ["1.mid", "2.mid", "audio.9.wav"]
            .iter()
            .all(|name| scratch.path("all").join(name).exists())
    );
}

#[test]
fn sci1_cd_audio_has_no_headers() {
    let scratch = Scratch::default();
    scratch.write_all("game", &build::small_game());
    let map = [&le16(13 << 11 | 40)[..], &le32(2 << 25 | 5), &le32(100), &[0xFF; 10]].concat();
    scratch.write_all(
        "game",
        &files([("AUDIO001.MAP", map), ("AUDIO001.002", [vec![0; 5], sine(9, 100)].concat())]),
    );
    assert_eq!(exported_bytes(&scratch, "game", "audio.40"), sine(9, 100));
}

#[test]
fn a_sound_with_a_sample_and_music_offers_both() {
    let scratch = Scratch::default();
    let mut sound = build::two_notes();
    sound[0] = 2;
    scratch.write(
        "5.snd",
        [
            &[0x84, 0],
            &sound[..],
            &[0; 14],
            &le16(8000),
            &[0; 16],
            &le16(4000),
            &[0; 10],
            &sine(8, 4000),
        ]
        .concat(),
    );
    let entry = &scratch.list("5.snd")["sounds"][0];
    assert!(
        entry["kind"] == "sequence"
            && entry["devices"].to_string().contains("dac")
            && entry["sample"]["rate"] == 8000
    );
    scratch.audio("render", "5.snd", "--device dac").assert_pitch(1000.0, 2.0);
    scratch.audio("render", "5.snd", "--device tandy").between(0.0, 0.5).assert_pitch(440.4, 2.0);
    assert_eq!(exported_bytes(&scratch, "5.snd", "5"), sine(8, 4000));
}

fn infocom(data: &[u8]) -> Vec<u8> {
    [&be16(data.len() + 8)[..], &[0, 50], &be16(18_430), &[0; 2], &be16(data.len()), data].concat()
}

#[test]
fn sherlocks_three_heartbeats_come_from_one_sample() {
    let scratch = Scratch::default();
    let beat = sine(40, 2000);
    let note = |key: u8| vec![0, 9, 0x90, key, 0x40, 0xFF, 0, 1, 0x90, key, 0];
    scratch.write(
        "amiga/Sound/heart.bin",
        infocom(&beat.iter().map(|byte| byte ^ 0x80).collect::<Vec<_>>()),
    );
    scratch.write("mac/s12", infocom(&beat));
    for (number, key) in [(11, 68), (12, 74), (13, 79)] {
        scratch.write(
            &format!("amiga/Sound/s{number}.nam"),
            format!("\x01\0Heart.bin\0\0s{number}.mid\0\0"),
        );
        scratch.write(&format!("amiga/Sound/s{number}.mid"), note(key));
        if number != 12 {
            scratch.write(&format!("mac/m{number}"), [&note(key)[..], b"\x01\0s12\0"].concat());
        }
    }
    for source in ["amiga", "amiga/Sound/s11.nam", "mac"] {
        let rates = [11, 12, 13]
            .map(|number| scratch.audio("export", source, &format!("--sound {number}")).rate_hz);
        assert_eq!(rates, [13_032, 18_430, 24_601], "{source}");
        assert_eq!(exported_bytes(&scratch, source, "11"), beat);
    }
    assert!(
        scratch.expect(1, "list", "amiga/Sound/s11.mid", "").contains("not a Standard MIDI File")
    );
    assert!(
        (scratch.audio("render", "mac", "--sound 12 --loops 5").between(0.45, 0.54).peak() - 0.31)
            .abs()
            < 0.05
    );
}

#[test]
fn a_snd_file_is_told_by_its_content() {
    let scratch = Scratch::default();
    scratch.write_all("a", &files([("03.snd", infocom(&sine(40, 2000)))]));
    scratch.write_all("b", &files([("03.snd", [&[0x84, 0], &build::two_notes()[..]].concat())]));
    for (source, kind) in
        [("a", "sample"), ("a/03.snd", "sample"), ("b", "sequence"), ("b/03.snd", "sequence")]
    {
        let entry = &scratch.list(source)["sounds"][0];
        assert_eq!((&entry["id"], &entry["kind"]), (&json!("3"), &json!(kind)));
    }
}

#[test]
fn the_sampler_plays_at_its_own_pitch_and_an_octave_up_from_restored_state() {
    let scratch = Scratch::default();
    let mut original = Plugin::playing("Sampler", 48_000);
    original.change_session(json!({"open": {"path": scratch.write("1.aud", sol(PCM, 0, &sine(25, 11_025))), "as": "sampler"}}));
    let state = original.save();
    let mut plugin = Plugin::new(STEREO);
    drop(scratch);
    plugin.load(&state);
    plugin.activate(48_000);
    for stepped in ["On", "Off"] {
        plugin.set("Stepped Samples", stepped);
        let loud = plugin.play(0.4, &[[0x90, 60, 127]]);
        loud.assert_pitch(441.0, 2.0);
        let soft = plugin.play(0.4, &[[0x80, 60, 0], [0x90, 72, 64]]).between(0.05, 0.4);
        soft.assert_pitch(882.0, 2.0);
        assert!((soft.peak() / loud.peak() - 29.0 / 64.0).abs() < 0.04);
        plugin.reset();
    }
}
