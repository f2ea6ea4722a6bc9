//! The two threads that read, build and write, so that neither the audio thread nor the editor does.

mod export;
mod load;
mod scan;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::Receiver;
pub use export::Export;
pub use load::{Load, Request};

use crate::hub::{Command, Hub};
use crate::library;
use crate::parameters::Parameters;
use crate::preset::Preset;

/// How long an engine that the audio thread has let go may wait to be freed.
const SWEEP_INTERVAL: Duration = Duration::from_secs(2);

pub enum Task {
    /// Changes the session, and then has the new engine do something.
    Load(Load, Option<Command>),
    OpenPreset(PathBuf),
    SavePreset(PathBuf),
    /// Reads the remembered library.
    Recall,
    Add(PathBuf),
    Forget(PathBuf),
    Export(Export),
    Wake,
}

impl Task {
    pub fn is_slow(&self) -> bool {
        matches!(self, Self::Recall | Self::Add(_) | Self::Forget(_) | Self::Export(_))
    }

    fn run(self, parameters: &Parameters) -> Result<(), String> {
        let hub = &parameters.hub;
        match self {
            Self::Load(load, then) => hub.change(then, false, |session| load.apply(session, hub)),
            Self::OpenPreset(path) => {
                let mut preset = Preset::read(&path)?;
                if !preset.session["version"].is_u64() {
                    return Err(format!(
                        "{}: its banks and clip are damaged, so it was not loaded",
                        path.display()
                    ));
                }
                hub.restore(preset.session.take());
                hub.library.lock().preset_to_set = Some(preset);
            }
            Self::SavePreset(wanted) => {
                // The dialog does not ask before replacing a file, so none is replaced.
                let name = wanted.file_stem().unwrap_or_default().to_string_lossy();
                let path = export::fresh_path(
                    wanted.parent().unwrap_or(&wanted),
                    &name,
                    &format!(".{}", crate::preset::EXTENSION),
                );
                Preset::of(parameters).write(&path)?;
                list_presets(hub);
                hub.tell(format!("Saved {}", path.display()));
            }
            Self::Recall => scan::recall(hub)?,
            Self::Add(path) => scan::add(hub, &path)?,
            Self::Forget(path) => scan::forget(hub, &path)?,
            Self::Export(export) => export.run(parameters)?,
            Self::Wake => {}
        }
        Ok(())
    }
}

fn list_presets(hub: &Hub) {
    let folder = hub.library.lock().folder.clone();
    let presets = library::find_presets(&folder);
    let mut library = hub.library.lock();
    library.presets = presets;
    library.revision += 1;
}

/// Shows progress, and says whether to go on.
fn progress(hub: &Hub, doing: &str, share: f32) -> bool {
    *hub.activity.lock() = Some((doing.into(), share));
    !hub.closing.load(Relaxed)
}

/// Dropping this stops the threads and waits for them, so none outlives the plugin's code.
pub struct Workers {
    parameters: Arc<Parameters>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    pub fn start(parameters: &Arc<Parameters>, queues: [Receiver<Task>; 2]) -> Self {
        let spawn = |tasks: Receiver<Task>| {
            let shared = parameters.clone();
            let thread = std::thread::Builder::new()
                .name("halfdome".into())
                .spawn(move || work(&shared, &tasks));
            thread
                .map_err(|cause| {
                    parameters.hub.report(format!(
                        "Nothing can be loaded, because a thread could not be started: {cause}"
                    ))
                })
                .ok()
        };
        Self {
            parameters: parameters.clone(),
            threads: queues.into_iter().filter_map(spawn).collect(),
        }
    }
}

fn work(parameters: &Parameters, tasks: &Receiver<Task>) {
    let hub = &parameters.hub;
    loop {
        let task = tasks.recv_timeout(SWEEP_INTERVAL).unwrap_or(Task::Wake);
        if hub.closing.load(Relaxed) {
            return;
        }
        let slow = task.is_slow();
        let result = catch_unwind(AssertUnwindSafe(|| task.run(parameters)));
        if slow {
            *hub.activity.lock() = None;
        }
        match result {
            Ok(Ok(())) => {}
            Ok(Err(cause)) => hub.report(cause),
            Err(_) => hub.report("That failed because of a fault in Halfdome. What was loaded before is still playing."),
        }
        hub.drop_retired();
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.parameters.hub.closing.store(true, Relaxed);
        self.parameters.hub.wake_workers();
        for thread in self.threads.drain(..) {
            drop(thread.join());
        }
    }
}
