//! One Undo for everything.

use egui::Modifiers;

use super::*;
use crate::state::Direction;

/// All that a setup would hold.
fn everything(session: &Session) -> serde_json::Value {
    serde_json::to_value(session.processor.parameters.to_setup()).unwrap()
}

/// Waits until the workers and the panel have finished with a change.
fn settled(session: &mut Session, before: &serde_json::Value) -> serde_json::Value {
    session.wait_until(|session, _| everything(session) != *before);
    let mut last = before.clone();
    while last != everything(session) {
        last = everything(session);
        std::thread::sleep(Duration::from_millis(300));
        session.step();
    }
    last
}

#[test]
fn each_gesture_is_one_step_back_and_forth_whatever_it_changed() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    let gestures: [fn(&mut Session); 7] = [
        |session| session.click("Next preset"),
        |session| session.drag("Macro: Cutoff", vec2(60.0, 0.0)),
        |session| session.click("Next preset"),
        |session| {
            session.click("Parts");
            session.drag("Part 3 Volume", vec2(-40.0, 0.0));
        },
        |session| {
            session.type_into("Search", "switchbacks");
            session.keys(&[Key::Enter, Key::Escape]);
        },
        |session| session.click("Halve the tempo"),
        |session| session.paste(&fixture("preset-v2.halfdome")),
    ];
    let mut states = vec![everything(&session)];
    for gesture in gestures {
        gesture(&mut session);
        states.push(settled(&mut session, states.last().unwrap()));
    }

    for earlier in states.iter().rev().skip(1) {
        session.window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        session.wait_until(|session, _| everything(session) == *earlier);
    }
    assert!(!session.state().history.lock().has_step(Direction::Undo));
    for later in &states[1..] {
        session.window.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
        session.wait_until(|session, _| everything(session) == *later);
    }
}

#[test]
fn what_the_host_moves_is_not_undone() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Next preset");
    session.wait_until(|session, _| session.preset(0).is_some());
    let parameters = session.processor.parameters.clone();
    ParamSetter::new(&*session.host).set_parameter(&parameters.gain_db, -6.0);
    session.click("Undo");
    session.wait_until(|session, _| session.preset(0).is_none());
    assert!((parameters.gain_db.value() + 6.0).abs() < 0.1);
}
