//! The main journeys, through the panel, the workers and the audio thread's own code.
#![allow(unsafe_code)]

mod basics;
mod design;
mod editing;
mod in_a_song;
mod layers;
mod presets;
mod undo;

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

    fn drag(&mut self, label: &str, by: egui::Vec2) {
        let from = self.window.get_by_label(label).rect().center();
        self.press(from, true);
        for step in 1..=4 {
            self.window.event(egui::Event::PointerMoved(from + by * step as f32 / 4.0));
            self.step();
        }
        self.press(from + by, false);
    }

    fn type_into(&mut self, field: &str, text: &str) {
        self.click(field);
        self.window.get_by_label(field).type_text(text);
        self.step();
    }

    fn keys(&mut self, keys: &[Key]) {
        for &key in keys {
            self.window.key_press(key);
            self.window.run_steps(2);
        }
    }

    fn preset(&self, part: usize) -> Option<halfdome_core::Preset> {
        self.state().session.current().rack.presets[part].clone()
    }

    #[track_caller]
    fn wait_for_preset(&mut self, name: &str) {
        self.wait_until(|session, _| session.preset(0).is_some_and(|own| own.name() == name));
        self.step();
    }

    /// The first that a search finds.
    fn choose_preset(&mut self, name: &str) {
        self.type_into("Search", name);
        self.keys(&[Key::Enter]);
        self.wait_for_preset(name);
    }

    fn paste(&mut self, path: &Path) {
        self.type_into("Paste a game's path, then Enter", &format!("\"{}\"", path.display()));
        self.window.key_press(Key::Enter);
        self.step();
    }

    fn state(&self) -> &InstanceState {
        &self.processor.parameters.state
    }

    /// The names of a part's layers' instruments.
    fn layers(&self, part: usize) -> Vec<String> {
        let session = self.state().session.current();
        let layers = session.rack.presets[part].iter().flat_map(|preset| &preset.layers);
        layers.map(|layer| layer.instrument.name.clone()).collect()
    }

    fn device(&self) -> Device {
        self.processor.parameters.chosen_device()
    }

    fn with_game(home: &Path) -> Self {
        let mut session = Self::open(home);
        session.wait_for("Add a game");
        session.paste(&fixture("made/sci1-amiga"));
        session.wait_for_sound();
        session.wait_for("Playing sci1-amiga");
        session.wait_for_silence();
        session
    }
}
