//! Giving parts presets, and changing their layers.

use super::*;

#[test]
fn layers_are_added_changed_and_taken_away() {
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
    session.wait_until(|session, _| session.preset(0).unwrap().layers[1].voicing.level_db < -5.0);
    assert_eq!(session.preset(0).unwrap().layers[0].voicing.level_db, 0.0);

    session.click("Remove");
    session.wait_until(|session, _| session.layers(0) == ["Acoustic Grand Piano"]);
    session.click("Unload");
    session.wait_for("Give it a layer");
}

#[test]
fn an_instrument_from_the_browser_is_stacked_on_what_the_part_played() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "iigs ocarina");
    session.window.run_steps(20);
    session.window.get_by_label("79  Ocarina").click_modifiers(egui::Modifiers::SHIFT);
    session.wait_until(|session, _| session.layers(0) == ["Acoustic Grand Piano", "Ocarina"]);
}

#[test]
fn a_list_of_programs_is_searched() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Part 1 Program");
    session.window.run_steps(3);
    session.window.event(egui::Event::Text("ocar".into()));
    session.keys(&[Key::Enter]);
    session.wait_until(|session, _| session.processor.parameters.program(0) == 79);
}
