//! Designing a sound.

use halfdome_core::modulation::{Modulation, Source};

use super::*;

fn modulation(session: &Session) -> Modulation {
    let preset = session.state().session.current().rack.presets[0].clone();
    preset.map(|preset| preset.layers[0].modulation.clone()).unwrap_or_default()
}

fn designing(home: &Path) -> Session {
    let mut session = Session::open(home);
    session.click("Design");
    session.click("Give it a layer");
    session.wait_for("Layer 1");
    session
}

fn type_steps(session: &mut Session, text: &str) {
    session.click("Steps of sequence 1");
    session.window.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
    session.step();
    session.window.get_by_label("Steps of sequence 1").type_text(text);
    session.step();
    session.window.key_press(Key::Enter);
    session.step();
}

#[test]
fn a_sequence_is_typed_and_drawn_and_a_wrong_one_leaves_the_old() {
    let home = tempfile::tempdir().unwrap();
    let mut session = designing(home.path());
    session.click("Add a sequence");
    session.click("Pitch");
    session.wait_until(|session, _| modulation(session).sequences.len() == 1);
    let steps = |session: &Session| modulation(session).sequences[0].steps.to_string();

    type_steps(&mut session, "12 7|0 4 7/0");
    session.wait_until(|session, _| steps(session) == "12 7 | 0 4 7 / 0");
    type_steps(&mut session, "12 x");
    session.wait_for("x at character 4");
    assert_eq!(steps(&session), "12 7 | 0 4 7 / 0");

    let corner = session.window.get_by_label("Bars of sequence 1").rect().left_bottom();
    session.press(corner + vec2(10.0, -1.0), true);
    session.press(corner + vec2(10.0, -1.0), false);
    session.wait_until(|session, _| steps(session) == "-24 7 | 0 4 7 / 0");
}

#[test]
fn a_routing_learns_the_controller_that_moves() {
    let home = tempfile::tempdir().unwrap();
    let mut session = designing(home.path());
    for label in ["Design: Routings", "Add a routing", "Feedback"] {
        session.click(label);
    }
    session.wait_until(|session, _| modulation(session).routes.len() == 1);
    session.click("Learn");
    session.state().audio.command(crate::state::Command::Midi([0xB0, 21, 64]));
    session.wait_until(|session, _| modulation(session).routes[0].source == Source::Controller(21));
}

#[test]
fn a_field_of_the_shared_machine_is_automated_by_a_right_click() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Edit");
    session.step();
    session.window.get_by_label("Modulator: Ratio").click_secondary();
    session.step();
    session.step();
    session.click("Automate");
    session.wait_until(|session, _| modulation(session).routes.len() == 1);
    assert_eq!(session.layers(0), ["Acoustic Grand Piano"]);
    let preset = session.state().session.current().rack.presets[0].clone().unwrap();
    assert_eq!(preset.macros[0].name, "Modulator multiplier");
    session.wait_for("automates it as Part 1 Macro 1");
}
