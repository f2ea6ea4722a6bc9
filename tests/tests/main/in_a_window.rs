//! The editor in a real window. Under X11 these need xdotool, and GTK for Python.

use std::time::Duration;

use halfdome_tests::desktop::{Answer, DropTarget, Editor, Opening, set_button};
use halfdome_tests::host::Plugin;
use halfdome_tests::{audio::Audio, command::Scratch, smf};
use serde_json::json;

use crate::build;

#[test]
#[ignore = "needs a display"]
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
        set_button(true);
        editor.run(2.0).assert_pitch(440.0, 10.0);
        set_button(false);
        assert_eq!(editor.run(3.0).between(2.9, 3.0).peak(), 0.0);
        drop(editor);
        assert_eq!(
            plugin.session()["view"],
            json!({"width": 1040.0, "height": 680.0, "zoom": zoom})
        );
    }
}

#[test]
#[ignore = "needs a display"]
#[cfg(target_os = "linux")]
fn it_follows_the_hosts_scale_and_size() {
    for scale in [1.5, 2.0] {
        let pixels = |points: f64| (points * scale) as u32;
        let mut plugin = Plugin::playing("AdLib", 48_000);
        plugin.change_session(json!({"view": {"width": 1000, "height": 660, "zoom": 1}}));
        let mut editor =
            Editor::open_as(&mut plugin, Opening { scale: Some(scale), ..Opening::default() });
        assert_eq!([editor.size.width, editor.size.height], [1000.0, 660.0].map(pixels));

        editor.resize(pixels(1040.0), pixels(680.0));
        editor.point_at(pixels(544.0), pixels(620.0));
        set_button(true);
        editor.run(2.0).assert_pitch(440.0, 10.0);
        set_button(false);
        drop(editor);
        assert_eq!(
            plugin.session()["view"],
            json!({"width": 1040.0, "height": 680.0, "zoom": 1.0})
        );
    }
}

#[test]
#[ignore = "needs a display"]
fn the_window_draws_however_slowly_the_host_opens_it() {
    for delay in [0, 300].map(Duration::from_millis) {
        let mut plugin = Plugin::playing("AdLib", 48_000);
        let opening = Opening { delay, is_on_desktop: cfg!(windows), scale: None };
        let mut editor = Editor::open_as(&mut plugin, opening);
        editor.run(1.0);
        if let Some(path) = std::env::var_os("HALFDOME_PHOTOGRAPH") {
            editor.photograph(path.as_ref());
        }
        assert!(editor.colours_shown() > 100, "after {delay:?}");
    }
}

const MIDI_BUTTON: [u32; 2] = [402, 440];
const WAV_BUTTON: [u32; 2] = [454, 440];

fn open_with_a_clip(plugin: &mut Plugin) -> Editor<'_> {
    const CLIP_TAB: [u32; 2] = [681, 77];

    let scratch = Scratch::default();
    scratch.write_all("my game", &build::small_game());
    plugin.open(scratch.path("my game"), Some("1"));
    plugin.change_session(json!({"view": {"width": 980, "height": 660, "zoom": 1}}));
    let mut editor = Editor::open(plugin);
    editor.click(CLIP_TAB[0], CLIP_TAB[1]);
    editor
}

#[test]
#[ignore = "needs a display"]
fn a_clip_is_dragged_into_another_window() {
    let target = DropTarget::open(Answer::Take);
    let mut plugin = Plugin::playing("AdLib", 48_000);
    let mut editor = open_with_a_clip(&mut plugin);
    let mut drag = |button: [u32; 2]| {
        editor.drag_out(button);
        let path = target.dropped_file();
        let bytes = std::fs::read(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        bytes
    };
    let midi = drag(MIDI_BUTTON);
    assert_eq!(smf::note_ons(&smf::read(&midi)).count(), 2);
    assert_eq!(midi.windows(4).filter(|tag| tag == b"MTrk").count(), 1);
    Audio::read(Scratch::default().write("dropped.wav", drag(WAV_BUTTON)))
        .between(0.0, 0.5)
        .assert_pitch(437.7, 3.0);
    assert_eq!(editor.plugin.text("Clip Follows Host"), "Off");
}

#[test]
#[ignore = "needs a display"]
fn a_drop_that_is_not_taken_leaves_the_clip_following_the_host() {
    let mut plugin = Plugin::playing("AdLib", 48_000);
    let mut editor = open_with_a_clip(&mut plugin);
    editor.drag(MIDI_BUTTON, [150, 28]);
    assert_eq!(editor.plugin.text("Clip Follows Host"), "On", "where nothing invites it");

    let target = DropTarget::open(Answer::Refuse);
    editor.drag_out(MIDI_BUTTON);
    assert!(!target.dropped_file().exists());
    assert_eq!(editor.plugin.text("Clip Follows Host"), "On", "when it is refused");
    drop(target);

    if cfg!(target_os = "linux") {
        let target = DropTarget::open(Answer::Ignore);
        editor.drag_out(MIDI_BUTTON);
        editor.run(16.0);
        // The other program may yet read it, so it is still there.
        std::fs::remove_file(target.dropped_file()).unwrap();
        assert_eq!(editor.plugin.text("Clip Follows Host"), "On", "when there is no answer");
    }
}
