//! What the audio thread, the workers and the editor share. The audio thread takes no lock in it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};
use crossbeam_utils::atomic::AtomicCell;
use halfdome_core::{Device, Engine, Monitor, PARTS, Settings};
use parking_lot::Mutex;

use crate::library::Library;
use crate::session::{Session, View};
use crate::worker::Task;

pub const NO_PROGRAM: u8 = 0xFF;
const MOST_NOTICES: usize = 20;

/// From the editor to the audio thread.
#[derive(Clone, Copy)]
pub enum Command {
    Midi([u8; 3]),
    /// A part and its program, overriding any that MIDI chose.
    Program(u8, u8),
    /// A short note on a part and key.
    Preview(u8, u8),
    /// Plays the clip from so many seconds in.
    Play(f64),
    Stop,
    Upload,
    Panic,
}

/// A ready engine, on its way to the audio thread or back.
pub struct Delivery {
    pub engine: Engine,
    pub then: Option<Command>,
    /// It comes from restored state, so nothing that was playing carries on.
    pub restored: bool,
}

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

/// The far ends of the hub's queues.
pub struct Ends {
    pub commands: rtrb::Consumer<Command>,
    pub retired: rtrb::Producer<Box<Delivery>>,
    pub tasks: [Receiver<Task>; 2],
}

struct Loaded {
    session: Arc<Session>,
    /// Known once the host has activated the plugin.
    rate_hz: Option<u32>,
}

pub struct Hub {
    part_outputs: bool,
    /// Held from reading the session until its successor is delivered, so no change is lost.
    changing: Mutex<()>,
    loaded: Mutex<Loaded>,
    /// One slot, so that a newer engine replaces one that the host has not yet come for.
    mailbox: AtomicCell<Option<Box<Delivery>>>,
    has_mail: AtomicBool,
    retired: Mutex<rtrb::Consumer<Box<Delivery>>>,
    commands: Mutex<rtrb::Producer<Command>>,
    /// Loads, and then scans and exports, which must not hold the loads up.
    tasks: [Sender<Task>; 2],
    notices: Mutex<Vec<Notice>>,
    /// The program that MIDI last chose for each part, until its parameter next moves.
    pub midi_programs: [AtomicU8; PARTS],
    pub monitor: Arc<Monitor>,
    pub view: Mutex<View>,
    pub library: Mutex<Library>,
    /// What the slow worker is doing, and how far it has got.
    pub activity: Mutex<Option<(String, f32)>>,
    pub closing: AtomicBool,
}

impl Hub {
    pub fn new(part_outputs: bool) -> (Self, Ends) {
        const { assert!(AtomicCell::<Option<Box<Delivery>>>::is_lock_free()) };
        let (commands, commands_end) = rtrb::RingBuffer::new(256);
        let (retired_end, retired) = rtrb::RingBuffer::new(8);
        let [(loads, loads_end), (slow, slow_end)] =
            [(); 2].map(|()| crossbeam_channel::unbounded());
        let hub = Self {
            part_outputs,
            changing: Mutex::default(),
            loaded: Mutex::new(Loaded { session: Arc::default(), rate_hz: None }),
            mailbox: AtomicCell::new(None),
            has_mail: false.into(),
            retired: retired.into(),
            commands: commands.into(),
            tasks: [loads, slow],
            notices: Mutex::default(),
            midi_programs: std::array::from_fn(|_| NO_PROGRAM.into()),
            monitor: Arc::default(),
            view: Mutex::default(),
            library: Mutex::default(),
            activity: Mutex::default(),
            closing: false.into(),
        };
        (hub, Ends { commands: commands_end, retired: retired_end, tasks: [loads_end, slow_end] })
    }

    pub fn session(&self) -> Arc<Session> {
        self.loaded.lock().session.clone()
    }

    pub fn rate_hz(&self) -> Option<u32> {
        self.loaded.lock().rate_hz
    }

    fn build(&self, session: &Session, settings: &Settings, rate_hz: u32) -> Option<Box<Delivery>> {
        let mut engine = Engine::new(&session.rack, settings, rate_hz, self.part_outputs)
            .map_err(|cause| self.report(cause))
            .ok()?;
        engine.set_monitor(self.monitor.clone());
        Some(Box::new(Delivery { engine, then: None, restored: false }))
    }

    /// The engine to start with.
    pub fn activate(&self, settings: &Settings, rate_hz: u32) -> Option<Box<Delivery>> {
        let _changing = self.changing.lock();
        self.loaded.lock().rate_hz = Some(rate_hz);
        self.mailbox.take();
        self.build(&self.session(), settings, rate_hz)
    }

    /// Changes the session and delivers an engine for it. If `change` fails, nothing changes.
    pub fn change(
        &self,
        then: Option<Command>,
        restored: bool,
        change: impl FnOnce(&mut Session) -> Result<(), String>,
    ) {
        let _changing = self.changing.lock();
        let mut session = Session { unread: None, ..Session::clone(&self.session()) };
        if let Err(cause) = change(&mut session).and_then(|()| session.check_size()) {
            return self.report(cause);
        }
        self.drop_retired();
        // The audio thread configures it on arrival, so any settings will do here.
        if let Some(mut delivery) = self
            .rate_hz()
            .and_then(|rate_hz| self.build(&session, &Settings::new(Device::AdLib), rate_hz))
        {
            let waiting = self.mailbox.take();
            delivery.then = then;
            delivery.restored = restored || waiting.is_some_and(|waiting| waiting.restored);
            self.mailbox.store(Some(delivery));
            self.has_mail.store(true, std::sync::atomic::Ordering::Release);
        }
        self.loaded.lock().session = Arc::new(session);
    }

    /// For the audio thread.
    pub fn collect(&self) -> Option<Box<Delivery>> {
        let has_mail = self.has_mail.load(Relaxed)
            && self.has_mail.swap(false, std::sync::atomic::Ordering::Acquire);
        if has_mail { self.mailbox.take() } else { None }
    }

    pub fn drop_retired(&self) {
        let mut retired = self.retired.lock();
        while retired.pop().is_ok() {}
    }

    /// It is lost if the host has not run the plugin for hundreds of commands.
    pub fn command(&self, command: Command) {
        self.commands.lock().push(command).ok();
    }

    pub fn ask(&self, task: Task) {
        self.tasks[usize::from(task.is_slow())].send(task).ok();
    }

    pub fn wake_workers(&self) {
        for tasks in &self.tasks {
            drop(tasks.send(Task::Wake));
        }
    }

    pub fn report(&self, error: impl ToString) {
        nice_plug::nice_warn!("{}", error.to_string());
        self.post(Notice { text: error.to_string(), is_error: true });
    }

    pub fn tell(&self, text: impl ToString) {
        self.post(Notice { text: text.to_string(), is_error: false });
    }

    fn post(&self, notice: Notice) {
        let mut notices = self.notices.lock();
        // An error waits to be dismissed; mere news gives way to the next.
        notices.retain(|old| old.is_error && *old != notice);
        let excess = notices.len().saturating_sub(MOST_NOTICES);
        notices.drain(..excess);
        notices.push(notice);
    }

    /// The newest, and how many there are.
    pub fn notice(&self) -> Option<(Notice, usize)> {
        let notices = self.notices.lock();
        Some((notices.last()?.clone(), notices.len()))
    }

    pub fn dismiss_notice(&self) {
        self.notices.lock().pop();
    }
}
