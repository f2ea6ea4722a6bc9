//! The MT-32's own sound, in the command and the plugin, on made-up ROM images.

use std::io::Write;

use halfdome_core::internals::made_up_roms;
use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use halfdome_tests::{Random, fixture, shared};
use serde_json::json;

/// The folder `roms` has those of one version, under names that say nothing.
pub fn with_roms(version: &str) -> Scratch {
    let scratch = Scratch::default();
    let (_, control, pcm) = made_up_roms().find(|(name, ..)| *name == version).unwrap();
    scratch.write("roms/one", control);
    scratch.write("roms/two.bin", pcm);
    scratch
}

#[test]
fn the_command_finds_roms_in_a_folder_or_a_zip_and_names_them() {
    let scratch = with_roms("MT-32 1.07");
    let mut zip = zip::ZipWriter::new(std::fs::File::create(scratch.path("roms.zip")).unwrap());
    for name in ["roms/one", "roms/two.bin"] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&scratch.read(name)).unwrap();
    }
    zip.finish().unwrap();

    let heard = ["roms", "roms.zip", "roms/two.bin"].map(|path| {
        let said = scratch.expect(
            0,
            "render",
            "demo",
            &format!("--roms {path} --max-seconds 1 --force -o out.wav"),
        );
        assert!(said.contains("MT-32 1.07 (unverified)") && !said.contains("preview"), "{said}");
        Audio::read(scratch.path("out.wav"))
    });
    assert!(heard[0].peak() > 0.05 && heard.iter().all(|audio| audio.difference(&heard[0]) == 0.0));
    let said = scratch.expect(
        0,
        "render",
        "demo",
        "--device mt32 --preview --max-seconds 1 --force -o out.wav",
    );
    assert!(said.contains("preview") && said.contains("--roms"), "{said}");
}

#[test]
fn the_command_remembers_where_the_roms_are() {
    let scratch = with_roms("MT-32 1.07");
    let render = |options: &str| {
        scratch.expect(
            0,
            "render",
            "demo",
            &format!("{options} --max-seconds 1 --force -o out.wav"),
        )
    };
    assert!(!render("--device mt32").contains("MT-32 1.07"));
    render("--roms roms");
    assert!(render("--device mt32").contains("MT-32 1.07"));
}

#[test]
fn a_wrong_file_is_told_from_a_missing_one() {
    let scratch = with_roms("CM-32L 1.02");
    scratch.write("alone/control", scratch.read("roms/one"));
    scratch.write("damaged/control", [0x55; 1 << 16]);
    scratch.write("short.rom", &scratch.read("roms/one")[1..]);
    for (path, expected) in [
        ("alone", "control image of CM-32L 1.02; its PCM image of 1024 KiB is needed"),
        ("damaged", "control has the size of a control image, but is damaged"),
        ("short.rom", "65535 bytes"),
    ] {
        let said = scratch.expect(1, "render", "demo", &format!("--roms {path} -o out.wav"));
        assert!(said.contains(path) && said.contains(expected), "{said}");
    }
}

#[test]
fn each_stem_is_its_part_alone() {
    let scratch = with_roms("CM-32L 1.02");
    let options = "--roms roms --max-seconds 2";
    scratch.expect(0, "render", "demo", &format!("{options} --stems -o stems"));
    let solo = scratch.audio("render", "demo", &format!("{options} --solo 3"));
    assert!(
        solo.peak() > 0.02
            && Audio::read(scratch.path("stems/part-03.wav")).difference(&solo) == 0.0
    );
    assert!(Audio::read(scratch.path("stems/part-10.wav")).difference(&solo) > 0.02);
}

fn playing_with(scratch: &Scratch) -> Plugin {
    let mut plugin = Plugin::playing("MT-32 (preview)", 48_000);
    plugin.change_session(json!({"open": {"path": scratch.path("roms"), "as": "roms"}}));
    plugin
}

#[test]
fn a_project_names_its_roms_and_outlives_them() {
    let scratch = with_roms("MT-32 2.04");
    let mut plugin = playing_with(&scratch);
    // The made-up program 2 is a sine, and the preview's a piano.
    let is_a_sine = |plugin: &mut Plugin| {
        let note = plugin.play(0.5, &[[0xC0, 2, 0], [0x90, 69, 100]]);
        (note.pitch_hz() - 440.0).abs() < 2.5 && note.key_db(69.0) - note.key_db(81.0) > 40.0
    };
    assert!(is_a_sine(&mut plugin));
    let wish = plugin.session()["mt32"].clone();
    assert_eq!(wish["images"]["version"], "MT-32 2.04 (unverified)");
    let saved = plugin.save();
    assert!(saved.len() < 100_000);

    let reopened = |state: &[u8]| {
        let mut plugin = Plugin::playing("AdLib", 48_000);
        assert!(plugin.load(state));
        plugin
    };
    assert!(is_a_sine(&mut reopened(&saved)));
    assert_eq!(
        reopened(&std::fs::read(fixture("state-v1.bin")).unwrap()).session()["mt32"],
        "preview"
    );
    drop(scratch);
    let mut without = reopened(&saved);
    assert!(!is_a_sine(&mut without));
    assert_eq!(without.session()["mt32"], wish);
}

/// The build for tests aborts if the audio thread allocates.
#[test]
fn reverb_modes_seeks_and_any_midi_allocate_nothing() {
    let scratch = with_roms("CM-32L 1.00");
    let mut dump = vec![0; 492];
    dump[..60].fill(b' ');
    dump[60] = 100;
    dump[74..107].copy_from_slice(&[[0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2], [5; 11], [4; 11]].concat());
    dump[107..491].copy_from_slice(&[0, 1, 24, 50, 12, 0, 1, 0].repeat(48));
    let mut plugin = playing_with(&scratch);
    plugin.open(scratch.write("patch.001", [&[0x89, 0], &dump[..]].concat()), None);
    let mut random = Random(32);
    let mut peak = 0.0f32;
    for step in 0..400 {
        if step % 100 == 0 {
            plugin.set("Rules", ["Live", "Period"][step / 100 % 2]);
        }
        if step % 70 == 69 {
            plugin.reset();
        }
        let messages = [random.midi(), random.midi(), [0xB1, 0x50, random.below(11) as u8]];
        peak = peak.max(plugin.play(0.005, &messages).peak());
    }
    assert!((0.05..2.0).contains(&peak), "{peak}");
}

#[test]
#[ignore = "needs the corpus and its tools"]
fn a_real_games_timbres_change_the_sound_on_the_reference_images() {
    let scratch = Scratch::default();
    for model in ["cm32l-1.02", "mt32-1.04"] {
        let tool = shared("tools/make-test-roms");
        scratch.tool("python3", &format!("{} {model} --model {model} --halves", tool.display()));
    }
    let games = halfdome_core::Game::open(shared("corpus/sci"), &Default::default()).unwrap();
    let has_timbres =
        |game: &&halfdome_core::Game| game.banks().iter().any(|bank| bank.timbres().len() > 20);
    let game = games.iter().find(has_timbres).unwrap();
    let audition = |source: std::path::PathBuf, options: &str| {
        scratch.audio("audition", source, &format!("--max-seconds 20 --roms {options}"))
    };
    let [own, again] = ["cm32l-1.02", "mt32-1.04"].map(|model| {
        audition(shared("corpus/sci"), &format!("{model} --game {}", game.location()))
    });
    assert!(own.peak() > 0.05 && own.difference(&again) == 0.0);
    assert!(own.difference(&audition("demo".into(), "cm32l-1.02")) > 0.05);
}
