//! A host's window, the mouse and another program's window, under X11.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiSize, Window};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT};

use super::{Answer, TARGET_CORNER};

pub const API: GuiApiType = GuiApiType::X11;

fn xdotool(arguments: &[&str]) {
    let status = Command::new("xdotool").args(arguments).status().expect("xdotool is installed");
    assert!(status.success());
}

pub fn move_pointer(x: u32, y: u32) {
    xdotool(&["mousemove", &x.to_string(), &y.to_string()]);
}

pub fn set_button(is_down: bool) {
    xdotool(&[if is_down { "mousedown" } else { "mouseup" }, "1"]);
}

pub struct HostWindow {
    display: RustConnection,
    root: u32,
    id: u32,
}

impl HostWindow {
    pub fn open(size: GuiSize) -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let id = display.generate_id().unwrap();
        let root = display.setup().roots[screen].root;
        let (x, y, border) = (0, 0, 0);
        display
            .create_window(
                COPY_DEPTH_FROM_PARENT,
                id,
                root,
                x,
                y,
                size.width as u16,
                size.height as u16,
                border,
                WindowClass::INPUT_OUTPUT,
                COPY_FROM_PARENT,
                &CreateWindowAux::new(),
            )
            .unwrap();
        display.map_window(id).unwrap().check().unwrap();
        Self { display, root, id }
    }

    pub fn desktop() -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let root = display.setup().roots[screen].root;
        Self { display, root, id: root }
    }

    pub fn handle(&self) -> Window<'static, 'static> {
        Window::from_x11_handle(self.id.into())
    }

    pub fn resize(&self, size: GuiSize) {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        self.display.configure_window(self.id, &size).unwrap().check().unwrap();
    }

    /// The editor has a thread of its own for them.
    pub fn dispatch_messages(&self) {}

    pub fn blue_green_red_and_spare(&self, size: GuiSize) -> Vec<u8> {
        let (width, height, all_planes) = (size.width as u16, size.height as u16, u32::MAX);
        let asked = self.display.get_image(
            ImageFormat::Z_PIXMAP,
            self.root,
            0,
            0,
            width,
            height,
            all_planes,
        );
        asked.unwrap().reply().unwrap().data
    }
}

/// A GTK window that invites drops.
pub struct DropTarget {
    program: Child,
    lines: Receiver<String>,
}

impl DropTarget {
    pub fn open(answer: Answer) -> Self {
        let mut program = Command::new("/usr/bin/python3")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/hosts/drop_target.py"))
            .args(TARGET_CORNER.map(|pixels| pixels.to_string()))
            .arg(format!("{answer:?}"))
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

    /// Whatever its answer was.
    pub fn dropped_file(&self) -> PathBuf {
        self.next_line().into()
    }
}

impl Drop for DropTarget {
    fn drop(&mut self) {
        self.program.kill().ok();
        self.program.wait().ok();
    }
}
