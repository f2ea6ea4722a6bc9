//! A host's window, the mouse and a window that takes drops, on Windows.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use clack_extensions::gui::{GuiApiType, GuiSize, Window};
use windows::Win32::Foundation::{HWND, POINTL};
use windows::Win32::Graphics::Gdi::*;
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::*;
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS;
use windows::Win32::UI::Input::KeyboardAndMouse::*;
use windows::Win32::UI::Shell::{DragQueryFileW, HDROP};
use windows::Win32::UI::WindowsAndMessaging::*;
use windows_core::{Ref, Result, implement, w};

use super::{Answer, TARGET_CORNER};

pub const API: GuiApiType = GuiApiType::WIN32;

pub fn move_pointer(x: u32, y: u32) {
    // SAFETY: neither takes a pointer.
    unsafe {
        SetCursorPos(x as i32, y as i32).unwrap();
        mouse_event(MOUSEEVENTF_MOVE, 0, 0, 0, 0);
    }
}

pub fn set_button(is_down: bool) {
    let change = if is_down { MOUSEEVENTF_LEFTDOWN } else { MOUSEEVENTF_LEFTUP };
    // SAFETY: it takes no pointer.
    unsafe { mouse_event(change, 0, 0, 0, 0) };
}

pub struct HostWindow(HWND);

impl HostWindow {
    pub fn open(size: GuiSize) -> Self {
        Self::open_at([0, 0], size)
    }

    pub fn desktop() -> Self {
        // SAFETY: it takes no pointer.
        Self(unsafe { GetDesktopWindow() })
    }

    fn open_at([x, y]: [u32; 2], size: GuiSize) -> Self {
        let [x, y, width, height] = [x, y, size.width, size.height].map(|pixels| pixels as i32);
        // Without the notify style a static window lets the pointer through.
        let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN | WINDOW_STYLE(0x100);
        let (class, title) = (w!("STATIC"), w!(""));
        // SAFETY: the system has the class, and both strings are constants.
        let window = unsafe {
            CreateWindowExW(
                WS_EX_TOPMOST,
                class,
                title,
                style,
                x,
                y,
                width,
                height,
                None,
                None,
                None,
                None,
            )
        };
        Self(window.unwrap())
    }

    pub fn handle(&self) -> Window<'static, 'static> {
        // SAFETY: the editor is destroyed before this window is.
        unsafe { Window::from_win32_hwnd(self.0.0) }
    }

    pub fn resize(&self, size: GuiSize) {
        // SAFETY: the window is alive.
        unsafe { MoveWindow(self.0, 0, 0, size.width as i32, size.height as i32, true) }.unwrap();
    }

    /// No more than a few, since a slow window always has another frame to draw.
    pub fn dispatch_messages(&self) {
        let mut message = MSG::default();
        for _ in 0..4 {
            // SAFETY: the message is the system's own.
            unsafe {
                if PeekMessageW(&mut message, None, 0, 0, PM_REMOVE).as_bool() {
                    DispatchMessageW(&message);
                }
            }
        }
    }

    /// As the screen shows them.
    pub fn blue_green_red_and_spare(&self, size: GuiSize) -> Vec<u8> {
        let (width, height) = (size.width as i32, size.height as i32);
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: width,
            // The top row comes first.
            biHeight: -height,
            biPlanes: 1,
            biBitCount: 32,
            ..Default::default()
        };
        let layout = BITMAPINFO { bmiHeader: header, ..Default::default() };
        // SAFETY: the bitmap has the size that is read from it, and is read before it is deleted.
        unsafe {
            let screen = GetDC(None);
            let copy = CreateCompatibleDC(Some(screen));
            let mut bits = std::ptr::null_mut();
            let bitmap =
                CreateDIBSection(None, &layout, DIB_RGB_COLORS, &mut bits, None, 0).unwrap();
            SelectObject(copy, bitmap.into());
            BitBlt(copy, 0, 0, width, height, Some(screen), 0, 0, SRCCOPY).unwrap();
            let bytes =
                std::slice::from_raw_parts(bits.cast(), (4 * width * height) as usize).to_vec();
            DeleteDC(copy).unwrap();
            DeleteObject(bitmap.into()).unwrap();
            ReleaseDC(None, screen);
            bytes
        }
    }
}

impl Drop for HostWindow {
    fn drop(&mut self) {
        // SAFETY: the window is alive. If it is the desktop, this is refused.
        unsafe { DestroyWindow(self.0) }.ok();
    }
}

/// A window of the host's that invites drops, as a DAW's tracks do.
pub struct DropTarget {
    window: HostWindow,
    dropped: Rc<RefCell<Option<PathBuf>>>,
}

impl DropTarget {
    pub fn open(answer: Answer) -> Self {
        let window = HostWindow::open_at(TARGET_CORNER, GuiSize { width: 200, height: 200 });
        let dropped = Rc::default();
        let receiver: IDropTarget = Receiver { answer, dropped: Rc::clone(&dropped) }.into();
        // SAFETY: the window is alive until this is revoked.
        unsafe {
            OleInitialize(None).unwrap();
            RegisterDragDrop(window.0, &receiver).unwrap();
        }
        Self { window, dropped }
    }

    /// Whatever its answer was.
    pub fn dropped_file(&self) -> PathBuf {
        self.dropped.take().expect("a file was dropped")
    }
}

impl Drop for DropTarget {
    fn drop(&mut self) {
        // SAFETY: the window was registered.
        unsafe { RevokeDragDrop(self.window.0) }.unwrap();
    }
}

#[implement(IDropTarget)]
struct Receiver {
    answer: Answer,
    dropped: Rc<RefCell<Option<PathBuf>>>,
}

fn first_file(data: &IDataObject) -> Result<PathBuf> {
    let files = FORMATETC {
        cfFormat: CF_HDROP.0,
        ptd: std::ptr::null_mut(),
        dwAspect: DVASPECT_CONTENT.0,
        lindex: -1,
        tymed: TYMED_HGLOBAL.0 as u32,
    };
    let mut name = [0; 1024];
    // SAFETY: the medium is of the kind that was asked for, and is read before it is released.
    let length = unsafe {
        let mut medium = data.GetData(&files)?;
        let length = DragQueryFileW(HDROP(medium.u.hGlobal.0), 0, Some(&mut name));
        ReleaseStgMedium(&mut medium);
        length
    };
    Ok(String::from_utf16_lossy(&name[..length as usize]).into())
}

fn say(effect: *mut DROPEFFECT, is_welcome: bool) -> Result<()> {
    // SAFETY: the system gives a place for the answer.
    unsafe { *effect = if is_welcome { DROPEFFECT_COPY } else { DROPEFFECT_NONE } };
    Ok(())
}

impl IDropTarget_Impl for Receiver_Impl {
    fn DragEnter(
        &self,
        data: Ref<IDataObject>,
        _: MODIFIERKEYS_FLAGS,
        _: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        say(effect, first_file(data.ok()?)?.exists())
    }

    fn DragOver(&self, _: MODIFIERKEYS_FLAGS, _: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        say(effect, true)
    }

    fn DragLeave(&self) -> Result<()> {
        Ok(())
    }

    fn Drop(
        &self,
        data: Ref<IDataObject>,
        _: MODIFIERKEYS_FLAGS,
        _: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.dropped.replace(Some(first_file(data.ok()?)?));
        say(effect, self.answer == Answer::Take)
    }
}
