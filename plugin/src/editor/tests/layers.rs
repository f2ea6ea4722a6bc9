//! Giving parts presets, and changing their layers.

use halfdome_core::{FactoryPreset, Preset};

use super::*;

fn preset(session: &Session, part: usize) -> Option<Preset> {
    session.state().session.current().rack.presets[part].clone()
}

#[test]
fn the_arrows_step_the_chosen_part_through_the_presets_and_play_each() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Part 3");
    let all = FactoryPreset::all();
    for (arrow, wanted) in [("Next", 0), ("Next", 1), ("Previous", 0), ("Previous", all.len() - 1)]
    {
        session.has_sounded = false;
        session.click(&format!("{arrow} preset"));
        session.wait_until(|session, _| session.has_sounded);
        assert_eq!(preset(&session, 2).unwrap().name(), all[wanted].name());
        session.click("Panic");
        session.wait_for_silence();
    }
    assert_eq!((preset(&session, 0), session.device()), (None, Device::AdLib));
}

#[test]
fn layers_are_added_changed_saved_and_taken_away() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Layers");
    session.click("Give it a layer");
    session.wait_for("Layer 1");
    session.click("Add");
    session.wait_for("Layer 2");
    assert_eq!(session.layers(0), ["Acoustic Grand Piano", "Square Lead"]);

    let level = session.window.get_by_label("Layer's Level").rect().center();
    session.press(level, true);
    for distance in [10.0, 20.0, 40.0] {
        session.window.hover_at(level - vec2(distance, 0.0));
        session.step();
    }
    session.press(level - vec2(40.0, 0.0), false);
    session.wait_until(|session, _| preset(session, 0).unwrap().layers[1].voicing.level_db < -5.0);
    assert_eq!(preset(&session, 0).unwrap().layers[0].voicing.level_db, 0.0);

    session.click("Save preset…");
    session.click("Save");
    session.wait_for("Saved");
    let saved = Preset::open(home.path().join("config/presets/Acoustic Grand Piano.hdpreset"));
    assert_eq!(saved.ok(), preset(&session, 0));

    session.click("Remove");
    session.wait_until(|session, _| session.layers(0) == ["Acoustic Grand Piano"]);
    session.click("Unload");
    session.wait_for("Give it a layer");
}
