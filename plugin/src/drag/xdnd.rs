//! The source's side of the XDND protocol, version 5, for one file.
//!
//! The editor's window has the pointer grabbed on its own connection, so this one asks where it is.

use std::fmt::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, KeyButMask,
    PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, Window,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

const VERSION: u32 = 5;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndSelection, XdndEnter, XdndPosition, XdndStatus, XdndLeave,
        XdndDrop, XdndFinished, XdndActionCopy, TARGETS,
        uri_list: b"text/uri-list",
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Target {
    window: Window,
    /// Where its messages go: the window itself, or its proxy.
    receiver: Window,
    version: u32,
}

pub struct Source {
    display: RustConnection,
    atoms: Atoms,
    root: Window,
    window: Window,
    /// The framework accepts any drop on the window that the drag came from, and does nothing with it.
    editor: Option<Window>,
    uri_list: String,
    target: Option<Target>,
    /// The pointer's x and y on the screen, 16 bits each.
    position: u32,
    awaits_status: bool,
    is_welcome: bool,
    has_taken: Option<bool>,
    /// Those that came before the file was there.
    requests: Vec<SelectionRequestEvent>,
}

fn uri_list(path: &Path) -> String {
    let mut uri = String::from("file://");
    for &byte in path.as_os_str().as_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-_.~".contains(&byte) {
            uri.push(byte.into());
        } else {
            write!(uri, "%{byte:02X}").ok();
        }
    }
    uri + "\r\n"
}

impl Source {
    pub fn new(path: &Path, editor: Option<Window>) -> Outcome<Self> {
        let (display, screen) = x11rb::connect(None)?;
        let atoms = Atoms::new(&display)?.reply()?;
        let root = display.setup().roots[screen].root;
        let window = display.generate_id()?;
        display.create_window(
            0,
            window,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &CreateWindowAux::new(),
        )?;
        display.set_selection_owner(window, atoms.XdndSelection, CURRENT_TIME)?;
        Ok(Self {
            display,
            atoms,
            root,
            window,
            editor,
            uri_list: uri_list(&std::path::absolute(path)?),
            target: None,
            position: 0,
            awaits_status: false,
            is_welcome: false,
            has_taken: None,
            requests: Vec::new(),
        })
    }

    pub fn has_target(&self) -> bool {
        self.target.is_some()
    }

    pub fn is_welcome(&self) -> bool {
        self.is_welcome
    }

    /// `None` until the other program has finished with the drop.
    pub fn has_taken(&self) -> Option<bool> {
        self.has_taken
    }

    fn property(&self, window: Window, name: Atom) -> Option<u32> {
        let reply = self
            .display
            .get_property(false, window, name, AtomEnum::ANY, 0, 1)
            .ok()?
            .reply()
            .ok()?;
        reply.value32()?.next()
    }

    /// The outermost window under the pointer that takes drops.
    fn target_within(&self, window: Window) -> Option<Target> {
        if Some(window) == self.editor {
            return None;
        }
        let receiver = self.property(window, self.atoms.XdndProxy).unwrap_or(window);
        if let Some(version) = self.property(receiver, self.atoms.XdndAware) {
            return Some(Target { window, receiver, version: version.min(VERSION) });
        }
        let child = self.display.query_pointer(window).ok()?.reply().ok()?.child;
        if child == NONE { None } else { self.target_within(child) }
    }

    fn send(&self, kind: Atom, [a, b, c, d]: [u32; 4]) -> Outcome<()> {
        if let Some(target) = self.target {
            let message =
                ClientMessageEvent::new(32, target.window, kind, [self.window, a, b, c, d]);
            self.display.send_event(false, target.receiver, EventMask::NO_EVENT, message)?;
        }
        Ok(self.display.flush()?)
    }

    /// False once the button is up.
    pub fn follow_pointer(&mut self) -> Outcome<bool> {
        let pointer = self.display.query_pointer(self.root)?.reply()?;
        let target = if pointer.child == NONE { None } else { self.target_within(pointer.child) };
        if target != self.target {
            self.leave()?;
            self.target = target;
            let version = target.map_or(0, |target| target.version);
            self.send(self.atoms.XdndEnter, [version << 24, self.atoms.uri_list, NONE, NONE])?;
        }
        self.position = u32::from(pointer.root_x as u16) << 16 | u32::from(pointer.root_y as u16);
        self.repeat_position()?;
        Ok(pointer.mask.contains(KeyButMask::BUTTON1))
    }

    /// Unless the last is still unanswered.
    pub fn repeat_position(&mut self) -> Outcome<()> {
        if std::mem::replace(&mut self.awaits_status, self.target.is_some()) {
            return Ok(());
        }
        self.send(
            self.atoms.XdndPosition,
            [0, self.position, CURRENT_TIME, self.atoms.XdndActionCopy],
        )
    }

    pub fn leave(&mut self) -> Outcome<()> {
        self.awaits_status = false;
        self.is_welcome = false;
        self.send(self.atoms.XdndLeave, [0; 4])
    }

    pub fn drop_here(&mut self) -> Outcome<()> {
        self.send(self.atoms.XdndDrop, [0, CURRENT_TIME, 0, 0])
    }

    /// Deals with what other programs have sent.
    pub fn answer(&mut self, is_written: bool) -> Outcome<()> {
        while let Some(event) = self.display.poll_for_event()? {
            match event {
                Event::SelectionRequest(request) => self.requests.push(request),
                Event::ClientMessage(message) => self.hear(message),
                _ => {}
            }
        }
        if is_written {
            for request in std::mem::take(&mut self.requests) {
                self.hand_over(request)?;
            }
        }
        Ok(self.display.flush()?)
    }

    fn hear(&mut self, message: ClientMessageEvent) {
        let [sender, flags, ..] = message.data.as_data32();
        let Some(target) = self.target else { return };
        if sender != target.window && sender != target.receiver {
            return;
        }
        let says_yes = flags & 1 != 0;
        if message.type_ == self.atoms.XdndStatus {
            self.awaits_status = false;
            self.is_welcome = says_yes;
        } else if message.type_ == self.atoms.XdndFinished {
            // Before version 5 it had no way to say no.
            self.has_taken = Some(says_yes || target.version < 5);
        }
    }

    fn hand_over(&self, request: SelectionRequestEvent) -> Outcome<()> {
        let SelectionRequestEvent { time, requestor, selection, target, mut property, .. } =
            request;
        if target == self.atoms.uri_list {
            self.display.change_property8(
                PropMode::REPLACE,
                requestor,
                property,
                target,
                self.uri_list.as_bytes(),
            )?;
        } else if target == self.atoms.TARGETS {
            self.display.change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::ATOM,
                &[self.atoms.uri_list],
            )?;
        } else {
            property = NONE;
        }
        let notice = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.display.send_event(false, requestor, EventMask::NO_EVENT, notice)?;
        Ok(())
    }
}
