//! The plugin under a keyboard. Throughout, its allocation guard aborts the run if the audio
//! thread allocates or frees.

use halfdome_tests::command::Scratch;
use halfdome_tests::host::{Plugin, STEREO};
use halfdome_tests::{Random, fixture};

use crate::build;

pub const CHIPS: [&str; 4] = ["AdLib", "Tandy 1000", "Amiga", "Apple IIgs"];
const A4: [u8; 3] = [0x90, 69, 110];

pub fn phrase() -> Vec<(usize, [u8; 3])> {
    let mut random = Random(7);
    (0..120).map(|index| (17 + 131 * index, random.midi())).collect()
}

#[test]
fn a4_is_in_tune_at_every_rate() {
    for chip in CHIPS {
        for rate_hz in [22_050, 44_100, 48_000, 96_000, 192_000] {
            Plugin::playing(chip, rate_hz).play(0.5, &[A4]).assert_pitch(440.0, 10.0);
        }
    }
}

#[test]
fn the_other_device_wins_and_is_kept_in_the_project() {
    let mut saved = Plugin::playing("AdLib", 48_000);
    saved.set("Other Device", "IBM PS/1 Audio");
    saved.process(1, []);
    let mut plugin = Plugin::playing("AdLib", 48_000);
    assert!(plugin.load(&saved.save()));

    // At 4 MHz the divisor nearest to A6 is 71. The Tandy's is 12 cents from it.
    let audio = plugin.play(0.5, &[[0x90, 93, 110]]);
    audio.assert_pitch(4e6 / 32.0 / 71.0, 2.0);
    assert!(audio.key_db(105.0) < audio.key_db(93.0) - 30.0, "a square has no even harmonics");
}

#[test]
fn the_block_size_makes_no_difference() {
    for chip in CHIPS {
        let [one, some, many] = [1, 64, 1000].map(|frames| {
            let mut plugin = Plugin::playing(chip, 48_000);
            plugin.block_frames = frames;
            plugin.render(0.4, &phrase())
        });
        assert!(one.peak() > 0.05 && one == some && one == many, "{chip}");
    }
}

#[test]
fn a_note_starts_on_its_sample() {
    for chip in CHIPS {
        let audio = Plugin::playing(chip, 48_000).render(0.1, &[(777, [0x90, 93, 127])]);
        let first = audio.frames.iter().position(|frame| *frame != [0.0; 2]).unwrap();
        assert!((777..783).contains(&first), "{chip} starts on {first}");
    }
}

#[test]
fn every_kind_of_panic_brings_silence() {
    let panics: [fn(&mut Plugin); 3] = [
        |plugin| plugin.set("Panic", "On"),
        |plugin| plugin.reset(),
        |plugin| plugin.process(1, (0..16).map(|channel| (0, [0xB0 | channel, 120, 0]))),
    ];
    for chip in CHIPS {
        for panic in panics {
            let mut plugin = Plugin::playing(chip, 48_000);
            plugin.render(0.4, &phrase());
            assert!(
                plugin
                    .play(
                        0.05,
                        &[[0xC0, 16, 0], [0xB0, 7, 127], [0xB0, 11, 127], [0xB0, 64, 127], A4]
                    )
                    .peak()
                    > 0.02
            );
            panic(&mut plugin);
            assert_eq!(plugin.render(0.2, &[]).between(0.006, 1.0).peak(), 0.0, "{chip}");
        }
    }
}

#[test]
fn all_notes_off_releases_and_leaves_idle_voices_quiet() {
    for chip in CHIPS {
        let mut plugin = Plugin::playing(chip, 48_000);
        assert_eq!(plugin.play(0.1, &[[0xB0, 123, 0], [0xB0, 64, 0]]).peak(), 0.0);
        plugin.play(0.1, &[[0xC0, 16, 0], A4]);
        assert_eq!(plugin.play(1.5, &[[0xB0, 123, 0]]).between(1.4, 1.5).peak(), 0.0, "{chip}");
    }
}

#[test]
fn a_bank_that_is_loaded_in_the_background_plays_the_next_note() {
    let scratch = Scratch::default();
    scratch.write_all("iigs", &build::iigs_game());
    let envelopes =
        scratch.write("101.pat", [&[0x89, 0], &[0, 1].repeat(128)[..], &[15, 0xFE, 0xFF]].concat());
    let banks = [
        (fixture("made/sci0-early-pc/patch.003"), 440.0),
        (envelopes, 440.0),
        (fixture("made/sci1-amiga/9.pat"), 440.0),
        (scratch.path("iigs"), 880.0),
    ];
    for (chip, (bank, hz)) in CHIPS.into_iter().zip(banks) {
        let mut plugin = Plugin::playing(chip, 48_000);
        plugin.play(0.1, &[A4]);
        plugin.change_session(serde_json::json!({"open": {"path": bank, "in_background": true}}));
        while plugin.session()["banks"].as_array().unwrap().is_empty() {
            plugin.render(0.01, &[]);
        }
        plugin.play(0.5, &[A4]).assert_pitch(hz, 10.0);
        assert_eq!(plugin.play(1.5, &[[0x80, 69, 0]]).between(1.4, 1.5).peak(), 0.0, "{chip}");
    }
}

#[test]
fn parameters_choose_programs_bend_range_voices_and_rules() {
    let with = |settings: &[(&str, &str)], messages: &[[u8; 3]]| {
        let mut plugin = Plugin::playing("AdLib", 48_000);
        for (name, text) in settings.iter() {
            plugin.set(name, text);
        }
        plugin.play(0.4, messages)
    };
    let flute = with(&[("Part 1 Program", "73")], &[A4]);
    assert!(
        flute == with(&[], &[[0xC0, 73, 0], A4])
            && flute == with(&[], &[[0xB0, 102, 73], A4])
            && flute != with(&[], &[A4])
    );
    with(&[("Bend Range", "12"), ("Part 1 Program", "73")], &[[0xE0, 0, 0], A4])
        .assert_pitch(220.0, 5.0);
    // Before SCI1.1, a channel that owns no voice is silent.
    let period = [("Rules", "Period"), ("Driver", "SCI1"), ("Part 1 Voices", "1")];
    assert_eq!(with(&period[..2], &[A4]).peak(), 0.0);
    with(&period, &[A4]).assert_pitch(437.7, 2.0);
    assert_eq!(with(&[("Part 1 Mute", "On")], &[A4]).peak(), 0.0);
    assert!(
        (with(&[("Gain", "-6")], &[A4]).peak() / with(&[], &[A4]).peak() - 0.501).abs() < 0.002
    );
    with(&[("Drums on 10", "Off")], &[[0x99, 69, 110]]).assert_pitch(440.0, 5.0);
}

#[test]
fn the_device_can_be_automated_under_a_held_note() {
    let mut plugin = Plugin::new(STEREO);
    plugin.activate(48_000);
    plugin.play(0.1, &[[0xC0, 80, 0], A4]);
    for device in [
        "Tandy 1000",
        "Amiga",
        "Apple IIgs",
        "PC speaker",
        "Game Blaster",
        "General MIDI",
        "Sound Blaster Pro",
    ] {
        plugin.set("Device", device);
        plugin.render(0.3, &[]).assert_pitch(440.0, 10.0);
    }
}
