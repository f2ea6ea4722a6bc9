//! macOS's drag and drop, for one file. The session runs from the host's event loop, so beginning
//! it returns at once.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use objc2::rc::Retained;
use objc2::runtime::{AnyClass, AnyObject, ClassBuilder, NSObject, ProtocolObject, Sel};
use objc2::{AnyThread, ClassType, ProtocolType, msg_send, sel};
use objc2_app_kit::{
    NSDragOperation, NSDraggingContext, NSDraggingItem, NSDraggingSession, NSDraggingSource,
    NSEvent, NSEventModifierFlags, NSEventType, NSView, NSWindow, NSWorkspace,
};
use objc2_foundation::{NSArray, NSPoint, NSProcessInfo, NSRect, NSSize, NSString, NSURL};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::Ending;
use super::native::OnEnd;

const ICON_POINTS: f64 = 32.0;

thread_local! {
    /// There is one pointer, and so one drag at a time.
    static ON_END: Cell<Option<OnEnd>> = const { Cell::new(None) };
    /// It has no state, so it serves every drag.
    static SOURCE: Option<Retained<AnyObject>> = source_class().and_then(|class| {
        // SAFETY: the class inherits `new` from NSObject.
        unsafe { msg_send![class, new] }
    });
}

extern "C-unwind" fn operations(
    _: &AnyObject,
    _: Sel,
    _: &NSDraggingSession,
    _: NSDraggingContext,
) -> NSDragOperation {
    NSDragOperation::Copy
}

extern "C-unwind" fn ended(
    _: &AnyObject,
    _: Sel,
    _: &NSDraggingSession,
    _: NSPoint,
    operation: NSDragOperation,
) {
    end(if operation == NSDragOperation::None { Ending::Refused } else { Ending::Taken });
}

fn end(ending: Ending) {
    if let Some(on_end) = ON_END.take() {
        // A panic that reached the system would abort the host.
        catch_unwind(AssertUnwindSafe(|| on_end(ending))).ok();
    }
}

/// Classes have one namespace in a process, and a host may load our CLAP, VST3 and Audio Unit at
/// once. So the name has an address in it, which no other library can share.
fn source_class() -> Option<&'static AnyClass> {
    static CLASS: OnceLock<Option<&'static AnyClass>> = OnceLock::new();
    *CLASS.get_or_init(|| {
        let name = CString::new(format!("HalfdomeDragSource_{:p}", &CLASS)).ok()?;
        let mut class = ClassBuilder::new(&name, NSObject::class())?;
        if let Some(protocol) = <dyn NSDraggingSource>::protocol() {
            class.add_protocol(protocol);
        }
        // SAFETY: each function has the signature that NSDraggingSource gives its selector.
        unsafe {
            class.add_method(
                sel!(draggingSession:sourceOperationMaskForDraggingContext:),
                operations as extern "C-unwind" fn(_, _, _, _) -> _,
            );
            class.add_method(
                sel!(draggingSession:endedAtPoint:operation:),
                ended as extern "C-unwind" fn(_, _, _, _, _),
            );
        }
        Some(class.register())
    })
}

pub fn carry(window: &impl HasWindowHandle, path: PathBuf, on_end: OnEnd) {
    ON_END.set(Some(on_end));
    let begun = catch_unwind(AssertUnwindSafe(|| begin(window, &path)));
    if !matches!(begun, Ok(Some(()))) {
        end(Ending::Failed("the system would not begin it".into()));
    }
}

/// The real event has gone by, while the file was being written.
fn dragging_event(window: &NSWindow, place: NSPoint) -> Option<Retained<NSEvent>> {
    let (event_number, clicks, pressure) = (0, 1, 1.0);
    NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
        NSEventType::LeftMouseDragged,
        place,
        NSEventModifierFlags::empty(),
        NSProcessInfo::processInfo().systemUptime(),
        window.windowNumber(),
        None,
        event_number,
        clicks,
        pressure,
    )
}

/// The file, with its icon centred on a point of the view.
fn item(path: &Path, centre: NSPoint) -> Option<Retained<NSDraggingItem>> {
    let path = NSString::from_str(path.to_str()?);
    let url = NSURL::fileURLWithPath(&path);
    let item = NSDraggingItem::initWithPasteboardWriter(
        NSDraggingItem::alloc(),
        ProtocolObject::from_ref(&*url),
    );
    let icon = NSWorkspace::sharedWorkspace().iconForFile(&path);
    let corner = NSPoint::new(centre.x - ICON_POINTS / 2.0, centre.y - ICON_POINTS / 2.0);
    let frame = NSRect::new(corner, NSSize::new(ICON_POINTS, ICON_POINTS));
    // SAFETY: the contents may be an image.
    unsafe { item.setDraggingFrame_contents(frame, Some(&icon)) };
    Some(item)
}

fn begin(window: &impl HasWindowHandle, path: &Path) -> Option<()> {
    let RawWindowHandle::AppKit(handle) = window.window_handle().ok()?.as_raw() else {
        return None;
    };
    // SAFETY: the handle is of a live view, and frames are drawn on the main thread.
    let view: &NSView = unsafe { handle.ns_view.cast().as_ref() };
    let window = view.window()?;
    let place = window.mouseLocationOutsideOfEventStream();
    let event = dragging_event(&window, place)?;
    let items =
        NSArray::from_retained_slice(&[item(path, view.convertPoint_fromView(place, None))?]);
    let source = SOURCE.with(Clone::clone)?;
    // SAFETY: the source answers NSDraggingSource's selectors, and lasts as long as the thread.
    let session: Option<Retained<NSDraggingSession>> = unsafe {
        msg_send![view, beginDraggingSessionWithItems: &*items, event: &*event, source: &*source]
    };
    session.map(drop)
}
