//! Under X11 a thread of ours follows the pointer, while another writes the file.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use nice_plug_egui::Frame;

use super::xdnd::{Outcome, Source};
use crate::parameters::Parameters;
use crate::state::Export;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long the other program has to say whether it will take the file, and then to ask for it.
const ANSWER_TIME: Duration = Duration::from_millis(500);
const FETCH_TIME: Duration = Duration::from_secs(30);

/// Dropping this ends the drag, and waits for its thread.
#[derive(Default)]
pub struct Dragger {
    thread: Option<JoinHandle<()>>,
    is_abandoned: Arc<AtomicBool>,
}

impl Dragger {
    pub fn start(&mut self, export: Export, parameters: &Arc<Parameters>, _: &Frame) {
        *self = Self::default();
        let parameters = parameters.clone();
        let is_abandoned = self.is_abandoned.clone();
        let work = move || {
            let notices = &parameters.state.notices;
            match run(&export, &parameters, &is_abandoned) {
                Ok(news) => notices.tell(news),
                Err(cause) => notices.report(cause),
            }
            notices.set_activity(None);
            parameters.state.repaint.request_repaint();
        };
        self.thread = std::thread::Builder::new().name("halfdome drag".into()).spawn(work).ok();
    }
}

impl Drop for Dragger {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

/// Returns what to tell the user.
fn run(
    export: &Export,
    parameters: &Parameters,
    is_abandoned: &AtomicBool,
) -> Result<String, String> {
    let (job, path) = export.prepare(parameters)?;
    let is_wanted = || !is_abandoned.load(Relaxed);
    let progress = |share: f64| parameters.state.progress("Rendering", share as f32) && is_wanted();
    let (written, is_taken) = std::thread::scope(|scope| {
        let writer = scope.spawn(|| export.write(&job, &path, progress));
        let is_taken =
            Source::new(&path).and_then(|source| carry(source, || writer.is_finished(), is_wanted));
        is_abandoned.store(true, Relaxed);
        (writer.join().unwrap_or(Err("The file could not be made.".into())), is_taken)
    });

    if matches!(is_taken, Ok(true)) {
        return written.map(|()| export.hand_over(parameters, &path));
    }
    if written.is_ok() {
        std::fs::remove_file(&path).ok();
    }
    is_taken.map_err(|cause| {
        format!("The drag failed ({cause}). Click the button to export instead.")
    })?;
    Ok("Nothing took the drop. If your DAW will not, click the button to export instead.".into())
}

/// True if another program took the file.
fn carry(
    mut source: Source,
    is_written: impl Fn() -> bool,
    is_wanted: impl Fn() -> bool,
) -> Outcome<bool> {
    let wait = |source: &mut Source| {
        std::thread::sleep(POLL_INTERVAL);
        source.answer(is_written())
    };
    while is_wanted() && source.follow_pointer()? {
        wait(&mut source)?;
    }
    // Some programs look into the file before they say.
    while is_wanted() && source.has_target() && !is_written() {
        wait(&mut source)?;
    }
    let released = Instant::now();
    while is_wanted()
        && source.has_target()
        && !source.is_welcome()
        && released.elapsed() < ANSWER_TIME
    {
        wait(&mut source)?;
        source.repeat_position()?;
    }
    if !is_wanted() || !source.is_welcome() {
        source.leave()?;
        return Ok(false);
    }

    source.drop_here()?;
    while is_wanted() && !source.is_finished() && released.elapsed() < FETCH_TIME {
        wait(&mut source)?;
    }
    Ok(true)
}
