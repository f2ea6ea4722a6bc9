//! Trying presets, playing their macros, and saving them.

use halfdome_core::Preset;

use super::*;

#[test]
fn the_arrows_step_the_chosen_part_through_the_presets_that_are_searched_for() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Chosen part");
    session.click("3  Acoustic Grand Piano");
    session.type_into("Search", "beeper bass");
    let steps = [
        ("Next", "Beeper bass"),
        ("Next", "Beeper pulse bass"),
        ("Previous", "Beeper bass"),
        ("Previous", "Beeper pulse bass"),
    ];
    for (arrow, wanted) in steps {
        session.has_sounded = false;
        session.click(&format!("{arrow} preset"));
        session.wait_until(|session, _| session.has_sounded);
        assert_eq!(session.preset(2).unwrap().name(), wanted);
        session.click("Panic");
        session.wait_for_silence();
    }
    assert_eq!((session.preset(0), session.device()), (None, Device::AdLib));
}

#[test]
fn a_category_that_is_started_from_is_stepped_through_whatever_was_searched_for() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "choir");
    session.click("Start from a bass");
    session.wait_for_preset("Amiga acid bass");
    session.wait_for("Amiga reese bass");
    session.click("Next preset");
    session.wait_for_preset("Amiga chip bass");
}

#[test]
fn the_last_part_is_chosen_without_scrolling() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Chosen part");
    session.click("16  Acoustic Grand Piano");
    session.click("Next preset");
    session.wait_until(|session, _| session.preset(15).is_some());
}

#[test]
fn a_changed_preset_is_marked_in_the_project_until_it_is_saved_or_replaced() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.choose_preset("FM rubber bass");
    session.drag("Macro: Feedback", vec2(-200.0, 0.0));
    session.wait_for("FM rubber bass *");
    session.click("Edit");
    session.drag("Carrier: Release", vec2(40.0, 0.0));
    session.wait_until(|session, _| session.preset(0).unwrap().is_changed);
    let mut reopened = Session::open(home.path());
    reopened.state().restore(session.state().save());
    reopened.wait_for("FM rubber bass *");

    session.click("Save…");
    session.window.run_steps(3);
    session.window.event(egui::Event::Text(": mine".into()));
    session.click("Save");
    session.wait_for("Saved");
    let path =
        home.path().join("config/presets").read_dir().unwrap().next().unwrap().unwrap().path();
    let saved = Preset::open(&path).unwrap();
    assert_eq!(
        (saved.name(), saved.category(), saved.macros[1].value),
        ("FM rubber bass: mine", "bass", 0.0)
    );
    assert_eq!(session.preset(0), Some(saved));
    assert!(session.window.query_by_label_contains("mine *").is_none());

    for label in ["Save…", "Preset's category", "Pluck", "Replace it"] {
        session.click(label);
    }
    session.wait_until(|_, _| Preset::open(&path).unwrap().category() == "pluck");
    assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 1);
}

#[test]
fn a_demo_song_gives_the_parts_its_presets_and_a_plain_piece_takes_them_away() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Firefall");
    session.wait_for_preset("Amiga tracker lead");
    session.wait_for_sound();
    session.click("Trailhead");
    session.wait_until(|session, _| session.preset(0).is_none());
}

#[test]
fn a_sound_is_found_and_changed_with_the_keyboard_alone() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    let tab_to = |session: &mut Session, label: &str| {
        for _ in 0..100 {
            if session.window.get_by_label(label).is_focused() {
                return;
            }
            session.keys(&[Key::Tab]);
        }
        panic!("Tab never reaches {label}");
    };
    tab_to(&mut session, "Library");
    // Presets, Bass, which Enter opens, and the first two in it.
    session.keys(&[Key::ArrowDown, Key::ArrowDown, Key::Enter, Key::ArrowDown, Key::ArrowDown]);
    session.wait_for_preset("Amiga chip bass");

    tab_to(&mut session, "Macro: Punch");
    session.keys(&[Key::End]);
    assert_eq!(session.processor.parameters.macros[0].positions()[1], 1.0);
    tab_to(&mut session, "Layers");
    session.keys(&[Key::Enter]);
    tab_to(&mut session, "Layer's Transpose");
    session.keys(&[Key::ArrowUp]);
    session.wait_until(|session, _| {
        session.preset(0).unwrap().layers[0].voicing.transpose_semitones == 1
    });
    tab_to(&mut session, "Layer's Mode");
    session.keys(&[Key::ArrowDown]);
    let mode = |session: &Session| session.preset(0).unwrap().layers[0].voicing.expression.mode;
    session.wait_until(|session, _| mode(session) == halfdome_core::VoiceMode::Legato);
}
