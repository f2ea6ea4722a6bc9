//! Keeps an X11 window from staying blank.
//!
//! baseview 0.4.2 asks the server to say when to draw, but listens for the answer only once the
//! window has been mapped. An answer that comes sooner is lost, and it never asks again. Its own
//! timer asks, so we cannot just keep quiet: we tell it at once that the window has been mapped.

use std::error::Error;

use nice_plug_egui::Frame;
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// To be called before the window's event loop starts.
pub fn announce_as_mapped(frame: &Frame) -> Result<(), Box<dyn Error>> {
    let window = crate::x11_window::id_of(frame).ok_or("it is not an X11 window")?;
    let notice = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    let (display, _) = x11rb::connect(None)?;
    // With no mask it goes only to the client that made the window.
    display.send_event(false, window, EventMask::NO_EVENT, notice)?.check()?;
    Ok(())
}
