//! On Windows and macOS a thread of ours writes the file, and then the system carries it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::Duration;

use nice_plug_egui::Frame;

#[cfg(target_os = "macos")]
use super::appkit as system;
#[cfg(windows)]
use super::ole as system;
use super::{Ending, conclude};
use crate::parameters::Parameters;
use crate::state::Export;

const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Called on the window's thread, when the system has finished with the file.
pub type OnEnd = Box<dyn FnOnce(Ending)>;

/// Dropping this abandons the writing, and waits for its thread.
#[derive(Default)]
pub struct Dragger {
    writer: Option<(Export, JoinHandle<Result<PathBuf, String>>)>,
    is_abandoned: Arc<AtomicBool>,
}

impl Dragger {
    pub fn start(&mut self, export: Export, _: &Frame, parameters: &Arc<Parameters>) {
        *self = Self::default();
        let write = {
            let (export, parameters) = (export.clone(), parameters.clone());
            let is_abandoned = self.is_abandoned.clone();
            move || write(&export, &parameters, &is_abandoned)
        };
        match std::thread::Builder::new().name("halfdome drag".into()).spawn(write) {
            Ok(thread) => self.writer = Some((export, thread)),
            Err(cause) => parameters.state.notices.report(format!("It cannot be dragged: {cause}")),
        }
    }

    /// Each frame. Programs look into a file as it enters their window, so it must be whole first.
    pub fn follow(&mut self, context: &egui::Context, frame: &Frame, parameters: &Arc<Parameters>) {
        let Some((export, thread)) = self.writer.take_if(|(_, thread)| thread.is_finished()) else {
            if self.writer.is_some() {
                context.request_repaint_after(POLL_INTERVAL);
            }
            return;
        };
        context.request_repaint();
        let notices = &parameters.state.notices;
        let path = match thread.join() {
            Ok(Ok(path)) => path,
            Ok(Err(cause)) => return notices.report(cause),
            Err(_) => return notices.report("The file could not be made."),
        };
        if !context.input(|input| input.pointer.primary_down()) {
            let path = path.display();
            return notices
                .tell(format!("You let go before it was ready, so it is kept as {path}"));
        }

        // The button's release will go to the system, and not to this window.
        context.stop_dragging();
        context.input_mut(|input| input.pointer = Default::default());
        let on_end = {
            let (path, parameters) = (path.clone(), Arc::downgrade(parameters));
            move |ending| {
                if let Some(parameters) = parameters.upgrade() {
                    conclude(ending, &export, &path, &parameters);
                }
            }
        };
        system::carry(frame.baseview_window(), path, Box::new(on_end));
    }
}

impl Drop for Dragger {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Relaxed);
        if let Some((_, thread)) = self.writer.take() {
            thread.join().ok();
        }
    }
}

fn write(
    export: &Export,
    parameters: &Parameters,
    is_abandoned: &AtomicBool,
) -> Result<PathBuf, String> {
    let state = &parameters.state;
    let (job, path) = export.prepare(parameters)?;
    let progress = |share: f64| {
        state.progress("Keep the button down while it renders", share as f32)
            && !is_abandoned.load(Relaxed)
    };
    let written = export.write(&job, &path, progress);
    state.notices.set_activity(None);
    written?;
    std::path::absolute(&path).map_err(|cause| format!("{}: {cause}", path.display()))
}
