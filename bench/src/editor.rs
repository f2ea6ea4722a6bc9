//! What the editor costs while nothing sounds. It needs an X11 display.

use std::time::Duration;

use egui_baseview::{App, EguiWindow, EguiWindowSettings, Frame};
use halfdome_tests::desktop::Editor;
use halfdome_tests::host::Plugin;

use crate::timing::process_seconds;

const SECONDS: f64 = 10.0;

struct Empty;

impl App for Empty {
    fn ui(&mut self, _: &mut egui::Ui, _: &mut Frame) {}
}

/// The share of a core that the whole process takes while the plugin is run in real time.
fn percent_of_core(plugin: &mut Plugin) -> f64 {
    const STEP_SECONDS: f64 = 0.01;
    let mut run = |seconds: f64| {
        for _ in 0..(seconds / STEP_SECONDS) as usize {
            plugin.render(STEP_SECONDS, &[]);
            std::thread::sleep(Duration::from_secs_f64(STEP_SECONDS));
        }
    };
    run(2.0);
    100.0 * process_seconds(|| run(SECONDS)) / SECONDS
}

pub fn silent() {
    if std::env::var_os("DISPLAY").is_none() {
        return println!("  skipped: there is no display; try xvfb-run");
    }
    let mut plugin = Plugin::playing("AdLib", 48_000);
    println!("  never opened    {:.2} % of a core", percent_of_core(&mut plugin));

    let editor = Editor::open(&mut plugin);
    println!("  open and silent {:.2} %", percent_of_core(editor.plugin));
    drop(editor);
    println!("  closed again    {:.2} %", percent_of_core(&mut plugin));

    let window = EguiWindow::create(EguiWindowSettings::new(), Empty).unwrap();
    window.show().unwrap();
    println!("  closed, beside an empty egui window {:.2} %", percent_of_core(&mut plugin));
}
