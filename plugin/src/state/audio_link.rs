//! The ways to the audio thread and back. Its end of each takes no lock.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_utils::atomic::AtomicCell;
use halfdome_core::Revision;
use halfdome_core::{Engine, Monitor};
use parking_lot::Mutex;

const MOST_COMMANDS: usize = 256;
const MOST_RETIRED: usize = 8;
const MOST_REVISED: usize = 32;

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

/// Where a session came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The user changed the one before, so what was playing carries on.
    Edited,
    /// Only its banks have changed, so the engine may do too.
    Revised,
    /// From saved state, so nothing does.
    Restored,
}

/// A ready engine, on its way to the audio thread or back.
pub struct Delivery {
    pub engine: Engine,
    pub then: Option<Command>,
    pub origin: Origin,
    /// Counts the engines that have been made.
    pub serial: u64,
}

/// Edits for the engine that has this number.
pub struct Revised {
    pub serial: u64,
    pub revisions: Vec<Revision>,
}

/// The audio thread's ends of the queues.
pub struct AudioEnd {
    pub commands: rtrb::Consumer<Command>,
    pub retired: rtrb::Producer<Box<Delivery>>,
    pub revised: rtrb::Consumer<Revised>,
    pub spent: rtrb::Producer<Revised>,
}

pub struct AudioLink {
    /// One slot, so that a newer engine replaces one that the host has not yet come for.
    mailbox: AtomicCell<Option<Box<Delivery>>>,
    has_mail: AtomicBool,
    /// Engines that the audio thread has let go, and must not free.
    retired: Mutex<rtrb::Consumer<Box<Delivery>>>,
    commands: Mutex<rtrb::Producer<Command>>,
    revised: Mutex<rtrb::Producer<Revised>>,
    /// Edits that have been taken up. They hold the old instruments, which are freed here.
    spent: Mutex<rtrb::Consumer<Revised>>,
    pub monitor: Arc<Monitor>,
}

impl AudioLink {
    pub fn new() -> (Self, AudioEnd) {
        const { assert!(AtomicCell::<Option<Box<Delivery>>>::is_lock_free()) };
        let (command_sender, command_receiver) = rtrb::RingBuffer::new(MOST_COMMANDS);
        let (retired_sender, retired_receiver) = rtrb::RingBuffer::new(MOST_RETIRED);
        let (revised_sender, revised_receiver) = rtrb::RingBuffer::new(MOST_REVISED);
        let (spent_sender, spent_receiver) = rtrb::RingBuffer::new(MOST_REVISED);
        let link = Self {
            revised: revised_sender.into(),
            spent: spent_receiver.into(),
            mailbox: AtomicCell::new(None),
            has_mail: false.into(),
            retired: retired_receiver.into(),
            commands: command_sender.into(),
            monitor: Arc::default(),
        };
        let end = AudioEnd {
            commands: command_receiver,
            retired: retired_sender,
            revised: revised_receiver,
            spent: spent_sender,
        };
        (link, end)
    }

    /// False if the audio thread is too far behind to be sent more.
    pub fn revise(&self, revised: Revised) -> bool {
        self.revised.lock().push(revised).is_ok()
    }

    pub fn deliver(&self, mut delivery: Delivery) {
        self.drop_retired();
        if self.withdraw().is_some_and(|waiting| waiting.origin == Origin::Restored) {
            delivery.origin = Origin::Restored;
        }
        self.mailbox.store(Some(Box::new(delivery)));
        self.has_mail.store(true, Ordering::Release);
    }

    /// Takes back an engine that the audio thread has not come for.
    pub fn withdraw(&self) -> Option<Box<Delivery>> {
        self.mailbox.take()
    }

    /// For the audio thread.
    pub fn collect(&self) -> Option<Box<Delivery>> {
        let has_mail =
            self.has_mail.load(Ordering::Relaxed) && self.has_mail.swap(false, Ordering::Acquire);
        if has_mail { self.mailbox.take() } else { None }
    }

    pub fn drop_retired(&self) {
        let mut retired = self.retired.lock();
        while retired.pop().is_ok() {}
        let mut spent = self.spent.lock();
        while spent.pop().is_ok() {}
    }

    /// It is lost if the host has not run the plugin for hundreds of commands.
    pub fn command(&self, command: Command) {
        self.commands.lock().push(command).ok();
    }
}
