//! Saving and restoring.

use halfdome_core::Device;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::{Plugin, STEREO};
use halfdome_tests::{Random, fixture, resident_bytes};
use serde_json::{Value, json};

use crate::build;
use crate::instrument::{CHIPS, phrase};

fn with_sines() -> Plugin {
    let mut plugin = Plugin::playing("AdLib", 48_000);
    plugin.open(fixture("made/sci0-early-pc/patch.003"), None);
    plugin
}

#[test]
fn state_holds_the_bank_in_any_order_of_load_and_activate() {
    for chip in CHIPS {
        let scratch = Scratch::default();
        scratch.write_all("game", &build::iigs_game());
        scratch.write_all("other", &build::small_game());
        scratch.write("other/9.pat", std::fs::read(fixture("made/sci1-amiga/9.pat")).unwrap());
        scratch.write(
            "other/101.pat",
            [&[0x89, 0], &[0, 1].repeat(128)[..], &[15, 2, 9, 0xFE, 0xFF]].concat(),
        );
        let mut original = Plugin::playing(chip, 48_000);
        original.open(scratch.path(if chip == "Apple IIgs" { "game" } else { "other" }), None);
        original.set("Part 2 Program", "1");
        original.play(0.01, &[[0xC2, 2, 0]]);
        let state = original.save();
        let expected = original.render(0.4, &phrase());
        assert!(
            expected.peak() > 0.02
                && expected != Plugin::playing(chip, 48_000).render(0.4, &phrase())
        );
        drop(scratch);

        for order in ["la", "al", "ala", "lsa", "arl", "allllllllllll"] {
            let mut fresh = Plugin::new(STEREO);
            for step in order.chars() {
                match step {
                    'l' => assert!(fresh.load(&state)),
                    'a' => fresh.activate(48_000),
                    's' => assert!(fresh.save() == state, "saving before activation loses nothing"),
                    _ => drop(fresh.render(0.033, &[])),
                }
            }
            assert!(fresh.render(0.4, &phrase()) == expected, "{chip}, {order}");
        }
    }
}

#[test]
fn restoring_leaves_no_note_hanging() {
    let mut plugin = with_sines();
    plugin.play(0.1, &[[0xB0, 64, 127], [0x90, 69, 100]]);
    let state = plugin.save();
    plugin.load(&state);
    assert_eq!(plugin.render(0.1, &[]).between(0.01, 1.0).peak(), 0.0);
}

#[test]
fn a_bank_that_fails_to_load_leaves_the_old_one_playing() {
    let scratch = Scratch::default();
    let mut plugin = with_sines();
    plugin.open(scratch.write("patch.003", [0x89, 0, 1, 2, 3]), None);
    assert!(plugin.render(0.4, &phrase()) == with_sines().render(0.4, &phrase()));
}

/// Loads a fixture, checks every parameter, and returns the session that it held.
fn opened_with_its_parameters(name: &str) -> (Plugin, Value) {
    let saved = std::fs::read(fixture(name)).unwrap();
    let mut plugin = Plugin::new(STEREO);
    assert!(plugin.load(&saved));
    let [before, after] =
        [saved, plugin.save()].map(|state| serde_json::from_slice::<Value>(&state[8..]).unwrap());
    for (id, value) in before["params"].as_object().unwrap() {
        assert_eq!(&after["params"][id], value, "parameter {id}");
    }
    let old = serde_json::from_str::<Value>(before["fields"]["session"].as_str().unwrap()).unwrap();
    (plugin, old)
}

/// It has an Amiga bank, a map, a clip, and programs from both sources.
#[test]
fn state_of_version_1_opens_whole() {
    let (mut plugin, old) = opened_with_its_parameters("state-v1.bin");
    let new = plugin.session();
    for field in ["banks", "map", "clip", "midi_programs", "view"] {
        assert_eq!(old[field], new[field], "{field}");
    }

    plugin.activate(48_000);
    // The bank's sine has 32 samples, at 8363 Hz on key 60.
    plugin.play(0.4, &[[0x90, 60, 127]]).assert_pitch(8363.0 / 32.0, 5.0);
    plugin.reset();
    plugin.transport = Some(0);
    assert!(plugin.render(0.5, &[]).peak() > 0.02, "the clip plays");
}

/// It has an edited AdLib bank, a clip with a beat and a region, pads, and ROM images that are gone.
#[test]
fn state_of_version_2_opens_whole() {
    let (mut plugin, old) = opened_with_its_parameters("state-v2.bin");
    let new = plugin.session();
    assert_all_kept(&old, &new);

    plugin.activate(48_000);
    // The edit makes program 0 a sine an octave up.
    plugin.play(0.4, &[[0x91, 57, 127]]).assert_pitch(440.0, 5.0);
}

#[test]
fn old_state_puts_back_the_parameters_that_came_after_it() {
    for name in ["state-v1.bin", "state-v2.bin"] {
        let (mut fresh, _) = opened_with_its_parameters(name);
        let mut used = Plugin::new(STEREO);
        used.set("Other Device", "IBM PS/1 Audio");
        used.set("SCI0 Driver", "SCI0 of 1988");
        used.set("Part 2 Macro 3", "10%");
        assert!(used.load(&std::fs::read(fixture(name)).unwrap()));
        let [fresh, used] = [fresh.save(), used.save()]
            .map(|state| serde_json::from_slice::<Value>(&state[8..]).unwrap());
        assert_eq!(used["params"], fresh["params"], "{name}");
    }
}

/// Part 2 has the preset of `preset-v3.hdpreset`.
#[test]
fn state_of_version_3_opens_whole() {
    let (mut plugin, old) = opened_with_its_parameters("state-v3.bin");
    let new = plugin.session();
    assert_all_kept(&old, &new);

    plugin.activate(48_000);
    plugin.play(0.4, &[[0x91, 60, 127]]).assert_pitch(8363.0 / 16.0, 5.0);
}

#[test]
fn damaged_state_never_takes_the_loaded_bank() {
    let expected = with_sines().render(0.4, &phrase());
    let mut plugin = with_sines();
    let state = plugin.save();
    for length in [0, 7, 8, 100, state.len() - 1] {
        assert!(!plugin.load(&state[..length]), "{length} bytes");
    }
    for session in ["", "{\"version\":1,\"ban", "[]", "{\"version\":\"one\"}"] {
        let damaged = plugin.state_with(session);
        plugin.load(&damaged);
    }
    assert!(plugin.render(0.4, &phrase()) == expected);

    let mut random = Random(3);
    for _ in 0..150 {
        let mut mutated = state.clone();
        for _ in 0..3 {
            mutated[8 + random.below(state.len() - 8)] = b"09AZaz-e."[random.below(9)];
        }
        plugin.load(&mutated);
        assert!(plugin.render(0.02, &phrase()[..5]).peak() < 16.0);
    }
}

#[test]
fn newer_or_partly_damaged_state_plays_what_it_can_and_is_saved_again_unchanged() {
    for change in [
        json!({"version": 99, "holograms": [1, 2]}),
        json!({"clip": {"name": "x", "format": "sci", "driver": "sci0", "data": "!"}}),
    ] {
        let mut session = with_sines().session();
        let mut plugin = Plugin::playing("AdLib", 48_000);
        for (name, value) in change.as_object().unwrap().iter() {
            session[name] = value.clone();
        }
        let state = plugin.state_with(&session.to_string());
        assert!(plugin.load(&state));
        assert!(plugin.render(0.4, &phrase()) == with_sines().render(0.4, &phrase()));
        assert_eq!(plugin.session(), session);
    }
}

#[test]
fn a_soundfont_that_has_gone_keeps_its_path_and_the_fm_bank_plays() {
    let mut plugin = Plugin::playing("General MIDI", 48_000);
    plugin.change_session(json!({"soundfont": "/no/such/font.sf2"}));
    plugin.play(0.4, &[[0x90, 69, 100]]).assert_pitch(440.0, 10.0);
    assert_eq!(plugin.session()["soundfont"], "/no/such/font.sf2");
}

#[test]
fn two_hundred_instances_come_and_go_while_loading() {
    let scratch = Scratch::default();
    for copy in 0..30 {
        scratch.write_all(&format!("many/{copy}"), &build::small_game());
    }
    let requests = [scratch.path("many"), fixture("made/sci1-amiga")].map(
        |path| json!({"version": 1, "open": {"path": path, "sound": "2", "in_background": true}}),
    );
    let states = requests.map(|request| Plugin::new(STEREO).state_with(&request.to_string()));
    for index in 0..200 {
        let mut plugin = Plugin::new(STEREO);
        if index % 3 > 0 {
            plugin.activate(48_000);
        }
        assert!(plugin.load(&states[index % 2]) && plugin.load(&states[1]));
        if index % 3 > 1 {
            assert!(plugin.play(0.01, &[[0x90, 69, 100]]).peak() > 0.0);
        }
    }
}

#[test]
#[ignore = "it measures the whole process, so it must run alone"]
fn an_hour_of_anything_does_not_grow_memory() {
    let mut plugin = Plugin::playing("AdLib", 48_000);
    let mut random = Random(1);
    let states = ["sci0-early-pc", "sci1-amiga", "sci0-mac"].map(|game| {
        plugin.open(fixture("made").join(game), Some("2"));
        plugin.session().to_string()
    });
    let mut settled = 0;
    for second in 0..3600 {
        plugin.set_device(Device::ALL[random.below(Device::ALL.len())].label());
        let choices = [
            ("Chips", random.below(4) + 1),
            ("Part 3 Voices", random.below(5)),
            ("Bend Range", random.below(25)),
            ("Part 1 Program", random.below(128)),
        ];
        let (name, value) = choices[random.below(4)];
        plugin.set(name, &value.to_string());
        if second % 5 == 0 {
            let state = plugin.state_with(&states[random.below(3)]);
            plugin.load(&state);
        }
        plugin.transport = Some(random.below(400_000) as i64).filter(|_| second % 3 > 0);
        let midi: Vec<_> = (0..100).map(|index| (480 * index, random.midi())).collect();
        assert!(plugin.render(1.0, &midi).peak() <= 1.0);
        plugin.midi_out.clear();
        if second < 900 {
            settled = settled.max(resident_bytes().unwrap());
        }
    }
    let grown = resident_bytes().unwrap().saturating_sub(settled);
    assert!(grown < 2 << 20, "it grew by {grown} bytes after the first quarter of an hour");
}

fn framed(state: &Value) -> Vec<u8> {
    [&(state.to_string().len() as u64).to_le_bytes()[..], state.to_string().as_bytes()].concat()
}

fn unframed(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

/// The levels are those that the release with format 1 played.
#[test]
fn state_of_version_1_keeps_its_built_in_banks_and_ignores_the_wheel() {
    for (device, released) in RELEASED_DB {
        let mut plugin = Plugin::playing(device, 48_000);
        plugin.set("Glide", "On");
        plugin.render(0.01, &[]);
        let session = json!({"version": 1, "banks": []}).to_string();
        assert!(plugin.load(&framed(
            &json!({"version": "0.1.0", "params": {}, "fields": {"session": session}})
        )));
        let mut reopened = Plugin::new(STEREO);
        assert!(reopened.load(&plugin.save()));
        reopened.activate(48_000);
        for plugin in [&mut plugin, &mut reopened] {
            let audio =
                plugin.play(0.3, &[[0xC0, 40, 0], [0xB0, 1, 127], [0xD0, 99, 0], [0x90, 60, 100]]);
            let levels =
                [200.0..400.0, 400.0..1500.0, 1500.0..6000.0].map(|band| audio.band_db(band));
            assert!(
                levels
                    .iter()
                    .zip(released)
                    .all(|(level, released)| (level - released).abs() < 0.02),
                "{device}"
            );
        }
    }
}

/// In three bands, for the violin's middle C.
const RELEASED_DB: [(&str, [f64; 3]); 5] = [
    ("AdLib", [-35.30, -30.66, -36.11]),
    ("Amiga", [-30.84, -33.48, -37.63]),
    ("Macintosh", [-28.19, -30.68, -34.44]),
    ("Apple IIgs", [-28.38, -30.83, -34.05]),
    ("Tandy 1000", [-26.31, -34.50, -38.52]),
];

#[test]
fn what_is_not_understood_is_saved_again() {
    let mut plugin = with_sines();
    let mut state = unframed(&plugin.save());
    state["params"]["device"] = json!({"string": "sid"});
    state["params"]["warp"] = json!({"f32": 0.625});
    state["fields"]["tuning"] = "just".into();
    let mut session = plugin.session();
    session["holograms"] = json!([1, 2]);
    state["fields"]["session"] = session.to_string().into();
    assert!(plugin.load(&framed(&state)));
    let once = plugin.save();
    assert!(plugin.load(&once) && plugin.save() == once);

    let put_by: Value =
        serde_json::from_str(unframed(&once)["fields"]["put_by"].as_str().unwrap()).unwrap();
    assert_eq!(
        put_by,
        json!({"params": {"device": {"string": "sid"}, "warp": {"f32": 0.625}}, "fields": {"tuning": "just"}})
    );
    assert_eq!(plugin.session(), session);

    let unreadable = json!({"version": "three", "banks": 5});
    let state = plugin.state_with(&unreadable.to_string());
    assert!(plugin.load(&state) && plugin.session() == unreadable);
}

#[test]
fn an_open_that_fails_or_is_overtaken_changes_nothing() {
    let scratch = Scratch::default();
    for copy in 0..200 {
        scratch.write_all(&format!("many/{copy}"), &build::small_game());
    }
    let mut plugin = with_sines();
    let [wanted, banks] = [json!(plugin.save()), plugin.session()["banks"].clone()];
    let opening = |plugin: &mut Plugin, path, in_background| {
        plugin.state_with(
            &json!({"version": 2, "open": {"path": path, "in_background": in_background}})
                .to_string(),
        )
    };
    let failing = opening(&mut plugin, scratch.path("nowhere"), false);
    assert!(plugin.load(&failing) && plugin.session()["banks"] == banks);

    let [slow, other] = [scratch.path("many"), fixture("made/sci1-amiga")]
        .map(|path| opening(&mut plugin, path, true));
    let wanted: Vec<u8> = serde_json::from_value(wanted).unwrap();
    for _ in 0..10 {
        assert!(plugin.load(&slow) && plugin.load(&other) && plugin.load(&wanted));
        std::thread::sleep(std::time::Duration::from_millis(50));
        assert_eq!(plugin.session()["banks"], banks);
    }
}

/// A later release may have more built-in banks.
fn assert_all_kept(old: &serde_json::Value, new: &serde_json::Value) {
    for (field, value) in old.as_object().unwrap() {
        let is_kept = match field.as_str() {
            "version" => true,
            "built_in" => value
                .as_array()
                .unwrap()
                .iter()
                .all(|bank| new[field].as_array().unwrap().contains(bank)),
            _ => new[field] == *value,
        };
        assert!(is_kept, "{field}");
    }
}
