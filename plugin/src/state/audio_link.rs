//! The ways to the audio thread and back. Its end of each takes no lock.

use std::sync::Arc;

use crossbeam_utils::atomic::AtomicCell;
use halfdome_core::{Monitor, Rack, Spent, Update};
use parking_lot::Mutex;

use super::sysex::SysExQueue;

const MOST_COMMANDS: usize = 256;
const MOST_RETIRED: usize = 128;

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

/// Where a session came from, in order of how much it overrules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The user changed the one before, so what was playing carries on.
    Edited,
    /// From a script's state that opens a preset. Its programs are taken, and the notes carry on.
    Scripted,
    /// From saved state, so nothing carries on.
    Restored,
}

/// New slots, on their way to the audio thread.
pub struct Delivery {
    pub update: Update,
    /// What the engine plays until it has had this.
    pub replaces: Rack,
    pub then: Option<Command>,
    pub origin: Origin,
}

/// What the audio thread has let go, and must not free.
#[expect(dead_code, reason = "they are held only to be dropped")]
pub enum Retired {
    Delivery(Box<Delivery>),
    Slot(Spent),
}

/// The audio thread's ends of the queues.
pub struct AudioEnd {
    pub commands: rtrb::Consumer<Command>,
    pub retired: rtrb::Producer<Retired>,
    pub sysex: rtrb::Producer<u8>,
}

pub struct AudioLink {
    /// It holds one, so that a newer delivery replaces any that the host has not yet come for.
    mailbox: AtomicCell<Option<Box<Delivery>>>,
    retired: Mutex<rtrb::Consumer<Retired>>,
    commands: Mutex<rtrb::Producer<Command>>,
    pub sysex: SysExQueue,
    pub monitor: Arc<Monitor>,
}

impl AudioLink {
    pub fn new() -> (Self, AudioEnd) {
        const { assert!(AtomicCell::<Option<Box<Delivery>>>::is_lock_free()) };
        let (command_sender, commands) = rtrb::RingBuffer::new(MOST_COMMANDS);
        let (retired, retired_receiver) = rtrb::RingBuffer::new(MOST_RETIRED);
        let (sysex_queue, sysex) = SysExQueue::new();
        let link = Self {
            sysex: sysex_queue,
            mailbox: AtomicCell::new(None),
            retired: retired_receiver.into(),
            commands: command_sender.into(),
            monitor: Arc::default(),
        };
        (link, AudioEnd { commands, retired, sysex })
    }

    /// Any that was waiting must have been withdrawn.
    pub fn deliver(&self, delivery: Delivery) {
        self.drop_retired();
        self.mailbox.store(Some(Box::new(delivery)));
    }

    /// Takes out the delivery that is waiting: for the audio thread, or for a worker with a newer one.
    pub fn withdraw(&self) -> Option<Box<Delivery>> {
        self.mailbox.take()
    }

    pub fn drop_retired(&self) {
        let mut retired = self.retired.lock();
        while retired.pop().is_ok() {}
    }

    /// It is lost if the host has not run the plugin for hundreds of commands.
    pub fn command(&self, command: Command) {
        self.commands.lock().push(command).ok();
    }
}
