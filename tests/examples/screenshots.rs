//! Photographs the editor in a real host. `scripts/screenshot` runs this under Xvfb.
//!
//! With one argument, a file, it makes the README's picture. With `--all FOLDER ZOOM [GAME]` it
//! makes one of every view of every device at the smallest size.

#[cfg(target_os = "linux")]
fn main() {
    use std::path::Path;

    use halfdome_core::{Device, Game};
    use halfdome_tests::desktop::Editor;
    use halfdome_tests::host::Plugin;
    use serde_json::json;

    /// Where the tabs are in the smallest window, in points.
    const TABS: [(&str, f32); 9] = [
        ("play", 305.0),
        ("layers", 365.0),
        ("edit", 425.0),
        ("design", 485.0),
        ("parts", 550.0),
        ("machine", 620.0),
        ("clip", 685.0),
        ("pads", 735.0),
        ("game", 795.0),
    ];
    const TABS_Y: f32 = 76.0;
    /// These two are in a new instance's window.
    const DEMO_SONG: [u32; 2] = [80, 431];
    const PLAY_TAB: [u32; 2] = [342, 76];

    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let demo = Game::demo();
    let mut plugin = Plugin::playing("AdLib", 48_000);
    plugin.change_session(json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()}));
    match &arguments[..] {
        [file] => {
            let mut editor = Editor::open(&mut plugin);
            editor.click(DEMO_SONG[0], DEMO_SONG[1]);
            editor.run(1.0);
            editor.click(PLAY_TAB[0], PLAY_TAB[1]);
            editor.point_at(2, 2);
            editor.plugin.transport = Some(6 * 48_000);
            editor.run(1.0);
            editor.photograph(Path::new(file));
        }
        [_all, folder, zoom, game @ ..] => {
            let zoom: f32 = zoom.parse().unwrap();
            for game in game.iter() {
                plugin.open(game, None);
            }
            plugin.change_session(json!({"view": {"width": 980, "height": 660, "zoom": zoom}}));
            let mut editor = Editor::open(&mut plugin);
            for (tab, x) in TABS {
                editor.click((x * zoom) as u32, (TABS_Y * zoom) as u32);
                editor.point_at(2, 2);
                for device in Device::ALL {
                    editor.plugin.set_device(device.label());
                    editor.plugin.transport = Some(6 * 48_000);
                    editor.run(0.7);
                    editor.photograph(&Path::new(folder).join(format!("{tab}-{device}.png")));
                }
            }
        }
        _ => panic!("usage: screenshots FILE | --all FOLDER ZOOM [GAME]"),
    }
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("The screenshots are made under X11.");
}
