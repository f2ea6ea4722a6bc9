//! The parts of an instance's shared state, put together.

use super::capture::{Capture, Captured};
use super::fit::ClipFit;
use halfdome_core::with_large_stack;
use halfdome_core::{Engine, Settings};
use nice_plug_egui::RepaintNotifier;
use parking_lot::Mutex;

use super::audio_link::{AudioEnd, AudioLink, Command, Origin};
use super::history::History;
use super::keeper::SessionKeeper;
use super::notices::Notices;
use super::programs::MidiPrograms;
use super::session::Session;
use super::tasks::{TaskQueues, TaskReceivers};
use super::unreported::UnreportedEdit;
use super::view::View;
use crate::library::Library;

/// The audio thread takes no lock in it.
pub struct InstanceState {
    /// Changed by the workers and the host; read by them and the editor.
    pub session: SessionKeeper,
    /// The workers and the editor send; the audio thread receives.
    pub audio: AudioLink,
    /// The editor and the host ask; the workers answer.
    pub tasks: TaskQueues,
    /// Any thread but the audio thread posts; the editor shows.
    pub notices: Notices,
    /// Written by the audio thread and on restoring; read by all.
    pub midi_programs: MidiPrograms,
    /// Written by the editor and on restoring; read on saving.
    pub view: Mutex<View>,
    /// The editor and the workers add to it, and a worker takes from it. It is not saved.
    pub history: Mutex<History>,
    /// Filled by the workers; read by the editor.
    pub library: Mutex<Library>,
    /// Written by the editor, the workers and on restoring; read by the audio thread.
    pub fit: ClipFit,
    /// The editor arms it, the audio thread fills it, and the workers empty it.
    pub capture: Capture,
    /// The workers and the editor note it; the editor tells the host.
    pub unreported_edit: UnreportedEdit,
    /// An open editor draws only when some thread says here that there is something new.
    pub repaint: RepaintNotifier,
}

impl InstanceState {
    /// `part_outputs` gives each part an output of its own.
    pub fn new(part_outputs: bool) -> (Self, AudioEnd, rtrb::Producer<Captured>, TaskReceivers) {
        let (capture, captured) = Capture::new();
        let (audio, audio_end) = AudioLink::new();
        let (tasks, receivers) = TaskQueues::new();
        let state = Self {
            session: SessionKeeper::new(part_outputs),
            audio,
            tasks,
            notices: Notices::default(),
            midi_programs: MidiPrograms::new(),
            view: Mutex::default(),
            history: Mutex::default(),
            library: Mutex::default(),
            fit: ClipFit::new(),
            capture,
            unreported_edit: UnreportedEdit::default(),
            repaint: RepaintNotifier::new(),
        };
        (state, audio_end, captured, receivers)
    }

    /// Shows a worker's progress, and says whether it is to go on.
    pub fn progress(&self, doing: &str, share: f32) -> bool {
        self.notices.set_activity(Some((doing.into(), share)));
        self.repaint.request_repaint();
        !self.tasks.is_closing()
    }

    pub fn config_folder(&self) -> std::path::PathBuf {
        self.library.lock().folder.clone()
    }

    /// The engine to start with.
    pub fn activate(&self, settings: &Settings, rate_hz: u32) -> Option<Box<Engine>> {
        let engine = with_large_stack(|| {
            self.session.look_for_roms(&self.config_folder());
            self.session.activate(settings, rate_hz, &self.audio)
        });
        let engine = engine.unwrap_or_else(|cause| Err(format!("It cannot start: {cause}")));
        engine.map_err(|cause| self.notices.report(cause)).ok()
    }

    /// Changes the session, and has its engine do `then` first. If that fails, nothing changes.
    /// A failure with no words is not reported.
    pub fn change(
        &self,
        origin: Origin,
        then: Option<Command>,
        change: impl FnOnce(&mut Session) -> Result<(), String>,
    ) {
        let Err(cause) = self.session.change(origin, then, &self.audio, change) else {
            if origin == Origin::Edited {
                self.unreported_edit.note();
            }
            return;
        };
        if origin != Origin::Edited {
            self.midi_programs.adopt();
        }
        if !cause.is_empty() {
            self.notices.report(cause);
        }
    }
}
