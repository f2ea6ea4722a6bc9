//! Opening games, playing, presets and the window.

use super::*;

#[test]
fn open_a_game_choose_its_bank_and_play_a_key() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.click("Machine");
    session.click("Device: AdLib");
    session.wait_for("Playing Built-in bank");
    session.host.0.lock().clear();
    session.click("Amiga bank");
    session.wait_for_sound();
    session.wait_for("Playing sci1-amiga");
    // The Device parameter, and then the count of edits.
    session.wait_until(|session, _| *session.host.0.lock() == "(=)(=)");
    assert_eq!(session.device(), Device::Amiga);
    session.wait_for_silence();

    // A4 is the 34th of 64 white keys, and program 0 is a sine at concert pitch.
    let keys = session.window.get_by_label("Keyboard").rect();
    let a4 = keys.left_bottom() + vec2(keys.width() * 33.5 / 64.0, -4.0);
    session.press(a4, true);
    let second: Vec<f32> = (0..10).flat_map(|_| session.step()).collect();
    let cycles = second.windows(2).filter(|pair| pair[0] < 0.05 && pair[1] >= 0.05).count();
    assert!((438..=442).contains(&cycles), "{cycles} Hz");
    assert!(session.state().audio.monitor.live_voices().iter().any(|voice| voice.keyed
        && voice.key == 69
        && voice.scope.iter().any(|&level| level > 0.3)));
    session.press(a4, false);
    session.wait_for_silence();

    drop(session);
    Session::open(home.path()).wait_for("sci1-amiga");
}

#[test]
fn load_a_clip_seek_in_it_and_export_it() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.type_into("Search", "sounds");
    session.click("Sound 2");
    session.wait_for("Piano roll");
    session.wait_for_sound();
    session.click("Stop");
    session.wait_for_silence();
    session.click("Piano roll");
    assert!(
        (3.2..3.5).contains(&session.state().audio.monitor.clip_seconds().unwrap()),
        "the middle of 6.4 s"
    );

    for (button, name) in [
        ("MIDI", "sci1-amiga 2 amiga.mid"),
        ("WAV", "sci1-amiga 2 amiga.wav"),
        ("WAV", "sci1-amiga 2 amiga (2).wav"),
        ("Stems", "sci1-amiga 2 amiga stems"),
    ] {
        session.click(button);
        session.wait_for(name);
        assert!(home.path().join("exports").join(name).exists());
    }
    assert_eq!(
        std::fs::read_dir(home.path().join("exports/sci1-amiga 2 amiga stems")).unwrap().count(),
        4
    );
}

#[test]
fn a_bad_file_is_explained_and_the_old_bank_plays_on() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.click("Amiga bank");
    session.wait_for("Playing sci1-amiga");
    let bad = [
        ("patch.003", &b"\x89\0short"[..], "an AdLib bank has 1344"),
        ("game.rar", b"Rar!", "RAR archive"),
        ("font.sf2", b"RIFF", "not a SoundFont"),
        ("old.halfdome", b"{", "not a whole Halfdome setup"),
    ];
    for (name, bytes, explanation) in bad {
        std::fs::write(home.path().join(name), bytes).unwrap();
        session.paste(&home.path().join(name));
        session.wait_for(explanation);
        assert!(session.state().notices.newest().unwrap().0.text.contains(name));
        session.click("Dismiss");
    }
    session.wait_for("Playing sci1-amiga");
}

#[test]
fn state_that_cannot_be_read_whole_says_what_happened() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    let cases = [
        (json!(null), "damaged and cannot be read"),
        (json!({"version": 4}), "a newer Halfdome"),
        (json!({"version": 1, "banks": [7]}), "its bank"),
        (json!({"version": 1, "soundfont": "/gone.sf2"}), "The SoundFont has gone"),
    ];
    for (saved, explanation) in cases {
        session.state().restore(saved);
        session.wait_for(explanation);
    }
}

#[test]
fn search_narrows_the_tree_and_the_arrows_step_through_it() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "SAMPLES built banks");
    session.wait_until(|session, _| session.window.query_by_label("Presets").is_none());
    for (key, device) in [
        (Key::ArrowDown, Device::Amiga),
        (Key::ArrowDown, Device::Mac),
        (Key::ArrowUp, Device::Amiga),
    ] {
        session.window.key_press(key);
        session.wait_for_sound();
        assert_eq!(session.device(), device);
        session.wait_for_silence();
    }
}

#[test]
fn a_drag_is_one_gesture_and_a_double_click_resets() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Parts");
    let start = session.window.get_by_label("Part 3 Volume").rect().center();
    session.press(start, true);
    for distance in [20.0, 40.0] {
        session.window.hover_at(start - vec2(distance, 0.0));
    }
    session.press(start - vec2(40.0, 0.0), false);
    assert!(session.processor.parameters.parts[2].volume_db.value() < -5.0);
    assert_eq!(session.host.0.lock().replace("==", "="), "(=)");
    session.window.run_steps(50);
    for pressed in [true, false, true, false] {
        session.press(start, pressed);
    }
    assert_eq!(session.processor.parameters.parts[2].volume_db.value(), 0.0);
}

#[test]
fn only_the_chosen_machines_options_show_and_every_view_of_each_draws() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "trail");
    session.click("Trailhead");
    session.wait_for("Piano roll");
    session.click("Machine");
    for &device in Device::ALL {
        session.click(&format!("Device: {}", device.info().short_name));
        for tab in ["Play", "Parts", "Edit", "Layers", "Design", "Clip", "Pads", "Machine"] {
            session.click(tab);
        }
        let shown = ["PAL Clock", "Fast Upload"]
            .map(|option| session.window.query_by_label(option).is_some());
        assert_eq!(
            (session.device(), shown),
            (device, [device == Device::Amiga, device.sends_midi() && device != Device::Casio])
        );
    }
}

#[test]
fn a_setup_saves_and_loads_and_one_of_version_1_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.paste(&fixture("preset-v1.halfdome"));
    session.wait_until(|session, _| session.device() == Device::Amiga);
    session.wait_for("Playing sci1-amiga");
    session.click("Save…");
    session.click("Save setup…");
    session.click("Save");
    session.wait_for("Saved");
    let read = |path: PathBuf| {
        serde_json::from_slice::<serde_json::Value>(&std::fs::read(path).unwrap()).unwrap()
    };
    let old = read(fixture("preset-v1.halfdome"));
    let new = read(home.path().join("config/presets/My setup.halfdome"));
    for (section, field) in ["parameters", "session"].into_iter().flat_map(|section| {
        old[section].as_object().unwrap().keys().map(move |field| (section, field))
    }) {
        assert!(field == "version" || old[section][field] == new[section][field], "{field}");
    }

    let mut other = Session::open(home.path());
    other.wait_for("My setup");
    other.click("My setup");
    other.wait_until(|session, _| session.device() == Device::Amiga);
}

#[test]
fn only_the_first_game_added_plays_without_a_click() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.paste(&fixture("made/sci0-mac"));
    session.wait_for("Mac bank");
    session.window.run_steps(5);
    assert_eq!(session.device(), Device::Amiga);
}

#[test]
fn the_hosts_quit_key_does_not_close_the_panel() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    let key = Key::Q;
    let modifiers = egui::Modifiers::COMMAND;
    session.window.event(egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    });
    session.window.step();
    let mut commands =
        session.window.output().viewport_output.values().flat_map(|output| &output.commands);
    assert!(!commands.any(|command| *command == egui::ViewportCommand::Close));
}

#[test]
fn a_closed_editor_is_not_watched() {
    let home = tempfile::tempdir().unwrap();
    let Session { window, mut processor, _workers, .. } = Session::open(home.path());
    drop(window);
    processor.play(crate::host_midi::Played::Midi([0x90, 60, 127]));
    let [mut left, mut right] = [[0.0; 512]; 2];
    processor.render([&mut left, &mut right], &mut [], |_, _| {});
    assert!(left.iter().any(|&sample| sample != 0.0));
    assert_eq!(processor.parameters.state.audio.monitor.take_peaks(), [0.0; 2]);
}

#[test]
#[ignore = "needs a system font with Japanese"]
fn a_japanese_name_is_drawn_in_a_system_font() {
    let home = tempfile::tempdir().unwrap();
    let game = home.path().join("王様の冒険");
    std::fs::create_dir(&game).unwrap();
    std::fs::copy(fixture("made/sci1-amiga/9.pat"), game.join("9.pat")).unwrap();
    let mut session = Session::open(home.path());
    let has_glyphs = |session: &Session| {
        session
            .window
            .ctx
            .fonts_mut(|fonts| fonts.has_glyphs(&crate::editor::theme::body(), "王様の冒険"))
    };
    // As in a real window, the first frame with such a name has boxes for its letters.
    session.window.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    session.step();
    assert!(!has_glyphs(&session));
    session.paste(&game);
    session.wait_until(|session, _| has_glyphs(session));
}
