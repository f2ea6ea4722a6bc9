//! What must be the same on every system and processor.

use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use halfdome_tests::vst3::Vst3;
use serde_json::{Value, json};

use crate::build;

const GAME_FOLDER: &str = "My games/Königs Quête 王";

#[test]
fn the_command_takes_paths_with_spaces_accents_and_the_systems_separator() {
    let scratch = Scratch::default();
    scratch.write_all(GAME_FOLDER, &build::small_game());
    let relative = GAME_FOLDER.replace('/', std::path::MAIN_SEPARATOR_STR);
    let absolute = scratch.path(GAME_FOLDER).canonicalize().unwrap();
    for source in [relative.into(), absolute] {
        assert_eq!(scratch.list(&source)["name"], "Königs Quête 王");
        let output = ["Müsik", "楽曲.wav"].join(std::path::MAIN_SEPARATOR_STR);
        scratch.expect(
            0,
            "render",
            &source,
            &format!("--sound 1 --device adlib --force -o {output}"),
        );
        let audio = halfdome_tests::audio::Audio::read(scratch.path("Müsik/楽曲.wav"));
        audio.between(0.0, 0.5).assert_pitch(437.7, 3.0);
    }
}

#[test]
fn the_vst3_plays_and_restores_its_state_as_the_clap_does() {
    let scratch = Scratch::default();
    scratch.write_all(GAME_FOLDER, &build::small_game());
    let first = Vst3::default();
    let mut state: Value = serde_json::from_slice(&first.save()).unwrap();
    let session = json!({"version": 2, "open": {"path": scratch.path(GAME_FOLDER)}});
    state["fields"]["session"] = session.to_string().into();
    first.load(state.to_string().into());
    let saved = first.save();
    let mut clap = Plugin::playing("AdLib", 48_000);
    clap.open(scratch.path(GAME_FOLDER), None);
    drop((first, scratch));

    let second = Vst3::default();
    second.load(saved);
    let audio = second.play(0.5, &[(0, 69)]);
    audio.assert_pitch(440.0, 3.0);
    assert!(audio.difference(&Vst3::default().play(0.5, &[(0, 69)])) > 0.02, "the built-in bank");
    assert!(audio.difference(&clap.play(0.5, &[[0x90, 69, 102]])) < 0.002);
}
