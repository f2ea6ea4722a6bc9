//! Starts the workers, hands them their tasks, and stops them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::Receiver;

use super::{edit, game, parts, scan, setups, undo};
use crate::parameters::Parameters;
use crate::state::{Asked, BankChange, Command, Load, Origin, Session, Task, TaskReceivers};

/// How long a slot that the audio thread has let go may wait to be freed.
const SWEEP_INTERVAL: Duration = Duration::from_secs(2);

/// Dropping this stops the threads and waits for them, so none outlives the plugin's code.
pub struct Workers {
    parameters: Arc<Parameters>,
    threads: Vec<JoinHandle<()>>,
}

fn spawn(
    parameters: &Arc<Parameters>,
    work: impl FnOnce(&Parameters) + Send + 'static,
) -> Option<JoinHandle<()>> {
    let theirs = parameters.clone();
    let spawned = std::thread::Builder::new().name("halfdome".into()).spawn(move || work(&theirs));
    let report = |cause| {
        parameters.state.notices.report(format!(
            "Nothing can be loaded, because a thread could not be started: {cause}"
        ))
    };
    spawned.map_err(report).ok()
}

/// What the host sends is no edit: it is not undone, and does not change the project.
fn follow_sysex(parameters: &Parameters) {
    let state = &parameters.state;
    while !state.tasks.is_closing() {
        state.audio.sysex.take(|bytes, programs| {
            let unread = state.session.current().unread.clone();
            let receive = |session: &mut Session| {
                session.unread = unread;
                if session.receive(bytes, programs) { Ok(()) } else { Err(String::new()) }
            };
            let change = || state.session.change(Origin::Edited, None, &state.audio, receive);
            catch_unwind(AssertUnwindSafe(change)).ok();
        });
        std::thread::park();
    }
}

impl Workers {
    pub fn start(parameters: &Arc<Parameters>, queues: TaskReceivers) -> Self {
        let mut threads = Vec::new();
        for tasks in queues {
            threads.extend(spawn(parameters, move |parameters| work(parameters, &tasks)));
        }
        if let Some(handle) = spawn(parameters, follow_sysex) {
            parameters.state.audio.sysex.worker.get_or_init(|| handle.thread().clone());
            threads.push(handle);
        }
        Self { parameters: parameters.clone(), threads }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.parameters.state.tasks.close();
        self.parameters.state.audio.sysex.wake();
        for thread in self.threads.drain(..) {
            thread.join().ok();
        }
    }
}

/// What changes the session can be undone, unless it is only a way of listening.
fn run_and_note(asked: Asked, parameters: &Parameters) -> Result<(), String> {
    let is_noted = match &asked.task {
        Task::Retrace(_) | Task::Edit(_, BankChange::Compare(_)) => false,
        Task::Wake => parameters.state.capture.has_ended(),
        other => !other.is_slow(),
    };
    match is_noted {
        true => undo::noting(&parameters.state, asked.gesture, || run(asked, parameters)),
        false => run(asked, parameters),
    }
}

fn run(Asked { task, restorings, .. }: Asked, parameters: &Parameters) -> Result<(), String> {
    let state = &parameters.state;
    let is_overtaken = || restorings != state.tasks.restorings();
    match task {
        Task::Load(load, then) => {
            let is_of_clip = matches!(load, Load::Clip(..) | Load::NoClip);
            state.change(Origin::Edited, then, |session| {
                if is_overtaken() {
                    return Err(String::new());
                }
                let before = session.rack.clone();
                load.apply(session, state)?;
                edit::tell_of_displaced(&before, session, state);
                Ok(())
            });
            if is_of_clip && state.fit.matched_gain(parameters.chosen_device()).is_some() {
                state.tasks.ask(Task::MatchLoudness(true));
            }
        }
        Task::Edit(target, change) => {
            state.change(Origin::Edited, None, |session| match is_overtaken() {
                true => Err(String::new()),
                false => change.apply(target, session, state),
            })
        }
        Task::Part { part, change, is_played } => {
            state.change(Origin::Edited, None, |session| match is_overtaken() {
                true => Err(String::new()),
                false => change.apply(part, session),
            });
            if is_played {
                state.audio.command(Command::Preview(part as u8, parts::typical_key(state, part)));
            }
        }
        Task::Retrace(direction) => undo::retrace(parameters, direction),
        Task::SavePreset(saving) => parts::save(state, *saving)?,
        Task::Copy(bank, subject) => edit::copy(state, &bank, subject)?,
        Task::Write(job, path) => game::write(state, &job, &path)?,
        Task::OpenSetup(_) if is_overtaken() => {}
        Task::OpenSetup(path) => setups::open(state, &path)?,
        Task::SaveSetup(path) => setups::save(parameters, &path)?,
        Task::Recall => scan::recall(state)?,
        Task::Add(path) => scan::add(state, &path)?,
        Task::Forget(path) => scan::forget(state, &path)?,
        Task::Favour(key, is_favourite) => scan::favour(state, key, is_favourite)?,
        Task::Export(export) => export.run(parameters)?,
        Task::MatchLoudness(is_wanted) => super::loudness::set_matching(parameters, is_wanted),
        Task::Wake => game::gather_capture(state),
    }
    Ok(())
}

fn work(parameters: &Parameters, tasks: &Receiver<Asked>) {
    let state = &parameters.state;
    loop {
        let asked = tasks.recv_timeout(SWEEP_INTERVAL).unwrap_or(Asked::WAKE);
        if state.tasks.is_closing() {
            return;
        }
        let is_slow = asked.task.is_slow();
        let is_news = state.notices.post_for_audio_thread() || !matches!(asked.task, Task::Wake);
        let result = catch_unwind(AssertUnwindSafe(|| run_and_note(asked, parameters)));
        if is_slow {
            state.notices.set_activity(None);
        }
        match result {
            Ok(Ok(())) => {}
            Ok(Err(cause)) => state.notices.report(cause),
            Err(_) => state.notices.report(
                "That failed because of a fault in Halfdome. What was loaded before is still \
                 playing.",
            ),
        }
        state.repaint.request_repaint_with(is_news);
        state.audio.drop_retired();
    }
}
