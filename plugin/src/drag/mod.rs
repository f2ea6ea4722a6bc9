//! Dragging an export out of the editor, into another program's window.

#[cfg(any(windows, target_os = "macos"))]
mod native;
#[cfg(not(any(windows, target_os = "macos")))]
mod x11;
#[cfg(not(any(windows, target_os = "macos")))]
mod xdnd;

#[cfg(any(windows, target_os = "macos"))]
pub use native::Dragger;
#[cfg(not(any(windows, target_os = "macos")))]
pub use x11::Dragger;
