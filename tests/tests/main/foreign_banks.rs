//! Other programs' samples and banks, as people really have them.

use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;

use crate::build::{self, Song};

fn on_bank(name: &str, bank: &[u8], song: &Song, device: &str) -> Audio {
    let scratch = Scratch::default();
    scratch.write(name.split('#').next().unwrap(), bank);
    scratch.write("song.mid", song.clone().file());
    scratch.audio("render", "song.mid", &format!("--device {device} --bank {name}"))
}

#[test]
fn a_wav_of_any_depth_keeps_its_loop_and_root_on_every_machine() {
    let song = Song::default().note(0, 69, 0.0..1.5).note(0, 81, 2.0..3.0);
    for (device, bits) in [("dac", 16), ("dac", 32), ("amiga", 16), ("amiga", 24), ("iigs", 24)] {
        let scratch = Scratch::default();
        let path = scratch.write("a4.wav", build::looped_wave(bits, 69));
        let game = halfdome_core::Game::open(path, &Default::default()).unwrap().remove(0);
        let device = device.parse().unwrap();
        let bank = game.recordings(None, device).unwrap();
        let mut rack = halfdome_core::Rack::default();
        rack.insert(serde_json::from_value(serde_json::to_value(bank).unwrap()).unwrap());

        let mut rig = crate::rig::Rig::on(&rack, halfdome_core::Settings::new(device));
        rig.press(69).wait(1.0).hear(0.4).assert_pitch(440.0, 10.0);
        assert!(rig.lift(69).wait(0.5).hear(0.1).level_db() < -70.0, "{device}");
    }
    let audio = on_bank("a4.wav", &build::looped_wave(24, 69), &song, "amiga");
    audio.between(2.5, 2.9).assert_pitch(880.0, 10.0);
}

#[test]
fn a_wav_as_a_clip_plays_once_at_its_own_rate() {
    let scratch = Scratch::default();
    scratch.write("a4.wav", build::looped_wave(24, 69));
    scratch.expect(0, "export", "a4.wav", "-o a4.flac");
    for name in ["a4.wav", "a4.flac"] {
        let audio = scratch.audio("render", name, "");
        audio.between(0.0, 0.2).assert_pitch(440.0, 10.0);
        assert!(audio.seconds() < 0.5, "{name}");
    }
}

/// Registers 20h, 40h, 60h, 80h and E0h of a silent modulator, and of a steady carrier.
fn sine(multiple: u8) -> [[u8; 5]; 2] {
    [[0x21, 0x3F, 0xF0, 0x0F, 0], [0x20 + multiple, 0, 0xF0, 0x0F, 0]]
}

/// Banks 0 and 8, and kits 0 and 16, of sines at 1, 2, 3 and 4 times the key. Drums play key 57.
fn wopl() -> Vec<u8> {
    let mut file = [&b"WOPL3-BANK\0\x02\0"[..], &[0, 2, 0, 2, 0, 0]].concat();
    for select in [[0, 0], [0, 8], [0, 0], [16, 0]] {
        file.extend([&[0; 32][..], &select].concat());
    }
    for multiple in 1..=4 {
        let [modulator, carrier] = sine(multiple);
        file.extend(
            [&[0; 38][..], &[57, 0, 0, 0], &carrier, &modulator, &[0; 10]].concat().repeat(128),
        );
    }
    file
}

fn a3() -> Song {
    Song::default().note(0, 57, 0.1..0.6)
}

#[test]
fn a_wopls_banks_and_kits_are_reached_by_select_and_by_number() {
    let bank = |number| a3().at(0.0, &[0xB0, 0, number]).at(0.0, &[0xC0, 5]);
    let kit = |program| Song::default().at(0.0, &[0xC9, program]).note(9, 38, 0.1..0.6);
    for (name, song, hz) in [
        ("gs.wopl", bank(8), 440.0),
        ("gs.wopl", bank(9), 220.0),
        ("gs.wopl#2", a3(), 440.0),
        ("gs.wopl", kit(0), 660.0),
        ("gs.wopl", kit(16), 880.0),
    ] {
        on_bank(name, &wopl(), &song, "adlib").between(0.2, 0.5).assert_pitch(hz, 10.0);
    }
}

#[test]
fn a_stray_byte_does_not_make_an_ibk_a_kit() {
    let [modulator, carrier] = sine(2);
    let pairs = modulator.into_iter().zip(carrier).flat_map(<[u8; 2]>::from);
    let mut records = pairs.chain([0; 6]).collect::<Vec<_>>().repeat(128);
    records[16 * 100 + 11] = 7;
    let file = [&b"IBK\x1A"[..], &records, &[0; 128 * 9]].concat();
    on_bank("a.ibk", &file, &a3(), "adlib").between(0.2, 0.5).assert_pitch(440.0, 10.0);
}

#[test]
fn an_odd_record_costs_a_miles_bank_only_that_program() {
    let [modulator, carrier] = sine(2);
    let directory = [1, 0, 14, 0, 0, 0, 0, 0, 44, 0, 0, 0, 0xFF, 0xFF];
    let file = [&directory[..], &[30], &[0; 29], &[14, 0, 0], &modulator, &[0], &carrier].concat();
    on_bank("a.opl", &file, &a3(), "adlib").between(0.2, 0.5).assert_pitch(440.0, 10.0);
    let scratch = Scratch::default();
    assert!(
        scratch.list(scratch.write("a.opl", file))["warnings"].to_string().contains("program 1")
    );
}

#[test]
fn an_hmi_drum_bank_is_a_kit() {
    let mut file =
        [&b"\0\0ADLIB-"[..], &[128, 0, 128, 0], &build::le32(20), &build::le32(20 + 128 * 12)]
            .concat();
    for key in 0..128 {
        file.extend([0, 0, if (35..82).contains(&key) { 69 } else { 0 }]);
        file.extend([0; 9]);
    }
    file.extend([&[0, 0], &build::sine_bank()[..28]].concat());
    let snare = Song::default().note(9, 38, 0.1..0.6);
    on_bank("drum.bnk", &file, &snare, "adlib").between(0.15, 0.4).assert_pitch(440.0, 10.0);
}

#[test]
fn a_sierra_sound_takes_sierras_bank_and_says_which() {
    let scratch = Scratch::default();
    scratch.write("odd/a.wopl", wopl());
    scratch.write("odd/tune.snd", [&[0x84, 0], &build::two_notes()[..]].concat());
    let render = || scratch.expect(0, "render", "odd", "--device adlib --force -o a.wav");
    assert!(render().contains("a.wopl, which is not a bank of Sierra's"));
    scratch.write("odd/z.pat", [&[0x89, 0], &build::sine_bank()[..]].concat());
    assert!(render().contains("it takes z.pat"));
}
