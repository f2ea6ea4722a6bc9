//! The editor in a real window.

use halfdome_tests::desktop::Editor;
use halfdome_tests::host::Plugin;
use serde_json::json;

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
