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
