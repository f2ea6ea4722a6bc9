//! The plugin's editor in an X11 window, worked with `xdotool`. It needs a display, such as Xvfb's.
#![allow(unsafe_code)]

use std::path::Path;
use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, WindowClass};
use x11rb::rust_connection::RustConnection;

use crate::audio::Audio;
use crate::host::Plugin;

/// An open editor. Dropping it closes the window.
pub struct Editor<'a> {
    pub plugin: &'a mut Plugin,
    pub size: GuiSize,
    gui: PluginGui,
    display: RustConnection,
    window: u32,
}

impl<'a> Editor<'a> {
    pub fn open(plugin: &'a mut Plugin) -> Self {
        Self::open_at_scale(plugin, None)
    }

    /// `scale` is what the host says of the display.
    pub fn open_at_scale(plugin: &'a mut Plugin, scale: Option<f64>) -> Self {
        let handle = plugin.instance.plugin_handle();
        let gui = handle.get_extension::<PluginGui>().unwrap();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        if let Some(scale) = scale {
            gui.set_scale(&handle, scale).unwrap();
        }
        let size = gui.get_size(&handle).unwrap();

        let (display, screen) = x11rb::connect(None).unwrap();
        let window = display.generate_id().unwrap();
        let root = display.setup().roots[screen].root;
        display
            .create_window(
                0,
                window,
                root,
                0,
                0,
                size.width as u16,
                size.height as u16,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &CreateWindowAux::new(),
            )
            .unwrap();
        display.map_window(window).unwrap().check().unwrap();
        // SAFETY: the window lives until the editor has been destroyed.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(window.into())) }.unwrap();
        gui.show(&handle).unwrap();
        let mut editor = Self { plugin, size, gui, display, window };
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
            if let size @ 1.. =
                self.plugin.instance.access_shared_handler(|requests| requests.0.swap(0, Relaxed))
            {
                self.size = GuiSize::unpack_from_u64(size);
                self.display
                    .configure_window(
                        self.window,
                        &ConfigureWindowAux::new().width(self.size.width).height(self.size.height),
                    )
                    .unwrap()
                    .check()
                    .unwrap();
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
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.display.configure_window(self.window, &size).unwrap().check().unwrap();
        self.gui.set_size(&handle, self.size).unwrap();
        self.run(0.7);
    }

    pub fn xdotool(&mut self, arguments: &[&str]) {
        assert!(
            Command::new("xdotool")
                .args(arguments)
                .status()
                .expect("xdotool is installed")
                .success()
        );
    }

    pub fn point_at(&mut self, x: u32, y: u32) {
        self.xdotool(&["mousemove", &x.to_string(), &y.to_string()]);
        self.run(0.15);
    }

    pub fn click(&mut self, x: u32, y: u32) {
        self.point_at(x, y);
        self.xdotool(&["click", "1"]);
        self.run(0.45);
    }

    /// Needs ImageMagick.
    pub fn photograph(&mut self, path: &Path) {
        let mut import = Command::new("import")
            .args(["-silent", "-strip", "-window", &self.window.to_string()])
            .arg(path)
            .spawn()
            .expect("ImageMagick is installed");
        while import.try_wait().unwrap().is_none() {
            self.run(0.05);
        }
        assert!(import.wait().unwrap().success());
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        self.gui.destroy(&self.plugin.instance.plugin_handle());
    }
}
