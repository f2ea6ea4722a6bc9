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
    const TABS: [(&str, f32); 7] = [
        ("parts", 295.0),
        ("expression", 375.0),
        ("instrument", 470.0),
        ("clip", 545.0),
        ("pads", 595.0),
        ("find", 645.0),
        ("game", 700.0),
    ];

    const EDIT_BUTTON: [f32; 2] = [600.0, 224.0];

    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let demo = Game::demo();
    let mut plugin = Plugin::playing("AdLib", 48_000);
    plugin.change_session(json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()}));
    match &arguments[..] {
        [file] => {
            let mut editor = Editor::open(&mut plugin);
            // Chosen in the library, the piece has its tempo estimated.
            editor.click(70, 540);
            editor.run(1.0);
            editor.click(580, 194);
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
            let mut views: Vec<_> = TABS.iter().map(|&(tab, x)| (tab, vec![[x, 194.0]])).collect();
            views.push(("edit", vec![[TABS[2].1, 194.0], EDIT_BUTTON]));
            for (tab, clicks) in views {
                for [x, y] in clicks {
                    editor.click((x * zoom) as u32, (y * zoom) as u32);
                }
                editor.point_at(2, 2);
                for device in Device::ALL {
                    editor.plugin.set("Device", device.label());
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
