//! Presets as files, and in the command.

use halfdome_core::{Bank, Device, FactoryPreset, Layer, Preset, Rack, Settings};
use halfdome_tests::audio::{Audio, key_hz};
use halfdome_tests::command::{Scratch, column};
use halfdome_tests::fixture;
use serde_json::Value;

use crate::build;
use crate::rig::{PITCHED, Rig};

const OCTAVE_UP: &str = "name = \"Up\"

[[layer]]
device = \"adlib\"
instrument.program = 79
play.transpose_semitones = 12
";

/// A4 on channel 1, and E4 on channel 2, for a second.
fn with_song() -> Scratch {
    let scratch = Scratch::default();
    let notes = [0, 0x90, 69, 100, 0, 0xC1, 79, 0, 0x91, 64, 100];
    let ends = [0x81, 0x48, 0x80, 69, 0, 0, 0x81, 64, 0, 0, 0xFF, 0x2F, 0];
    scratch.write("song.mid", build::midi_file(&[[&notes[..], &ends].concat()]));
    scratch.write("up.hdpreset", OCTAVE_UP);
    scratch
}

fn rig_with(preset: Preset) -> Rig {
    let mut rack = Rack::default();
    rack.presets[0] = Some(preset);
    Rig::on(&rack, Settings::new(Device::AdLib))
}

#[test]
fn the_command_lists_the_presets() {
    let said = Scratch::default().expect(0, "presets", "--json", "");
    let listed = &serde_json::from_str::<Value>(&said).unwrap()["presets"];
    let names = column(listed, "name");
    let kit = &listed[names.iter().position(|name| name == "Amiga kit").unwrap()];
    assert_eq!((&kit["category"], &kit["devices"][0]), (&"kit".into(), &"amiga".into()));
    assert_eq!(names.len(), FactoryPreset::all().len());
}

#[test]
fn the_command_gives_presets_to_parts() {
    let scratch = with_song();
    for (options, keys) in [
        ("--preset up.hdpreset", [81.0, 64.0]),
        ("--preset 1=up.hdpreset --preset 2=up.hdpreset", [81.0, 76.0]),
    ] {
        let audio = scratch.audio("render", "song.mid", &format!("--device adlib {options}"));
        let held = audio.between(0.3, 0.9);
        assert!(keys.iter().all(|&key| held.key_db(key) > -40.0), "{options}");
        assert!(held.key_db(69.0) < -60.0, "{options}");
    }
    assert!(
        scratch
            .expect(2, "render", "song.mid", "--preset 17=up.hdpreset -o a.wav")
            .contains("1 to 16")
    );
    assert!(scratch.expect(1, "render", "song.mid", "--preset absent -o a.wav").contains("absent"));
}

#[test]
fn a_part_with_a_preset_has_its_stem() {
    let scratch = with_song();
    scratch.expect(
        0,
        "render",
        "song.mid",
        "--device adlib --preset 2=up.hdpreset --stems -o stems",
    );
    let files = std::fs::read_dir(scratch.path("stems")).unwrap();
    let mut paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert_eq!(paths.len(), 2);
    Audio::read(&paths[1]).between(0.3, 0.9).assert_pitch(key_hz(76.0), 5.0);
}

#[test]
fn a_file_opens_however_an_editor_saved_it() {
    let expected = Preset::parse(OCTAVE_UP.as_bytes()).unwrap();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        format!("\u{FEFF}{OCTAVE_UP}").into_bytes(),
        OCTAVE_UP.replace('\n', "\r\n").into_bytes(),
        OCTAVE_UP.replace('\n', " \n\t  ").into_bytes(),
        utf16(&format!("\u{FEFF}{OCTAVE_UP}")),
    ] {
        assert_eq!(Preset::parse(&bytes).unwrap(), expected);
    }
}

#[test]
fn a_wrong_file_is_named_with_its_line_or_field() {
    let scratch = with_song();
    for (right, wrong, said) in [
        ("\"adlib\"", "\"zither\"", "line 4"),
        ("= 79", "= ", "line 5"),
        ("= 79", "= 200", "instrument.program"),
        ("transpose_semitones", "transpose", "line 6"),
        ("= 12", "= 90", "layer 1: play.transpose_semitones is 90"),
        ("\"adlib\"", "\"gm\"", "cannot be a layer"),
        ("name =", "format = 9\nname =", "newer"),
    ] {
        scratch.write("bad.hdpreset", OCTAVE_UP.replace(right, wrong));
        let message = scratch.expect(1, "render", "song.mid", "--preset bad.hdpreset -o a.wav");
        assert!(message.contains("bad.hdpreset") && message.contains(said), "{message}");
    }
}

#[test]
fn an_instrument_sounds_in_a_small_file_as_it_did_in_its_bank() {
    for device in PITCHED.into_iter().filter(|&device| device != Device::Gm) {
        for program in [0, 33, 48, 80] {
            let layer = Layer::new(device, Bank::built_in(device).as_ref(), Some(program)).unwrap();
            let text = Preset::new("One".into(), String::new(), vec![layer]).to_text();
            assert!(text.len() < 100_000, "{device} {program}: {}", text.len());

            let alone = rig_with(Preset::parse(text.as_bytes()).unwrap()).press(57).hear(0.3);
            let in_bank = Rig::new(device).program(program).press(57).hear(0.3);
            assert!(in_bank.peak() > 0.005, "{device} {program}");
            assert!(alone.difference(&in_bank) < 1e-4, "{device} {program}");
        }
    }
}

#[test]
fn every_factory_preset_survives_being_saved() {
    for factory in FactoryPreset::all() {
        let preset = factory.load();
        assert_eq!(
            Preset::parse(preset.to_text().as_bytes()).unwrap(),
            preset,
            "{}",
            preset.name()
        );
    }
}

fn with_instrument(device: &str, lines: &str) -> Result<Preset, halfdome_core::Error> {
    let text = format!("name = 'Own'\n[[layer]]\ndevice = '{device}'\n[layer.instrument]\n{lines}");
    Preset::parse(text.as_bytes())
}

#[test]
fn a_file_can_describe_its_own_instrument() {
    for device in ["amiga", "iigs"] {
        let preset = with_instrument(device, "waves = [{ partials = [[1, 0], [3, 12]] }]").unwrap();
        let audio = rig_with(preset).press(57).wait(0.2).hear(0.4);
        let [first, second, third] = [57.0, 69.0, 76.02].map(|key| audio.key_db(key));
        assert!((first - third - 12.0).abs() < 1.0 && first - second > 30.0, "{device}");
    }
    for device in ["tandy", "cms", "amiga", "mac", "iigs"] {
        let preset =
            with_instrument(device, "contour = { fades = true, decay_seconds = 0.5 }").unwrap();
        let audio = rig_with(preset).press(57).hear(1.2);
        assert!(
            audio.between(0.0, 0.1).level_db() > audio.between(1.0, 1.2).level_db() + 30.0,
            "{device}"
        );
    }
    let tripled = with_instrument("adlib", "fields.carrier = { multiplier = 3 }").unwrap();
    rig_with(tripled).press(57).hear(0.4).assert_pitch(660.0, 5.0);
}

#[test]
fn a_wrong_recipe_is_named_with_its_field() {
    for (device, lines, said) in [
        ("amiga", "waves = [{}, { partials = [[33, 0]] }]", "wave 2: a partial's harmonic is 33"),
        ("amiga", "contour.decay_seconds = nan", "contour: decay_seconds"),
        ("adlib", "fields.carrier.attack = 16", "instrument.fields.carrier.attack is 16"),
        ("tandy", "fields.feedback = 1", "no instrument.fields.feedback"),
        ("speaker", "waves = [{}]", "speaker has no waves"),
        ("iigs", "program = 1\nwaves = [{}]", "either"),
    ] {
        let message = with_instrument(device, lines).unwrap_err().to_string();
        assert!(message.contains(said), "{message}");
    }
}

/// It has a game's AdLib sine below key 60, and its Amiga sine an octave up from there.
#[test]
fn a_preset_of_format_3_opens_whole() {
    let preset = Preset::open(fixture("preset-v3.hdpreset")).unwrap();
    assert_eq!((preset.name(), preset.category()), ("Two sines", "keys"));
    rig_with(preset.clone()).press(57).hear(0.4).assert_pitch(220.0, 5.0);
    rig_with(preset).press(60).hear(0.4).assert_pitch(8363.0 / 16.0, 5.0);
}
