//! The editor in a real window.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use halfdome_tests::desktop::Editor;
use halfdome_tests::host::Plugin;
use halfdome_tests::{audio::Audio, command::Scratch, smf};
use serde_json::json;

use crate::build;

#[test]
#[ignore = "needs a display and xdotool"]
fn a_key_clicked_in_the_editor_is_heard_before_and_after_reopening() {
    let mut plugin = Plugin::playing("AdLib", 48_000);
    for zoom in [1.0, 1.25] {
        plugin.change_session(json!({"view": {"width": 1040, "height": 680, "zoom": zoom}}));
        let mut editor = Editor::open(&mut plugin);
        assert_eq!(
            [editor.size.width, editor.size.height],
            [1040.0, 680.0].map(|points: f32| (points * zoom) as u32)
        );
        // A4 is the 34th of 64 white keys, which start 8 points in and are 16 wide.
        editor.point_at((544.0 * zoom) as u32, (620.0 * zoom) as u32);
        assert_eq!(editor.run(0.1).peak(), 0.0);
        editor.xdotool(&["mousedown", "1"]);
        editor.run(2.0).assert_pitch(440.0, 10.0);
        editor.xdotool(&["mouseup", "1"]);
        assert_eq!(editor.run(3.0).between(2.9, 3.0).peak(), 0.0);
        drop(editor);
        assert_eq!(
            plugin.session()["view"],
            json!({"width": 1040.0, "height": 680.0, "zoom": zoom})
        );
    }
}

#[test]
#[ignore = "needs a display and xdotool"]
fn it_follows_the_hosts_scale_and_size() {
    for scale in [1.5, 2.0] {
        let pixels = |points: f64| (points * scale) as u32;
        let mut plugin = Plugin::playing("AdLib", 48_000);
        plugin.change_session(json!({"view": {"width": 1000, "height": 660, "zoom": 1}}));
        let mut editor = Editor::open_at_scale(&mut plugin, Some(scale));
        assert_eq!([editor.size.width, editor.size.height], [1000.0, 660.0].map(pixels));

        editor.resize(pixels(1040.0), pixels(680.0));
        editor.point_at(pixels(544.0), pixels(620.0));
        editor.xdotool(&["mousedown", "1"]);
        editor.run(2.0).assert_pitch(440.0, 10.0);
        editor.xdotool(&["mouseup", "1"]);
        drop(editor);
        assert_eq!(
            plugin.session()["view"],
            json!({"width": 1040.0, "height": 680.0, "zoom": 1.0})
        );
    }
}

/// Another program's window, beside the editor's.
struct DropTarget {
    program: Child,
    lines: Receiver<String>,
}

impl DropTarget {
    fn open() -> Self {
        let mut program = Command::new("/usr/bin/python3")
            .args([concat!(env!("CARGO_MANIFEST_DIR"), "/hosts/drop_target.py"), "1200", "100"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(program.stdout.take().unwrap());
        let (sender, lines) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        let target = Self { program, lines };
        assert_eq!(target.next_line(), "ready");
        target
    }

    fn next_line(&self) -> String {
        self.lines.recv_timeout(Duration::from_secs(60)).unwrap()
    }
}

impl Drop for DropTarget {
    fn drop(&mut self) {
        self.program.kill().ok();
        self.program.wait().ok();
    }
}

#[test]
#[ignore = "needs a display, xdotool, and GTK for Python"]
fn a_clip_is_dragged_into_another_programs_window() {
    const CLIP_TAB: [u32; 2] = [545, 194];
    const MIDI_BUTTON: [u32; 2] = [400, 407];
    const WAV_BUTTON: [u32; 2] = [452, 407];

    let scratch = Scratch::default();
    scratch.write_all("my game", &build::small_game());
    let target = DropTarget::open();
    let mut plugin = Plugin::playing("AdLib", 48_000);
    plugin.open(scratch.path("my game"), Some("1"));
    plugin.change_session(json!({"view": {"width": 980, "height": 660, "zoom": 1}}));
    let mut editor = Editor::open(&mut plugin);
    editor.click(CLIP_TAB[0], CLIP_TAB[1]);
    let mut drag = |[x, y]: [u32; 2]| {
        editor.point_at(x, y);
        editor.xdotool(&["mousedown", "1"]);
        for (x, y) in [(x, y), (x + 20, y), (x + 60, y), (1100, 200), (1290, 200), (1300, 200)] {
            editor.point_at(x, y);
        }
        editor.xdotool(&["mouseup", "1"]);
        editor.run(1.0);
        let path = target.next_line();
        let bytes = std::fs::read(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        bytes
    };
    let midi = drag(MIDI_BUTTON);
    assert_eq!(smf::note_ons(&smf::read(&midi)).count(), 2);
    assert_eq!(midi.windows(4).filter(|tag| tag == b"MTrk").count(), 1);
    Audio::read(scratch.write("dropped.wav", drag(WAV_BUTTON)))
        .between(0.0, 0.5)
        .assert_pitch(437.7, 3.0);
    assert_eq!(editor.plugin.text("Clip Follows Host"), "Off");
}
