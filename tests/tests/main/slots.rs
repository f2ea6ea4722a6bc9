//! Parts that own their sound, in a host.

use halfdome_core::{Device, Game, Layer, Preset};
use halfdome_tests::audio::{Audio, key_hz};
use halfdome_tests::command::Scratch;
use halfdome_tests::fixture;
use halfdome_tests::host::{MULTI, Plugin};
use serde_json::json;

use crate::rig::{OCARINA, RATE_HZ};

const LEAD: usize = 1;
const PAD: usize = 2;
const BASS: usize = 3;
const KIT: usize = 4;
const SHARED: usize = 5;

fn give(plugin: &mut Plugin, part: usize, preset: &str) {
    plugin.change_session(json!({"open": {"preset": preset, "part": part}}));
}

fn give_text(plugin: &mut Plugin, part: usize, text: &str) {
    let scratch = Scratch::default();
    give(plugin, part, scratch.write("own.hdpreset", text).to_str().unwrap());
}

/// The text of a preset that has the first program of a made-up game's bank.
fn from_game(folder: &str, device: Device) -> String {
    let game = Game::open(fixture("made").join(folder), &Default::default()).unwrap().remove(0);
    let layer = Layer::new(device, game.rack().bank(device).as_ref(), Some(0)).unwrap();
    Preset::new(folder.into(), String::new(), vec![layer]).to_text()
}

/// Each text is a layer's own lines.
fn ocarinas(layers: &[&str]) -> String {
    let layer = |lines| format!("[[layer]]\ndevice = 'adlib'\ninstrument.program = 79\n{lines}\n");
    format!("name = 'Test'\n{}", layers.iter().map(layer).collect::<String>())
}

fn playing(layers: &[&str]) -> Plugin {
    let mut plugin = Plugin::playing("AdLib", RATE_HZ);
    give_text(&mut plugin, 1, &ocarinas(layers));
    plugin
}

fn band() -> Plugin {
    let mut plugin = Plugin::new(MULTI);
    plugin.activate(RATE_HZ);
    give_text(
        &mut plugin,
        LEAD,
        "name = 'Lead'\n[[layer]]\ndevice = 'tandy'\ninstrument.program = 80\nplay.expression.mode = 'mono'",
    );
    give_text(&mut plugin, PAD, &from_game("sci0-early-pc", Device::AdLib));
    give_text(&mut plugin, BASS, &from_game("sci1-amiga", Device::Amiga));
    give(&mut plugin, KIT, "Amiga kit");
    plugin
}

/// The lead and the pad each have two keys down.
const CHORDS: [(usize, [u8; 3]); 8] = [
    (0, [0xC4, OCARINA, 0]),
    (0, [0x90, 72, 100]),
    (0, [0x91, 60, 100]),
    (0, [0x91, 67, 100]),
    (0, [0x92, 48, 100]),
    (0, [0x93, 49, 100]),
    (0, [0x94, 64, 100]),
    (480, [0x90, 77, 100]),
];

#[test]
fn four_machines_play_together_each_by_its_own_settings() {
    let outputs = band().render_all(0.4, &CHORDS);
    let later = |part: usize| outputs[part].between(0.1, 0.4);
    later(LEAD).assert_pitch(key_hz(77.0), 10.0);
    assert!(later(LEAD).key_db(72.0) < later(LEAD).key_db(77.0) - 30.0, "the lead is mono");
    assert!((later(PAD).key_db(60.0) - later(PAD).key_db(67.0)).abs() < 3.0, "the pad is not");
    // The bank's sine has 32 samples, at 8363 Hz on key 60.
    later(BASS).assert_pitch(8363.0 / 64.0, 10.0);
    assert!(later(KIT).band_db(4000.0..16_000.0) > later(KIT).band_db(50.0..500.0), "a cymbal");
    later(SHARED).assert_pitch(key_hz(64.0), 10.0);

    let mut sum = Audio::default();
    for part in &outputs[1..] {
        sum.add(part);
    }
    assert!(outputs[0].peak() < 0.9, "the limiter is idle");
    let difference = sum.difference(&outputs[0]);
    // The OPL2's DAC rounds the mix to ten bits, and not a part's own output.
    assert!(difference < 0.002, "{difference}");
}

#[test]
fn a_change_to_one_part_leaves_the_samples_of_the_others() {
    let after = |change: &dyn Fn(&mut Plugin)| {
        let mut plugin = band();
        plugin.render(0.1, &CHORDS);
        change(&mut plugin);
        plugin.render_all(0.3, &[])
    };
    let untouched = after(&|_| {});
    for changed in LEAD..=SHARED {
        let outputs = after(&|plugin| give(plugin, changed, "IIgs glass pad"));
        for part in LEAD..=SHARED {
            assert!(untouched[part].peak() > 0.002, "part {part}");
            // The changed part's notes ring out, so it is the same too.
            assert!(outputs[part] == untouched[part], "part {part}, when {changed} changes");
        }
    }
    for bank in ["made/sci0-amiga/bank.001", "made/sci0-early-pc/patch.003"] {
        let outputs = after(&|plugin| {
            let bank =
                Game::open(fixture(bank), &Default::default()).unwrap()[0].banks()[0].clone();
            // State that opens a preset is a script's, and ends no notes.
            plugin
                .change_session(json!({"banks": [bank], "open": {"preset": "FM kit", "part": 16}}));
        });
        assert!(outputs[1..] == untouched[1..], "{bank}");
    }
}

#[test]
fn an_old_presets_note_ends_with_its_key_and_the_next_note_is_the_new_ones() {
    let mut plugin = playing(&[""]);
    plugin.play(0.2, &[[0x90, 69, 100]]);
    give_text(
        &mut plugin,
        1,
        &ocarinas(&["play.transpose_semitones = 7"]).replace("Test", "Other"),
    );
    let both = plugin.play(0.5, &[[0x90, 60, 100]]).between(0.2, 0.5);
    assert!(both.key_db(69.0) > -40.0 && both.key_db(67.0) > -40.0 && both.key_db(60.0) < -60.0);
    let released = plugin.play(2.0, &[[0x80, 69, 0], [0x80, 60, 0]]);
    assert!(released.between(1.8, 2.0).level_db() < -80.0);
}

#[test]
fn a_kit_and_an_instrument_are_the_same_on_every_channel() {
    for preset in ["Amiga kit", "FM kit", "Tandy noise kit", "Sampled kit", "FM rubber bass"] {
        let on = |part: u8| {
            let mut plugin = Plugin::playing("AdLib", RATE_HZ);
            give(&mut plugin, part.into(), preset);
            plugin.play(0.2, &[[0x90 + part - 1, 38, 100]])
        };
        let first = on(1);
        assert!(first.peak() > 0.02, "{preset}");
        assert!(on(10) == first && on(16) == first, "{preset}");
    }
}

#[test]
fn a_layer_answers_only_its_keys_and_velocities() {
    let split = [
        "play.keys = [0, 59]\nplay.transpose_semitones = 12",
        "play.keys = [60, 127]\nplay.velocities = [1, 63]",
        "play.keys = [60, 127]\nplay.velocities = [64, 127]\nplay.detune_cents = 50",
    ];
    for (key, velocity, heard) in [(59, 100, 71.0), (60, 63, 60.0), (60, 64, 60.5)] {
        let audio = playing(&split).play(0.5, &[[0x90, key, velocity]]).between(0.1, 0.5);
        audio.assert_pitch(key_hz(heard), 5.0);
    }
    assert_eq!(playing(&split[..1]).play(0.2, &[[0x90, 60, 100]]).peak(), 0.0);
}

#[test]
fn a_layer_has_its_own_level_pan_and_delay() {
    let note = |lines: &str| playing(&[lines]).play(0.6, &[[0x90, 69, 100]]);
    let level_db = |audio: &Audio| audio.between(0.3, 0.6).level_db();
    let plain = note("");
    assert!((level_db(&note("play.level_db = -12")) - level_db(&plain) + 12.0).abs() < 0.05);

    let left = note("play.pan = -1");
    assert!(level_db(&left.side(1)) < level_db(&left.side(0)) - 60.0);

    let onset =
        |audio: &Audio| audio.frames.iter().position(|frame| frame[0].abs() > 0.01).unwrap();
    let late_frames = onset(&note("play.delay_seconds = 0.25")) - onset(&plain);
    assert!(late_frames.abs_diff(12_000) < 48, "{late_frames}");
}

#[test]
fn mute_solo_and_volume_reach_a_parts_layers() {
    let levels_db = |name: &str, value: &str| {
        let mut plugin = band();
        plugin.set(name, value);
        let outputs = plugin.render_all(0.3, &CHORDS);
        [LEAD, PAD, SHARED].map(|part| outputs[part].between(0.1, 0.3).level_db())
    };
    let open = levels_db("Part 2 Mute", "Off");
    assert_eq!(levels_db("Part 2 Mute", "On"), [open[0], -140.0, open[2]]);
    assert_eq!(levels_db("Part 2 Solo", "On"), [-140.0, open[1], -140.0]);
    assert!((levels_db("Part 2 Volume", "-6")[1] - open[1] + 6.0).abs() < 0.05);
}

#[test]
fn layers_do_not_depend_on_the_size_of_blocks() {
    let in_blocks_of = |frames: usize| {
        let mut plugin = band();
        give_text(&mut plugin, SHARED, &ocarinas(&["play.delay_seconds = 0.013", ""]));
        plugin.block_frames = frames;
        plugin.render(0.3, &CHORDS)
    };
    assert!(in_blocks_of(37) == in_blocks_of(1024));
}

#[test]
fn state_holds_each_layers_instrument_and_little_else() {
    let mut original = band();
    let state = original.save();
    assert!(state.len() < Plugin::new(MULTI).save().len() + 200_000, "{}", state.len());

    let mut fresh = Plugin::new(MULTI);
    assert!(fresh.load(&state));
    fresh.activate(RATE_HZ);
    assert!(fresh.render(0.3, &CHORDS) == original.render(0.3, &CHORDS));
}

#[test]
fn a_preset_that_fails_to_open_leaves_the_old_one_playing() {
    let expected = playing(&["play.transpose_semitones = 5"]).play(0.2, &[[0x90, 60, 100]]);
    let mut plugin = playing(&["play.transpose_semitones = 5"]);
    give(&mut plugin, 1, "No such preset");
    give(&mut plugin, 17, "FM kit");
    give_text(&mut plugin, 1, "name = 'Broken'\n[[layer]]\ndevice = 'zither'");
    assert!(plugin.play(0.2, &[[0x90, 60, 100]]) == expected);
}
