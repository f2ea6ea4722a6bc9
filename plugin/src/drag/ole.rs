//! Windows' drag and drop, for one file.
//!
//! `DoDragDrop` runs a message loop of its own, which draws the editor again. The framework aborts
//! if that happens inside a frame, so the drag begins from a timer, when the frame is over.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::os::windows::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows::Win32::Foundation::*;
use windows::Win32::System::Com::*;
use windows::Win32::System::LibraryLoader::*;
use windows::Win32::System::Memory::{GMEM_MOVEABLE, GlobalAlloc, GlobalLock, GlobalUnlock};
use windows::Win32::System::Ole::*;
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS};
use windows::Win32::UI::Shell::{DROPFILES, SHCreateStdEnumFmtEtc};
use windows::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};
use windows_core::{BOOL, Error, HRESULT, PCWSTR, Ref, Result, implement};

use super::Ending;
use super::native::OnEnd;

/// The framework counts its own timers up from 1.
const TIMER_ID: usize = 0x4844_0000;

const FILE_LIST: FORMATETC = FORMATETC {
    cfFormat: CF_HDROP.0,
    ptd: std::ptr::null_mut(),
    dwAspect: DVASPECT_CONTENT.0,
    lindex: -1,
    tymed: TYMED_HGLOBAL.0 as u32,
};

thread_local! {
    /// The drag that the timer is to begin.
    static WAITING: Cell<Option<(PathBuf, OnEnd)>> = const { Cell::new(None) };
}

pub fn carry(window: &impl HasWindowHandle, path: PathBuf, on_end: OnEnd) {
    let Ok(RawWindowHandle::Win32(window)) = window.window_handle().map(|handle| handle.as_raw())
    else {
        return on_end(Ending::Failed("the window has no handle".into()));
    };
    let window = HWND(window.hwnd.get() as _);
    // SAFETY: the window is this thread's, and its timers end when it does.
    if unsafe { SetTimer(Some(window), TIMER_ID, 0, Some(after_the_frame)) } == 0 {
        return on_end(Ending::Failed(Error::from_thread().message()));
    }
    WAITING.set(Some((path, on_end)));
}

extern "system" fn after_the_frame(window: HWND, _message: u32, timer: usize, _time_ms: u32) {
    // SAFETY: the system has just named this timer.
    unsafe { KillTimer(Some(window), timer) }.ok();
    let Some((path, on_end)) = WAITING.take() else { return };
    let run = || on_end(drag(path).unwrap_or_else(|cause| Ending::Failed(cause.message())));
    // A panic that reached the system would abort the host.
    catch_unwind(AssertUnwindSafe(run)).ok();
}

/// The host may unload the plugin from within the drag's message loop, and the other program may
/// keep the data object. Either would leave them calling code that has gone.
fn keep_library_loaded() -> Result<()> {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let address = PCWSTR(keep_library_loaded as *const u16);
    // SAFETY: with that flag the name is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, address, &mut HMODULE::default()) }
}

fn drag(path: PathBuf) -> Result<Ending> {
    keep_library_loaded()?;
    let file: IDataObject = DraggedFile(path).into();
    let source: IDropSource = LeftButton.into();
    let mut effect = DROPEFFECT_NONE;
    // SAFETY: the framework initialised OLE on this thread when it opened the window.
    let outcome = unsafe { DoDragDrop(&file, &source, DROPEFFECT_COPY, &mut effect) };
    outcome.ok()?;
    let is_taken = outcome == DRAGDROP_S_DROP && effect != DROPEFFECT_NONE;
    Ok(if is_taken { Ending::Taken } else { Ending::Refused })
}

/// A drag that lasts while the left button is down.
#[implement(IDropSource)]
struct LeftButton;

impl IDropSource_Impl for LeftButton_Impl {
    fn QueryContinueDrag(&self, escape: BOOL, keys: MODIFIERKEYS_FLAGS) -> HRESULT {
        if escape.as_bool() {
            DRAGDROP_S_CANCEL
        } else if keys.contains(MK_LBUTTON) {
            S_OK
        } else {
            DRAGDROP_S_DROP
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}

/// Offers its path as a list of files, and in no other form.
#[implement(IDataObject)]
struct DraggedFile(PathBuf);

impl DraggedFile {
    /// A header, the path in UTF-16, a zero to end it and a zero to end the list.
    fn list(&self) -> Result<HGLOBAL> {
        let header_bytes = size_of::<DROPFILES>();
        let header =
            DROPFILES { pFiles: header_bytes as u32, fWide: true.into(), ..Default::default() };
        let names: Vec<u16> = self.0.as_os_str().encode_wide().chain([0, 0]).collect();
        // SAFETY: the block has room for both, and is locked while they are written.
        unsafe {
            let memory = GlobalAlloc(GMEM_MOVEABLE, header_bytes + size_of_val(&names[..]))?;
            let start = GlobalLock(memory);
            if start.is_null() {
                return Err(E_OUTOFMEMORY.into());
            }
            start.cast::<DROPFILES>().write_unaligned(header);
            start.byte_add(header_bytes).cast::<u16>().copy_from(names.as_ptr(), names.len());
            // It reports the last unlocking as an error.
            GlobalUnlock(memory).ok();
            Ok(memory)
        }
    }
}

impl IDataObject_Impl for DraggedFile_Impl {
    fn QueryGetData(&self, format: *const FORMATETC) -> HRESULT {
        // SAFETY: the caller's pointer is null or valid for this call.
        let Some(format) = (unsafe { format.as_ref() }) else { return E_INVALIDARG };
        let is_list = format.cfFormat == FILE_LIST.cfFormat && format.tymed & FILE_LIST.tymed != 0;
        if is_list { S_OK } else { DV_E_FORMATETC }
    }

    fn GetData(&self, format: *const FORMATETC) -> Result<STGMEDIUM> {
        self.QueryGetData(format).ok()?;
        let u = STGMEDIUM_0 { hGlobal: self.list()? };
        Ok(STGMEDIUM { tymed: FILE_LIST.tymed, u, pUnkForRelease: Default::default() })
    }

    fn EnumFormatEtc(&self, direction: u32) -> Result<IEnumFORMATETC> {
        if direction != DATADIR_GET.0 as u32 {
            return Err(E_NOTIMPL.into());
        }
        // SAFETY: it copies the list.
        unsafe { SHCreateStdEnumFmtEtc(&[FILE_LIST]) }
    }

    fn GetDataHere(&self, _: *const FORMATETC, _: *mut STGMEDIUM) -> Result<()> {
        Err(E_NOTIMPL.into())
    }

    fn GetCanonicalFormatEtc(&self, _: *const FORMATETC, _: *mut FORMATETC) -> HRESULT {
        E_NOTIMPL
    }

    fn SetData(&self, _: *const FORMATETC, _: *const STGMEDIUM, _: BOOL) -> Result<()> {
        Err(E_NOTIMPL.into())
    }

    fn DAdvise(&self, _: *const FORMATETC, _: u32, _: Ref<IAdviseSink>) -> Result<u32> {
        Err(OLE_E_ADVISENOTSUPPORTED.into())
    }

    fn DUnadvise(&self, _: u32) -> Result<()> {
        Err(OLE_E_ADVISENOTSUPPORTED.into())
    }

    fn EnumDAdvise(&self) -> Result<IEnumSTATDATA> {
        Err(OLE_E_ADVISENOTSUPPORTED.into())
    }
}
