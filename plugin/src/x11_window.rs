//! The editor's window, as an X server knows it.

use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

pub fn id_of(frame: &Frame) -> Option<u32> {
    match frame.baseview_window().window_handle().ok()?.as_raw() {
        RawWindowHandle::Xcb(handle) => Some(handle.window.get()),
        RawWindowHandle::Xlib(handle) => handle.window.try_into().ok(),
        _ => None,
    }
}
