//! Under X11 a thread of ours follows the pointer, while another writes the file.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use nice_plug_egui::Frame;

use super::xdnd::{Outcome, Source};
use super::{Ending, conclude};
use crate::parameters::Parameters;
use crate::state::Export;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long the other program has to say whether it will take the file, and then to ask for it.
const ANSWER_TIME: Duration = Duration::from_millis(500);
const FETCH_TIME: Duration = Duration::from_secs(15);

/// Dropping this ends the drag, and waits for its thread.
#[derive(Default)]
pub struct Dragger {
    thread: Option<JoinHandle<()>>,
    is_abandoned: Arc<AtomicBool>,
}

impl Dragger {
    pub fn start(&mut self, export: Export, frame: &Frame, parameters: &Arc<Parameters>) {
        let editor = crate::x11_window::id_of(frame);
        *self = Self::default();
        let parameters = parameters.clone();
        let is_abandoned = self.is_abandoned.clone();
        let work = move || {
            let notices = &parameters.state.notices;
            if let Err(cause) = run(&export, editor, &parameters, &is_abandoned) {
                notices.report(cause);
            }
            notices.set_activity(None);
            parameters.state.repaint.request_repaint();
        };
        self.thread = std::thread::Builder::new().name("halfdome drag".into()).spawn(work).ok();
    }

    /// The thread needs nothing from the window's frames.
    pub fn follow(&mut self, _: &egui::Context, _: &Frame, _: &Arc<Parameters>) {}
}

impl Drop for Dragger {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

fn run(
    export: &Export,
    editor: Option<u32>,
    parameters: &Parameters,
    is_abandoned: &AtomicBool,
) -> Result<(), String> {
    let (job, path) = export.prepare(parameters)?;
    let is_wanted = || !is_abandoned.load(Relaxed);
    let progress = |share: f64| parameters.state.progress("Rendering", share as f32) && is_wanted();
    let (written, ending) = std::thread::scope(|scope| {
        let writer = scope.spawn(|| export.write(&job, &path, progress));
        let ending = Source::new(&path, editor)
            .and_then(|source| carry(source, || writer.is_finished(), is_wanted));
        is_abandoned.store(true, Relaxed);
        (writer.join().unwrap_or(Err("The file could not be made.".into())), ending)
    });

    let ending = ending.unwrap_or_else(|cause| Ending::Failed(cause.to_string()));
    // Otherwise it was we who cut the writing short.
    if matches!(ending, Ending::Taken | Ending::Unanswered) {
        written?;
    }
    conclude(ending, export, &path, parameters);
    Ok(())
}

fn carry(
    mut source: Source,
    is_written: impl Fn() -> bool,
    is_wanted: impl Fn() -> bool,
) -> Outcome<Ending> {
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
        return Ok(Ending::Refused);
    }

    source.drop_here()?;
    while is_wanted() && source.has_taken().is_none() && released.elapsed() < FETCH_TIME {
        wait(&mut source)?;
    }
    Ok(match source.has_taken() {
        Some(true) => Ending::Taken,
        Some(false) => Ending::Refused,
        None => Ending::Unanswered,
    })
}
