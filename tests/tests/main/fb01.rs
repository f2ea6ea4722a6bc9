//! The FB-01 as a user meets it: its sound, its files and its notices.

use halfdome_core::{Bank, Device, Game, MidiEvent, OpenOptions, Rack, Rules, Settings};
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use halfdome_tests::{audio::key_hz, fixture};

use crate::rig::Rig;

/// A sine at twice the key's pitch, a damaged voice, and an unused one.
const OPM: &str = "// made up\r\n@:3 A long name\r\nLFO: 0 0 0 0 0\r\nCH: 64 0 7 0 0 64 0\r\n\
    M1: 31 0 0 15 0 0 0 1 0 0 0\r\nC1: 31 0 0 15 0 0 0 1 0 0 0\r\nM2: 31 0 0 15 0 0 0 1 0 0 0\r\n\
    C2: 31 0 0 15 0 0 0 2 0 0 0 // heard\r\n@:4 Broken\r\nLFO: 0 0 0 0 0\r\n@:5 no Name\r\n";

fn open(scratch: &Scratch, name: &str) -> Game {
    Game::open(scratch.path(name), &OpenOptions::default()).unwrap().remove(0)
}

fn rig_of(bank: &Bank, rules: Rules) -> Rig {
    let mut rack = Rack::default();
    rack.insert(bank.clone());
    let mut settings = Settings::new(Device::Fb01);
    settings.rules = Some(rules);
    let mut rig = Rig::on(&rack, settings);
    rig.control(75, 2);
    rig
}

#[test]
fn an_opm_file_plays_by_both_rules_and_a_damaged_voice_hides_no_other() {
    let scratch = Scratch::default();
    scratch.write("mine.opm", OPM);
    let game = open(&scratch, "mine.opm");
    assert_eq!(game.banks()[0].programs(), [(3, "A long name".to_owned())]);
    assert_eq!(game.warnings(), ["mine.opm: voice 4: it has no CH: line"]);
    for rules in [Rules::Live, Rules::Period] {
        let audio = rig_of(&game.banks()[0], rules).program(3).press(57).wait(0.1).hear(0.5);
        audio.assert_pitch(440.0, 2.0);
        // 8,168 of 32,768, less the 18 dB of a carrier with no sensitivity, and then 9 dB more.
        assert!((audio.peak() - 0.088).abs() < 0.003, "{rules:?}: {}", audio.peak());
    }
}

#[test]
fn a_bank_goes_through_syx_and_patch_2_unchanged() {
    let scratch = Scratch::default();
    let said = scratch.expect(0, "export", "demo", "-o patch.002");
    assert!(said.contains("no room for programs 96"), "{said}");
    scratch.expect(0, "export", scratch.path("patch.002"), "-o voices.syx");
    assert_eq!(scratch.read("voices.syx").len(), 2 * 8 + 2 * 6363);
    scratch.expect(0, "export", scratch.path("voices.syx"), "-o 2.pat");
    assert!(scratch.read("2.pat") == scratch.read("patch.002"));
    assert_eq!(scratch.read("2.pat").len(), 2 + 6146);
}

#[test]
fn a_single_voice_is_read_and_each_kind_of_damage_is_named() {
    let scratch = Scratch::default();
    scratch.expect(0, "export", "demo", "--device fb01 -o all.syx");
    let first_voice = &scratch.read("all.syx")[16 + 74..][..131];
    let voice = [&[0xF0, 0x43, 0x75, 0, 0x08, 0, 0], first_voice, &[0xF7]].concat();
    scratch.write("voice", &voice);
    assert_eq!(open(&scratch, "voice").banks()[0].programs(), [(0, "Acousti".to_owned())]);

    let with = |at: usize, byte: u8| [&voice[..at], &[byte], &voice[at + 1..]].concat();
    for (bytes, cause) in [
        (with(20, voice[20] ^ 1), "checksum is wrong"),
        (with(20, 0x90), "a byte over 127"),
        (voice[..100].to_vec(), "cut short"),
        (vec![0xF0, 0x42, 0x30, 0xF7], "no SysEx with the sounds of"),
    ] {
        let said = scratch.expect(1, "list", scratch.write("bad.syx", bytes), "");
        assert!(said.contains("bad.syx") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_sound_of_empty_voices_and_a_game_with_no_bank_get_notices() {
    let scratch = Scratch::default();
    scratch.write("mine.opm", OPM.split("@:4").next().unwrap());
    let said = scratch.expect(0, "render", "demo", "--sound 1 --bank mine.opm -o empty.wav");
    assert!(said.contains("only voices that are empty"), "{said}");

    let mut sound = vec![0x84, 0, 0, 1, 0x02];
    sound.extend([0; 30].into_iter().chain([0, 0x90, 69, 127, 30, 0x90, 69, 0, 0, 0xFC]));
    let said =
        scratch.expect(0, "render", scratch.write("sound.001", sound), "--device fb01 -o own.wav");
    assert!(said.contains("no fb01 bank with it, so the built-in one is used"), "{said}");
}

#[test]
fn live_the_wheel_and_the_velocity_are_whole_on_the_chip_and_on_the_cable() {
    let mut rig = Rig::new(Device::Fb01);
    rig.program(80)
        .send([0x90, 60, 100])
        .send([0xE0, 127, 127])
        .wait(0.1)
        .hear(0.4)
        .assert_pitch(key_hz(62.0), 3.0);

    let mut rig = Rig::new(Device::Fb01);
    rig.program(0).send([0x90, 60, 100]).send([0xE0, 127, 127]);
    let bytes = |(_, event)| match event {
        MidiEvent::Message(bytes) => bytes.to_vec(),
        MidiEvent::SysEx(message) => message.bytes().to_vec(),
    };
    let sent: Vec<Vec<u8>> = rig.engine.midi_out().map(bytes).collect();
    let place = |wanted: &[u8]| {
        sent.iter()
            .position(|message| message == wanted)
            .unwrap_or_else(|| panic!("{wanted:02x?} is not in {sent:02x?}"))
    };
    let slot = sent.iter().find(|message| message[0] >> 4 == 9).unwrap()[0] & 15;
    // A range of 12 comes after the program.
    let order = [
        &[0xC0 | slot, 0, 0][..],
        &[0xF0, 0x43, 0x75, 0, 0x18 + slot, 0x0C, 12, 0xF7],
        &[0x90 | slot, 60, 100],
    ];
    assert!(order.map(place).is_sorted());
    let [status, low, high] = sent.last().unwrap()[..] else { panic!("{sent:02x?}") };
    let semitones = 12.0 * (f64::from(high) * 128.0 + f64::from(low) - 8192.0) / 8192.0;
    assert!(status == 0xE0 | slot && (semitones - 2.0).abs() < 0.002, "{semitones}");
    assert!(sent.iter().all(|message| message.len() <= 8), "the built-in voices are not sent");
}

#[test]
fn the_built_in_programs_are_in_tune_and_about_as_loud_as_the_adlibs() {
    let level_db =
        |device, program| Rig::new(device).program(program).press(60).hear(0.6).level_db();
    let mut gaps: Vec<f64> = (0..128)
        .map(|program| level_db(Device::Fb01, program) - level_db(Device::AdLib, program))
        .collect();
    let far: Vec<_> = gaps.iter().enumerate().filter(|(_, gap)| gap.abs() > 12.0).collect();
    assert!(far.is_empty(), "{far:.0?}");
    gaps.sort_by(f64::total_cmp);
    assert!(gaps[64].abs() < 2.0, "{}", gaps[64]);
    let is_off_key = |&program: &u8| {
        let audio = Rig::new(Device::Fb01).program(program).press(69).hear(0.6);
        let whole_db = audio.band_db(20.0..20_000.0);
        audio.key_db(69.0) <= whole_db - 20.0 || audio.key_db(57.0) >= whole_db - 25.0
    };
    let off_key: Vec<u8> = (0..112).filter(|&program| program != 47).filter(is_off_key).collect();
    assert!(off_key.is_empty(), "{off_key:?}");
}

#[test]
fn older_projects_are_silent_until_the_sound_is_switched_on() {
    for name in ["state-v1.bin", "state-v2.bin"] {
        let mut plugin = Plugin::playing("AdLib", 48_000);
        assert_eq!(plugin.text("FB-01 Sound"), "On");
        assert!(plugin.load(&std::fs::read(fixture(name)).unwrap()));
        assert_eq!(plugin.text("FB-01 Sound"), "Off", "{name}");
    }
    let mut rig = Rig::new(Device::Fb01);
    rig.set(|settings| settings.hardware.fb01_is_silent = true).press(60);
    assert!(
        rig.engine
            .midi_out()
            .any(|(_, event)| matches!(event, MidiEvent::Message([0x90..0xA0, 60, 1..=127])))
    );
    assert_eq!(rig.hear(0.2).peak(), 0.0);
    assert!(rig.set(|settings| settings.hardware.fb01_is_silent = false).hear(0.2).peak() > 0.02);
}

#[test]
fn a_vgm_file_has_a_ym2151_at_four_megahertz_and_the_notes_key_code() {
    let scratch = Scratch::default();
    let mut sound = vec![0x84, 0, 0, 1, 0x02];
    sound.extend([0; 30].into_iter().chain([0, 0x90, 69, 127, 30, 0x90, 69, 0, 0, 0xFC]));
    scratch.expect(0, "export", scratch.write("sound.001", sound), "--device fb01 -o out.vgm");
    let file = scratch.read("out.vgm");
    assert_eq!(file[0x30..0x34], 4_000_000u32.to_le_bytes());
    let place =
        |wanted: [u8; 3]| file[0x100..].chunks(3).position(|command| command == wanted).unwrap();
    // The firmware's 70 samples between the cut and the key are 49 of the file's.
    assert!(
        [[0x61, 49, 0], [0x54, 0x28, 0x48], [0x54, 0x30, 0x14], [0x54, 0x08, 0x78]]
            .map(place)
            .is_sorted()
    );
}
