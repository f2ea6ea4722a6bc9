//! The main journeys, through the panel, the workers and the audio thread's own code.
#![allow(unsafe_code)]

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Key, Pos2, Ui, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use halfdome_core::Device;
use nice_plug::prelude::{GuiContextInner, ParamPtr, ParamSetter, PluginApi, PluginState};
use parking_lot::Mutex;
use serde_json::json;

use super::panel::Panel;
use crate::factory_presets::FACTORY_PRESETS;
use crate::processor::Processor;
use crate::state::Command;
use crate::state::{InstanceState, View};
use crate::transport::HostTime;
use crate::worker::Workers;

/// Writes down gestures: `(` for a start, `=` for a value and `)` for an end.
#[derive(Default)]
struct Host(Mutex<String>);

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {
        self.0.lock().push('(');
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, normalized: f32) {
        self.0.lock().push('=');
        // SAFETY: the caller vouches for the pointer.
        unsafe { parameter._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {
        self.0.lock().push(')');
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor must not use it")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("it would deserialise on the audio thread")
    }

    fn request_restart(&self) {}
}

struct Session {
    window: Harness<'static, Option<Panel>>,
    processor: Processor,
    host: Arc<Host>,
    /// Set by any step that makes a sound.
    has_sounded: bool,
    _workers: Workers,
}

fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(path)
}

impl Session {
    /// `home` stands in for the user's folders.
    fn open(home: &Path) -> Self {
        let (mut processor, workers) = Processor::new(false);
        let host = Arc::new(Host::default());
        processor.parameters.state.library.lock().folder = home.join("config");
        assert!(processor.activate(48_000));
        let parameters = processor.parameters.clone();
        let context = host.clone();
        let exports = home.join("exports");
        let frame = move |ui: &mut Ui, panel: &mut Option<Panel>| {
            let panel = panel.get_or_insert_with(|| Panel::new(parameters.clone(), ui.ctx()));
            panel.choices.export_folder.clone_from(&exports);
            panel.show(ui, ui.ctx().content_rect(), &ParamSetter::new(&*context));
        };
        let window = Harness::builder()
            .with_size([View::SMALLEST.width, View::SMALLEST.height])
            .with_step_dt(0.02)
            .build_ui_state(frame, None);
        Self { window, processor, host, has_sounded: false, _workers: workers }
    }

    /// One frame of the panel, and a tenth of a second of sound.
    fn step(&mut self) -> Vec<f32> {
        self.window.step();
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 4800]);
        self.processor.begin_block(HostTime::default());
        self.processor.render([&mut left, &mut right], &mut [], |_, _| {});
        self.has_sounded |= left.iter().chain(&right).any(|sample| sample.abs() > 0.01);
        left.iter().zip(right).map(|(left, right)| left + right).collect()
    }

    #[track_caller]
    fn wait_until(&mut self, done: impl Fn(&Self, &[f32]) -> bool) {
        let start = Instant::now();
        loop {
            let sound = self.step();
            if done(self, &sound) {
                return;
            }
            assert!(
                start.elapsed() < Duration::from_secs(60),
                "it never happened; the notice is {:?}",
                self.state().notices.newest().map(|notice| notice.0.text)
            );
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        self.wait_until(|session, _| {
            session.window.query_all_by_label_contains(text).next().is_some()
        });
    }

    fn wait_for_sound(&mut self) {
        self.wait_until(|_, sound| sound.iter().any(|sample| sample.abs() > 0.02));
    }

    fn wait_for_silence(&mut self) {
        self.wait_until(|_, sound| sound.iter().all(|&sample| sample == 0.0));
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        // Long enough after the last click not to make a double one.
        self.window.run_steps(20);
        self.window.get_by_label(label).click();
        self.step();
    }

    fn press(&mut self, position: Pos2, pressed: bool) {
        self.window.event(egui::Event::PointerMoved(position));
        self.window.event(egui::Event::PointerButton {
            pos: position,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        });
        self.step();
    }

    fn type_into(&mut self, field: &str, text: &str) {
        self.click(field);
        self.window.get_by_label(field).type_text(text);
        self.step();
    }

    fn paste(&mut self, path: &Path) {
        self.type_into("Paste a game's path, then Enter", &format!("\"{}\"", path.display()));
        self.window.key_press(Key::Enter);
        self.step();
    }

    fn state(&self) -> &InstanceState {
        &self.processor.parameters.state
    }

    fn device(&self) -> Device {
        self.processor.parameters.device.value().0
    }

    fn with_game(home: &Path) -> Self {
        let mut session = Self::open(home);
        session.wait_for("Add the folder of a Sierra game");
        session.paste(&fixture("made/sci1-amiga"));
        session.wait_for_sound();
        session.wait_for("Playing sci1-amiga");
        session.wait_for_silence();
        session
    }
}

#[test]
fn open_a_game_choose_its_bank_and_play_a_key() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.click("Device: AdLib");
    session.wait_for("Playing Built-in bank");
    session.host.0.lock().clear();
    session.click("Amiga bank");
    session.wait_for_sound();
    session.wait_for("Playing sci1-amiga");
    assert_eq!((session.device(), &session.host.0.lock()[..]), (Device::Amiga, "(=)"));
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
        ("old.halfdome", b"{", "not a whole Halfdome preset"),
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
        (json!({"version": 3}), "a newer Halfdome"),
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
    session.type_into("Search", "SAMPLES built");
    session.wait_until(|session, _| session.window.query_by_label("FM orchestra").is_none());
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
    for &device in Device::ALL {
        session.click(&format!("Device: {}", device.info().short_name));
        for tab in ["Parts", "Expression", "Instrument", "Clip", "Pads", "Find"] {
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
fn a_preset_saves_and_loads_and_one_of_version_1_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.paste(&fixture("preset-v1.halfdome"));
    session.wait_until(|session, _| session.device() == Device::Amiga);
    session.wait_for("Playing sci1-amiga");
    session.click("Save preset…");
    session.click("Save");
    session.wait_for("Saved");
    let read = |path: PathBuf| {
        serde_json::from_slice::<serde_json::Value>(&std::fs::read(path).unwrap()).unwrap()
    };
    let old = read(fixture("preset-v1.halfdome"));
    let new = read(home.path().join("config/presets/My preset.halfdome"));
    for (section, field) in ["parameters", "session"].into_iter().flat_map(|section| {
        old[section].as_object().unwrap().keys().map(move |field| (section, field))
    }) {
        assert!(field == "version" || old[section][field] == new[section][field], "{field}");
    }

    let mut other = Session::open(home.path());
    other.wait_for("My preset");
    other.click("My preset");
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
        session.window.ctx.fonts_mut(|fonts| fonts.has_glyphs(&super::theme::body(), "王様の冒険"))
    };
    // As in a real window, the first frame with such a name has boxes for its letters.
    session.window.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    session.step();
    assert!(!has_glyphs(&session));
    session.paste(&game);
    session.wait_until(|session, _| has_glyphs(session));
}

#[test]
fn every_factory_preset_sets_what_it_names_and_is_heard() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    for preset in &FACTORY_PRESETS {
        // A short drum may be over within the click.
        session.has_sounded = false;
        session.click("Next preset");
        session.wait_until(|session, _| session.has_sounded);
        let values = session.processor.parameters.with_factory_preset(preset).parameters;
        for (id, _) in preset.values.split(", ").filter_map(|pair| pair.split_once('=')) {
            assert!(values.contains_key(id), "{}: {id}", preset.name);
        }
        assert_eq!(session.device(), preset.device);
        session.click("Panic");
        session.wait_for_silence();
    }
    session.click("Previous preset");
    assert_eq!(session.device(), Device::Iigs);
}

#[test]
fn an_instrument_is_found_heard_and_kept_as_a_favourite() {
    const ROW: &str = "79  Ocarina, Built-in, AdLib";
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.click("Find");
    session.type_into("Find an instrument", "pipe ocar");
    session.click(ROW);
    session.wait_for_sound();
    assert_eq!(session.processor.parameters.program(0), 79);
    session.click(&format!("Favourite: {ROW}"));
    session.wait_until(|session, _| !session.state().library.lock().favourites.is_empty());

    let mut other = Session::open(home.path());
    other.click("Find");
    other.click("Favourites");
    other.wait_for(ROW);
    assert_eq!(other.window.query_all_by_label_contains("Favourite: ").count(), 1);
}

#[test]
fn the_tempo_is_corrected_and_a_region_is_dragged_out_on_its_beats() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "trail");
    session.click("Trailhead");
    session.wait_for("Original tempo");
    let estimate = session.state().fit.beat().unwrap();
    session.click("Halve the tempo");
    let beat = session.state().fit.beat().unwrap();
    assert_eq!(2.0 * beat.beats_per_minute, estimate.beats_per_minute);

    let middle = session.window.get_by_label("Piano roll").rect().center();
    session.press(middle, true);
    session.window.hover_at(middle + vec2(50.0, 0.0));
    session.step();
    session.press(middle + vec2(120.0, 0.0), false);
    let region = session.state().fit.region().unwrap();
    let beats = (region.end - region.start) / beat.seconds();
    assert!(beats > 0.5 && (beats - beats.round()).abs() < 1e-3, "{beats}");
    session.click("Clear the region");
    assert_eq!(session.state().fit.region(), None);
}

#[test]
fn a_games_sounds_are_laid_on_pads() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.click("All, on pads");
    session.wait_for("Remove C2");
    session.state().audio.command(Command::Midi([0x90, 36, 100]));
    session.wait_for_sound();
    session.click("Remove all");
    session.wait_for("Keys can launch");
}

impl Session {
    fn drag(&mut self, label: &str, by: egui::Vec2) {
        let from = self.window.get_by_label(label).rect().center();
        self.press(from, true);
        for step in 1..=4 {
            self.window.event(egui::Event::PointerMoved(from + by * step as f32 / 4.0));
            self.step();
        }
        self.press(from + by, false);
    }

    /// A field of program 0 of the AdLib's bank.
    fn fm_field(&self, group: &str, name: &str) -> i32 {
        let bank = self.state().session.current().rack.bank(Device::AdLib).unwrap();
        let sheet = bank.sheet(halfdome_core::Subject { program: Some(0), key: 60 }).unwrap();
        sheet.field(sheet.find(group, name).unwrap()).unwrap().value
    }

    fn editing(home: &Path) -> Self {
        let mut session = Self::open(home);
        session.click("Instrument");
        session.click("Edit");
        session
    }
}

#[test]
fn an_edit_is_heard_on_a_held_note_and_can_be_undone_compared_and_copied() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::editing(home.path());
    let level = session.fm_field("Carrier", "Attenuation");
    session.processor.play(crate::host_midi::Played::Midi([0x90, 60, 127]));
    session.wait_for_sound();
    session.drag("Carrier: Attenuation", vec2(200.0, 0.0));
    session.wait_until(|session, _| session.fm_field("Carrier", "Attenuation") == 63);
    session.step();
    assert!(session.step().iter().all(|sample| sample.abs() < 0.003));

    session.click("Compare");
    session.wait_until(|session, _| session.state().session.current().is_comparing);
    session.click("Hear");
    session.wait_for_sound();
    session.click("Undo");
    session.wait_until(|session, _| session.fm_field("Carrier", "Attenuation") == level);
    assert!(!session.state().session.current().history.can_undo(), "the drag was one step");
    session.click("Redo");
    session.wait_for("Playing Built-in, edited");
    session.drag("Carrier: Attack handle", vec2(200.0, 0.0));
    session.wait_until(|session, _| session.fm_field("Carrier", "Attack") == 0);

    session.click("Copy");
    session.wait_for("Copied");
    let mut other = Session::editing(home.path());
    other.click("Paste");
    other.wait_until(|other, _| other.fm_field("Carrier", "Attenuation") == 63);
    other.click("Revert");
    other.wait_until(|other, _| other.fm_field("Carrier", "Attenuation") == level);
    other.state().restore(session.state().save());
    assert_eq!(other.fm_field("Carrier", "Attack"), 0);
    other.click("Revert all");
    other.wait_for("Playing Built-in bank");

    // A load that pushes the edits out does not lose them.
    session.click("Next preset");
    session.wait_for("brings it back");
    session.click("Undo");
    session.wait_until(|session, _| session.fm_field("Carrier", "Attenuation") == 63);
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
            cycle_start_beats: Some(8.0),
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
    other.click("Device: MT-32");
    other.wait_for("You hear the module itself");
    other.click("Preview");
    other.wait_for("You hear a General MIDI preview");
}

#[test]
fn a_preset_of_version_2_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.paste(&fixture("preset-v2.halfdome"));
    session.wait_until(|session, _| session.processor.parameters.settings().expression.glide);
    session.wait_for("Playing Built-in, edited");
    let old = crate::preset::Preset::read(&fixture("preset-v2.halfdome")).unwrap();
    let new = session.processor.parameters.to_preset();
    assert!(old.parameters.iter().all(|(id, value)| new.parameters[id] == *value));
    for (field, value) in old.session.as_object().unwrap() {
        assert!(field == "version" || field == "view" || new.session[field] == *value, "{field}");
    }
}
