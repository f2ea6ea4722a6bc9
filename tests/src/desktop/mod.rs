//! The plugin's editor in a real window, under X11 or Windows. It needs a display, such as Xvfb's.
#![allow(unsafe_code)]

#[cfg(windows)]
#[path = "win32.rs"]
mod system;
#[cfg(target_os = "linux")]
#[path = "x11.rs"]
mod system;

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiConfiguration, GuiSize, PluginGui};
pub use system::{DropTarget, set_button};
use system::{HostWindow, move_pointer};

use crate::audio::Audio;
use crate::host::Plugin;

/// Where a [`DropTarget`] has its corner, clear of the smallest editor. It is 200 pixels square.
const TARGET_CORNER: [u32; 2] = [1200, 100];

/// What a [`DropTarget`] does with a file that it has invited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Take,
    Refuse,
    /// Only X11 lets a program say nothing.
    Ignore,
}

/// How a host opens the editor.
#[derive(Default)]
pub struct Opening {
    /// What it says of the display.
    pub scale: Option<f64>,
    /// How long it takes over each step.
    pub delay: Duration,
    /// It makes the desktop the editor's parent. Debian's Wine draws no OpenGL in any other child.
    pub is_on_desktop: bool,
}

/// An open editor, in the corner of the screen. Dropping it closes the window.
pub struct Editor<'a> {
    pub plugin: &'a mut Plugin,
    pub size: GuiSize,
    gui: PluginGui,
    window: HostWindow,
}

impl<'a> Editor<'a> {
    pub fn open(plugin: &'a mut Plugin) -> Self {
        Self::open_as(plugin, Opening::default())
    }

    pub fn open_as(plugin: &'a mut Plugin, opening: Opening) -> Self {
        let handle = plugin.instance.plugin_handle();
        let gui = handle.get_extension::<PluginGui>().unwrap();
        gui.create(&handle, GuiConfiguration { api_type: system::API, is_floating: false })
            .unwrap();
        if let Some(scale) = opening.scale {
            gui.set_scale(&handle, scale).unwrap();
        }
        let size = gui.get_size(&handle).unwrap();
        let window =
            if opening.is_on_desktop { HostWindow::desktop() } else { HostWindow::open(size) };
        std::thread::sleep(opening.delay);
        // SAFETY: the window lives until the editor has been destroyed.
        unsafe { gui.set_parent(&handle, window.handle()) }.unwrap();
        std::thread::sleep(opening.delay);
        gui.show(&handle).unwrap();
        let mut editor = Self { plugin, size, gui, window };
        editor.run(1.5);
        editor
    }

    /// Runs the plugin in real time, as a host would, and returns what it played.
    pub fn run(&mut self, seconds: f64) -> Audio {
        let start = Instant::now();
        let mut audio = Audio { rate_hz: self.plugin.rate_hz, frames: Vec::new() };
        while audio.seconds() < seconds {
            audio.frames.extend(self.plugin.render(0.01, &[]).frames);
            self.plugin.instance.call_on_main_thread_callback();
            self.window.dispatch_messages();
            let wanted =
                self.plugin.instance.access_shared_handler(|requests| requests.0.swap(0, Relaxed));
            if wanted != 0 {
                self.size = GuiSize::unpack_from_u64(wanted);
                self.window.resize(self.size);
            }
            std::thread::sleep(
                Duration::from_secs_f64(audio.seconds()).saturating_sub(start.elapsed()),
            );
        }
        audio
    }

    /// As a host does when its window's corner is dragged.
    pub fn resize(&mut self, width: u32, height: u32) {
        let handle = self.plugin.instance.plugin_handle();
        assert!(self.gui.can_resize(&handle));
        self.size = GuiSize { width, height };
        self.window.resize(self.size);
        self.gui.set_size(&handle, self.size).unwrap();
        self.run(0.7);
    }

    pub fn point_at(&mut self, x: u32, y: u32) {
        move_pointer(x, y);
        self.run(0.15);
    }

    pub fn click(&mut self, x: u32, y: u32) {
        self.point_at(x, y);
        set_button(true);
        set_button(false);
        self.run(0.45);
    }

    /// Drags from a point to where a [`DropTarget`] would be.
    pub fn drag_out(&mut self, from: [u32; 2]) {
        self.drag(from, TARGET_CORNER.map(|pixels| pixels + 100));
    }

    /// Windows holds this thread for the whole drag, so another works the mouse.
    pub fn drag(&mut self, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        let leaving = [0, 20, 60].map(|across| [x + across, y]);
        let arriving = [20, 10, 0].map(|short| [to_x - short, to_y]);
        self.point_at(x, y);
        let hand = std::thread::spawn(move || {
            set_button(true);
            for [x, y] in leaving.into_iter().chain(arriving) {
                move_pointer(x, y);
                std::thread::sleep(Duration::from_millis(400));
            }
            set_button(false);
        });
        while !hand.is_finished() {
            self.run(0.05);
        }
        self.run(1.0);
    }

    /// Red, green and blue, row by row.
    fn pixels(&mut self) -> Vec<[u8; 3]> {
        let bytes = self.window.blue_green_red_and_spare(self.size);
        bytes.chunks_exact(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect()
    }

    /// A blank window has one.
    pub fn colours_shown(&mut self) -> usize {
        self.pixels().into_iter().collect::<HashSet<_>>().len()
    }

    /// Writes a PNG file.
    pub fn photograph(&mut self, path: &Path) {
        let file = std::fs::File::create(path).unwrap();
        let mut encoder = png::Encoder::new(file, self.size.width, self.size.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(self.pixels().as_flattened()).unwrap();
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        self.gui.destroy(&self.plugin.instance.plugin_handle());
    }
}
