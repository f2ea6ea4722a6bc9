//! A red egui window with nothing of Halfdome in it, to tell a system's faults from ours.
//!
//! With the argument `child` it opens inside another window, as an editor does in a host.

use egui_baseview::baseview::dpi::LogicalSize;
use egui_baseview::{App, EguiWindow, EguiWindowSettings, Frame};

struct Red;

impl App for Red {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        ui.painter().rect_filled(ui.clip_rect(), 0.0, egui::Color32::RED);
    }
}

/// Stays blue wherever its child does not cover it.
#[derive(Default)]
struct Parent {
    has_child: bool,
}

impl App for Parent {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        ui.painter().rect_filled(ui.clip_rect(), 0.0, egui::Color32::BLUE);
        if !std::mem::replace(&mut self.has_child, true) {
            let settings = sized(200.0).with_parent(frame.baseview_window());
            let child = EguiWindow::create(settings, Red).expect("a child window");
            child.show().expect("it can be shown");
            std::mem::forget(child);
        }
    }
}

fn sized(points: f64) -> EguiWindowSettings {
    EguiWindowSettings::new().with_size(LogicalSize::new(points, points))
}

fn main() -> Result<(), egui_baseview::baseview::Error> {
    let window = match std::env::args().nth(1).as_deref() {
        Some("child") => EguiWindow::create(sized(300.0), Parent::default())?,
        _ => EguiWindow::create(sized(300.0), Red)?,
    };
    window.run_until_closed()
}
