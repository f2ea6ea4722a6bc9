//! Real games.

use std::path::PathBuf;

use halfdome_tests::audio::Audio;
use halfdome_tests::command::{Scratch, column};
use halfdome_tests::host::Plugin;
use halfdome_tests::{shared, smf};
use serde_json::json;

use crate::midi_out::hanging;

const SOUNDFONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";

fn within(folders: &[&str]) -> Vec<PathBuf> {
    let entries =
        folders.iter().flat_map(|folder| std::fs::read_dir(shared("corpus").join(folder)).unwrap());
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| {
            path.is_dir() || path.extension().is_some_and(|extension| extension == "mid")
        })
        .collect()
}

fn similarity(scratch: &Scratch, reference: &Audio, other: &Audio) -> f64 {
    reference.write(scratch.path("reference.wav"));
    other.write(scratch.path("other.wav"));
    let said = scratch.tool(
        "python3",
        &format!("{} reference.wav other.wav", shared("tools/compare-audio").display()),
    );
    String::from_utf8(said).unwrap().split([' ', ',']).nth(1).unwrap().parse().unwrap()
}

/// ScummVM is no reference for the other sounds. The floor is that of the other sampled machines.
#[test]
#[ignore = "needs the references and their tools"]
fn the_iigs_plays_as_scummvm_does() {
    let game = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/iigs");
    for sound in [1, 2, 4, 5] {
        let scratch = Scratch::default();
        let ours = scratch.audio("render", game, &format!("--sound {sound} --device iigs"));
        let reference = shared(&format!("reference/iigs/{sound}.flac"));
        scratch.tool("ffmpeg", &format!("-i {} theirs.wav", reference.display()));
        let score = similarity(&scratch, &Audio::read(scratch.path("theirs.wav")), &ours);
        println!("IIgs sound {sound}: {score}");
        assert!(score >= 0.96);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_game_renders_whole_and_every_bank_auditions() {
    for game in within(&["agi", "agi-loose", "sci", "made", "sol", "infocom"]) {
        let scratch = Scratch::default();
        let name = game.display();
        let list = scratch.list(&game);
        let sounds = list["sounds"].as_array().unwrap().len();
        if sounds > 0 {
            let said = scratch.expect(0, "render", &game, "--all --rate 22050 -o all");
            // Period rules have no limiter, so this is the mix's own headroom.
            assert!(!said.contains("clipped"), "{said}");
            let files = std::fs::read_dir(scratch.path("all")).unwrap().count();
            assert_eq!(files, sounds + 1, "{name}, with its playlist");
        }
        assert!(!list["warnings"].to_string().contains("patch."), "{name}: {}", list["warnings"]);
        for bank in list["banks"].as_array().unwrap() {
            assert_ne!(bank["programs"], 0, "{name}");
            assert!(
                bank["id"] != "patch.004"
                    || (bank["driver"] == "sci0") == (bank["devices"] == json!(["casio"])),
                "{name}"
            );
            if let Some(device) = bank["devices"][0].as_str().filter(|device| *device != "casio") {
                assert!(
                    scratch
                        .audio(
                            "audition",
                            &game,
                            &format!("--device {device} --max-seconds 30 --rate 22050")
                        )
                        .peak()
                        > 0.02,
                    "{name} {device}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_midi_file_renders_on_each_chip_without_clipping() {
    let scratch = Scratch::default();
    let files = within(&["midi/freedoom"]);
    assert_eq!(files.len(), 6);
    for (file, device) in files
        .iter()
        .flat_map(|file| ["adlib", "tandy", "amiga", "iigs"].map(|device| (file, device)))
    {
        let peak = scratch.audio("render", file, &format!("--device {device} --rate 22050")).peak();
        assert!((0.05..0.999).contains(&peak), "{} on {device}: {peak}", file.display());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_banks_play_through_the_plugin() {
    // A program that sustains, at A4; and a sine of 32 samples at period 357.
    for (device, path, program, key, hz) in [
        ("AdLib", "corpus/sci/betrayed-alliance-1", 6, 69, 440.0),
        ("Amiga", "corpus/made/sci0-amiga/bank.001", 0, 89, 3_579_545.0 / 357.0 / 32.0),
    ] {
        let mut plugin = Plugin::playing(device, 48_000);
        let note = [[0xC0, program, 0], [0x90, key, 127]];
        plugin.open(shared(path), None);
        let audio = plugin.play(0.5, &note);
        assert!(audio != Plugin::playing(device, 48_000).play(0.5, &note));
        audio.assert_pitch(hz, 10.0);
    }
}

#[test]
#[ignore = "needs the corpus and its tools"]
fn an_exported_clip_played_into_the_plugin_sounds_as_the_render() {
    let cases = [
        ("sci/betrayed-alliance-1", 25, "adlib", "AdLib"),
        ("sci/betrayed-alliance-1", 22, "adlib", "AdLib"),
        ("sci/xmas1990-in-sci01-template", 1, "adlib", "AdLib"),
        ("sci/crossbow", 112, "adlib", "AdLib"),
        ("made/sci0-amiga", 2, "amiga", "Amiga"),
        ("made/sci1-amiga", 2, "amiga", "Amiga"),
        ("agi/sierra-demo3", 61, "tandy", "Tandy 1000"),
        ("made/agi", 1, "pcjr", "PCjr"),
        ("agi/sierra-demo2", 221, "amiga", "Amiga"),
    ];
    for (game, sound, device, label) in cases {
        let scratch = Scratch::default();
        let path = shared("corpus").join(game);
        let choice = format!("--sound {sound} --device {device}");
        let direct = scratch.audio("render", &path, &format!("{choice} --max-seconds 20"));
        let mut plugin = Plugin::playing(label, 44_100);
        scratch.expect(0, "export", &path, &format!("{choice} -o a.mid"));
        plugin.open(&path, None);
        let file = scratch.read("a.mid");
        let start_seconds = smf::start_seconds(&smf::read(&file));
        let end_seconds = start_seconds + direct.seconds();
        let played = plugin.render(end_seconds, &smf::performance(&file, 44_100));
        let score = similarity(&scratch, &direct, &played.between(start_seconds, end_seconds));
        println!("{game} {sound} on {device}: {score}");
        assert!(score >= 0.97);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_real_patch_4_maps_what_goes_out_and_what_the_opl2_plays() {
    let path = shared("corpus/sci/sci10-template-2019/4.PAT");
    let file = std::fs::read(&path).unwrap();
    let map = &file[2 + usize::from(file[1])..];
    let [mut out, mut heard] =
        ["General MIDI", "AdLib"].map(|device| Plugin::playing(device, 48_000));
    out.open(&path, None);
    heard.change_session(json!({"open": {"path": path, "as": "map"}}));
    out.render(1.0, &[]);
    let mut changed = 0;
    for program in (1..128).filter(|&program| map[program] < 128) {
        let key = 60u8.wrapping_add(map[128 + program]);
        let velocity = map[641 + 128 * usize::from(map[513 + program]) + 90];
        let volume = (100 + i32::from(map[256 + program] as i8)).clamp(1, 127);
        let notes = [[0xC1, program as u8, 0], [0xB1, 7, 100], [0x91, 60, 90]];
        out.midi_out.clear();
        out.play(0.01, &notes);
        let sent = out.take_messages();
        assert_eq!(
            sent[sent.len() - 3..],
            [[0xC1, map[program], 0], [0xB1, 7, (volume * 12 / 15) as u8], [0x91, key, velocity]]
        );
        out.play(0.01, &[[0xC1, 0, 0], [0x81, 60, 0]]);
        assert_eq!(hanging(&[sent, out.take_messages()].concat()), [[0; 2]; 0]);

        if program % 8 == 0 {
            heard.reset();
            let mapped = heard.play(0.1, &notes);
            let plain = |messages: &[[u8; 3]]| Plugin::playing("AdLib", 48_000).play(0.1, messages);
            assert!(
                mapped
                    == plain(&[
                        [0xC1, map[program], 0],
                        [0xB1, 7, volume as u8],
                        [0x91, key, velocity]
                    ])
            );
            changed += usize::from(mapped != plain(&notes));
        }
    }
    assert!(changed > 5);
}

#[test]
#[ignore = "needs the corpus and Debian's timgm6mb-soundfont"]
fn general_midi_is_heard_with_a_soundfont_and_without() {
    let scratch = Scratch::default();
    let game = shared("corpus/sci/crossbow");
    let [sampled, fm] = [format!("--soundfont {SOUNDFONT}"), String::new()].map(|font| {
        scratch.audio("render", &game, &format!("--sound 112 --device gm --max-seconds 8 {font}"))
    });
    assert!(sampled.peak() > 0.05 && fm.peak() > 0.05 && sampled != fm);
    for device in ["General MIDI", "MT-32 (preview)"] {
        let mut plugin = Plugin::playing(device, 48_000);
        plugin.change_session(json!({"soundfont": SOUNDFONT}));
        let flute = [0xC1, if device == "General MIDI" { 73 } else { 72 }, 0];
        plugin.play(0.6, &[flute, [0xE1, 0, 0], [0x91, 83, 100]]).assert_pitch(880.0, 15.0);
        plugin.set("Panic", "On");
        assert_eq!(plugin.render(0.1, &[]).between(0.01, 1.0).peak(), 0.0);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_recordings_list_and_export() {
    for (game, count) in [
        ("sci/xmas1990-in-sci01-template", 9),
        ("sci/companion-template-sci11", 2),
        ("sci/crossbow", 1),
        ("sol", 1),
        ("infocom", 1),
    ] {
        let scratch = Scratch::default();
        let path = shared("corpus").join(game);
        let recorded = json!(
            scratch.list(&path)["sounds"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|sound| sound["sample"].is_object())
                .collect::<Vec<_>>()
        );
        assert_eq!(recorded.as_array().unwrap().len(), count, "{game}");
        scratch.expect(0, "export", &path, "--all -o all");
        for (id, sound) in column(&recorded, "id").iter().zip(recorded.as_array().unwrap()) {
            let audio = Audio::read(scratch.path(&format!("all/{id}.wav")));
            assert!(
                sound["sample"]["frames"] == audio.frames.len()
                    && sound["sample"]["rate"] == audio.rate_hz
                    && audio.peak() > 0.01,
                "{game} {id}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_programs_that_the_browser_leaves_out_are_the_silent_ones() {
    use halfdome_core::{Device, Game, OpenOptions, Rack, Settings};
    let mut silent = 0;
    for path in within(&["sci"]) {
        let games = Game::open(&path, &OpenOptions::default()).unwrap();
        let banks = games.iter().flat_map(|game| game.banks());
        for bank in banks.filter(|bank| bank.devices().contains(&Device::AdLib)) {
            let mut rack = Rack::default();
            rack.insert(bank.clone());
            let mut rig = crate::rig::Rig::on(&rack, Settings::new(Device::AdLib));
            for &(program, _) in bank.programs() {
                rig.engine.reset();
                let peak = rig.program(program).press(60).hear(2.0).peak();
                let name = format!("{} {program}: {peak}", path.display());
                assert!(if bank.is_silent(program) { peak < 0.003 } else { peak > 0.0 }, "{name}");
                silent += usize::from(bank.is_silent(program));
            }
        }
    }
    assert!(silent > 7);
}
