//! Editing instruments, writing for a game, and keeping ROMs and edits.

use super::*;
use crate::state::{BankChange, Target, Task};

impl Session {
    /// A field of program 0 of the AdLib's bank.
    fn fm_field(&self, group: &str, name: &str) -> i32 {
        let bank = self.state().session.current().rack.bank(Device::AdLib).unwrap();
        let sheet = bank.sheet(halfdome_core::Subject { program: Some(0), key: 60 }).unwrap();
        sheet.field(sheet.find(group, name).unwrap()).unwrap().value
    }

    fn editing(home: &Path) -> Self {
        let mut session = Self::open(home);
        session.click("Edit");
        session
    }
}

#[test]
fn an_edit_is_heard_on_a_held_note_and_can_be_undone_compared_and_copied() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::editing(home.path());
    let level = session.fm_field("Carrier", "Level");
    session.processor.play(crate::host_midi::Played::Midi([0x90, 60, 127]));
    session.wait_for_sound();
    session.drag("Carrier: Level", vec2(-200.0, 0.0));
    session.wait_until(|session, _| session.fm_field("Carrier", "Level") == 63);
    session.step();
    assert!(session.step().iter().all(|sample| sample.abs() < 0.003));

    session.click("Compare");
    session.wait_until(|session, _| session.state().session.current().is_comparing);
    session.click("Hear");
    session.wait_for_sound();
    session.click("Undo");
    session.wait_until(|session, _| session.fm_field("Carrier", "Level") == level);
    assert!(
        !session.state().history.lock().has_step(crate::state::Direction::Undo),
        "the drag was one step"
    );
    session.click("Redo");
    session.wait_for("Playing Built-in, edited");
    session.drag("Carrier: Attack handle", vec2(200.0, 0.0));
    session.wait_until(|session, _| session.fm_field("Carrier", "Attack") == 0);

    session.click("Copy");
    session.wait_for("Copied");
    let mut other = Session::editing(home.path());
    other.click("Paste");
    other.wait_until(|other, _| other.fm_field("Carrier", "Level") == 63);
    other.click("Revert");
    other.wait_until(|other, _| other.fm_field("Carrier", "Level") == level);
    other.state().restore(session.state().save());
    assert_eq!(other.fm_field("Carrier", "Attack"), 0);
    other.click("Revert all");
    other.wait_for("Playing Built-in bank");

    // A load that pushes the edits out does not lose them.
    session.type_into("Search", "orchestra adlib");
    session.click("FM orchestra");
    session.wait_for("brings it back");
    session.click("Undo");
    session.wait_until(|session, _| session.fm_field("Carrier", "Level") == 63);
}

#[test]
fn one_turn_of_the_hosts_cycle_is_captured_and_written_for_a_game() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Game");
    session.click("Capture");
    // Each block is a beat at 150 bpm. The song starts in its second bar, and cycles over its third.
    for beat in [4, 5, 6, 7, 8, 9, 10, 11, 8] {
        session.processor.begin_block(HostTime {
            playing: true,
            frame: Some(19_200 * beat),
            beats: Some(beat as f64),
            beats_per_minute: Some(150.0),
            bar_start_beats: Some((beat / 4 * 4) as f64),
            cycle_beats: Some((8.0, 12.0)),
            ..HostTime::default()
        });
        for bytes in [[0x80, 55 + beat as u8, 0], [0x90, 56 + beat as u8, 100]] {
            session.processor.play(crate::host_midi::Played::Midi(bytes));
        }
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 19_200]);
        session.processor.render([&mut left, &mut right], &mut [], |_, _| {});
    }
    session.wait_for("speaker plays part 1");
    session.click("Write sound.000");
    session.wait_for("Wrote");
    session.click("Write sound.000");
    session.wait_for("Switch Replace on");
    session.click("Write bank");
    session.wait_for("patch.003");

    let game = halfdome_core::Game::open(home.path().join("exports"), &Default::default())
        .unwrap()
        .remove(0);
    let mut rack = game.rack();
    rack.clip = game.sound(&game.sounds()[0], None).ok();
    let summary = rack.summary(&halfdome_core::Settings::new(Device::AdLib)).unwrap();
    let notes =
        summary.notes.iter().map(|note| (note.key, (60.0 * note.seconds.start).round() as u8));
    assert!(notes.eq((0..8).map(|beat| (60 + beat, 24 * beat))), "{:?}", summary.notes);
    assert_eq!((summary.loop_seconds, summary.seconds, summary.notices.len()), (Some(1.6), 3.2, 0));
}

#[test]
fn roms_that_are_chosen_once_are_found_by_every_instance() {
    let home = tempfile::tempdir().unwrap();
    let (_, control, pcm) = halfdome_core::internals::made_up_roms().next().unwrap();
    std::fs::write(home.path().join("a.rom"), control).unwrap();
    std::fs::write(home.path().join("b.rom"), pcm).unwrap();
    let mut session = Session::open(home.path());
    session.paste(&home.path().join("a.rom"));
    session.wait_for("Found the ROM images of CM-32L 1.02");

    let mut other = Session::open(home.path());
    other.click("Machine");
    other.click("Device: MT-32");
    other.wait_for("You hear the module itself");
    other.click("Preview");
    other.wait_for("You hear a General MIDI preview");
}

/// A later release may have more built-in banks.
fn is_kept(field: &str, old: &serde_json::Value, session: &serde_json::Value) -> bool {
    match (field, old.as_array(), session[field].as_array()) {
        ("version", ..) => true,
        ("built_in", Some(old), Some(new)) => old.iter().all(|bank| new.contains(bank)),
        _ => session[field] == *old,
    }
}

#[test]
fn a_setup_of_version_3_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.paste(&fixture("setup-v3.halfdome"));
    session.wait_until(|session, _| session.processor.parameters.settings().expression.glide);
    let old = crate::setup::Setup::read(&fixture("setup-v3.halfdome")).unwrap();
    let new = session.processor.parameters.to_setup();
    assert!(old.parameters.iter().all(|(id, value)| new.parameters[id] == *value));
    assert_eq!(old.session["presets"][1]["name"], "Two sines");
    for (field, value) in old.session.as_object().unwrap() {
        assert!(is_kept(field, value, &new.session), "{field}");
    }
}

#[test]
fn a_preset_of_version_2_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.paste(&fixture("preset-v2.halfdome"));
    session.wait_until(|session, _| session.processor.parameters.settings().expression.glide);
    session.wait_for("Playing Built-in, edited");
    let old = crate::setup::Setup::read(&fixture("preset-v2.halfdome")).unwrap();
    let new = session.processor.parameters.to_setup();
    assert!(old.parameters.iter().all(|(id, value)| new.parameters[id] == *value));
    for (field, value) in old.session.as_object().unwrap() {
        assert!(field == "view" || is_kept(field, value, &new.session), "{field}");
    }
}

#[test]
fn the_sampler_loads_a_file_that_names_it_and_whose_loop_is_dragged() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("Low hum.wav");
    let mut hum =
        halfdome_core::Job::new(Default::default(), halfdome_core::Settings::new(Device::AdLib));
    hum.rack.clip = halfdome_core::Bank::built_in(Device::AdLib).unwrap().audition(Some(79)).ok();
    hum.render(&path, |_| true).unwrap();

    let mut session = Session::open(home.path());
    session.type_into("Search", "sampler instruments snare");
    session.keys(&[Key::Enter]);
    session.wait_for_preset("Snare");
    session.click("Edit");
    session.wait_for("Load sample…");
    let subject = halfdome_core::Subject { program: Some(0), key: 60 };
    let load = BankChange::LoadSample(subject, halfdome_core::EditCommand::LoadSample, path);
    session.state().tasks.ask(Task::Edit(Target::Layer { part: 0, index: 0 }, load));
    session.wait_until(|session, _| session.layers(0) == ["Low hum"]);

    let share = |session: &Session, name: &str| {
        let bank = session.preset(0).unwrap().layers[0].instrument.bank.clone().unwrap();
        let sheet = bank.sheet(subject).unwrap();
        let field = sheet.field(sheet.find("Recording", name).unwrap()).unwrap();
        field.value as f32 / field.span() as f32
    };
    session.window.run_steps(3);
    let width = session.window.get_by_label("Waveform").rect().width();
    for (name, wanted) in [("Loop to", 0.75), ("Loop from", 0.5), ("Start", 0.25)] {
        session.drag(&format!("{name} mark"), vec2(wanted * width, 0.0));
        session.wait_until(|session, _| (share(session, name) - wanted).abs() < 0.03);
    }
}
