//! SysEx for the MT-32: in MIDI files, in `.syx` files and from the host.

use halfdome_core::{Device, Game, OpenOptions, Rack, Roms, Settings};
use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use serde_json::json;

use crate::mt32::with_roms;
use crate::rig::{RATE_HZ, Rig};

/// The key shift of patch 2, whose made-up timbre is a sawtooth, and of part 1's copy. 24 is none.
const STORED_SHIFT: [u8; 3] = [0x05, 0x00, 0x0A];
const PARTS_SHIFT: [u8; 3] = [0x03, 0x00, 0x02];
const SAWTOOTH: [u8; 2] = [0xC1, 1];

fn write(address: [u8; 3], data: &[u8]) -> Vec<u8> {
    let body = [&address, data].concat();
    let checksum = body.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte)) & 127;
    [&[0xF0, 0x41, 0x10, 0x16, 0x12], &body[..], &[checksum, 0xF7]].concat()
}

/// Each list of messages is followed by a second of A3 on channel 2.
fn file(bars: &[&[&[u8]]]) -> Vec<u8> {
    let mut track = Vec::new();
    for messages in bars {
        for message in *messages {
            match message {
                [0xF0, rest @ ..] => track.extend([&[0, 0xF0, rest.len() as u8], rest].concat()),
                _ => track.extend([&[0], *message].concat()),
            }
        }
        track.extend([0, 0x91, 57, 100, 100, 0x81, 57, 0]);
    }
    let length = (track.len() as u32 + 4).to_be_bytes();
    [&b"MThd\0\0\0\x06\0\0\0\x01\0\x32MTrk"[..], &length, &track, &[0, 0xFF, 0x2F, 0]].concat()
}

fn keys(audio: &Audio, count: u8) -> Vec<f64> {
    (0..count)
        .map(f64::from)
        .map(|second| audio.between(second + 0.5, second + 0.9).key().round())
        .collect()
}

/// Up an octave; then a write that is not yet selected; its selection; a part's own copy; a reset.
fn changing_song(scratch: &Scratch) {
    let [up, down] = [36, 26].map(|shift| write(STORED_SHIFT, &[shift]));
    let (fifth, reset) = (write(PARTS_SHIFT, &[31]), write([0x7F, 0, 0], &[1]));
    scratch.write(
        "song.mid",
        file(&[&[&up, &SAWTOOTH], &[&down], &[&SAWTOOTH], &[&fifth], &[&reset, &SAWTOOTH]]),
    );
}

const CHANGING_KEYS: [f64; 5] = [69.0, 69.0, 59.0, 64.0, 57.0];

#[test]
fn a_files_sysex_takes_effect_at_its_start_and_in_the_middle_and_the_preview_follows() {
    let scratch = with_roms("MT-32 1.07");
    changing_song(&scratch);
    for options in ["--roms roms", "--device mt32 --preview"] {
        assert_eq!(
            keys(&scratch.audio("render", "song.mid", options), 5),
            CHANGING_KEYS,
            "{options}"
        );
    }
    assert!(scratch.expect(0, "render", "song.mid", "-o adlib.wav").contains("SysEx for an MT-32"));
}

#[test]
fn it_survives_a_seek() {
    let scratch = with_roms("MT-32 1.07");
    changing_song(&scratch);
    let game = Game::open(scratch.path("song.mid"), &OpenOptions::default()).unwrap().remove(0);
    let mut rack = Rack::default();
    rack.clip = Some(game.sound(&game.sounds()[0], None).unwrap());
    rack.roms = Some(Roms::open(scratch.path("roms")).unwrap());
    let mut rig = Rig::on(&rack, Settings::new(Device::Mt32));
    for second in [3, 0, 4, 2] {
        rig.engine.start_clip(second * u64::from(RATE_HZ) + 100);
        assert_eq!(keys(&rig.hear(0.9), 1), [CHANGING_KEYS[second as usize]]);
    }
}

#[test]
fn a_syx_file_is_a_bank_and_its_damaged_message_is_named() {
    let scratch = with_roms("MT-32 1.07");
    let mut damaged = write(STORED_SHIFT, &[0]);
    damaged[8] = 1;
    scratch.write("bank.syx", [write(STORED_SHIFT, &[36]), damaged].concat());
    scratch.write("song.mid", file(&[&[&SAWTOOTH]]));
    let said = scratch.expect(0, "render", "song.mid", "--bank bank.syx --roms roms -o out.wav");
    assert!(said.contains("bank.syx: a message for the MT-32 has a wrong checksum"), "{said}");
    assert_eq!(keys(&Audio::read(scratch.path("out.wav")), 1), [69.0]);
}

fn plugin_after_sysex(scratch: &Scratch, is_offline: bool, message: &[u8]) -> Plugin {
    let mut plugin = Plugin::playing("MT-32 (preview)", 48_000);
    plugin.change_session(json!({"open": {"path": scratch.path("roms"), "as": "roms"}}));
    if is_offline {
        plugin.go_offline();
    }
    plugin.queue_sysex(message);
    plugin
}

#[test]
fn a_bounce_hears_the_hosts_sysex_at_once_and_a_live_host_soon() {
    let scratch = with_roms("MT-32 1.07");
    let message = write(STORED_SHIFT, &[36]);
    let note = [[0xC1, 1, 0], [0x91, 57, 100]];
    let [first, second] =
        [(); 2].map(|()| plugin_after_sysex(&scratch, true, &message).play(1.0, &note));
    assert_eq!(first.between(0.02, 0.2).key().round(), 69.0);
    assert_eq!(first.difference(&second), 0.0);

    let mut live = plugin_after_sysex(&scratch, false, &message);
    live.play(0.1, &note);
    let has_arrived = (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        live.play(0.3, &[]).key().round() == 69.0
    });
    assert!(has_arrived);
    assert_eq!(live.session()["banks"], json!([]));
}
