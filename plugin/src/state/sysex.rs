//! The host's SysEx for the MT-32, on its way from the audio thread to a worker.
//!
//! The module allocates for every message, so a worker builds a new one that has had them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};
use std::thread::Thread;

use halfdome_core::PARTS;
use parking_lot::Mutex;

/// Several whole banks.
const QUEUE_BYTES: usize = 1 << 17;

pub struct SysExQueue {
    bytes: Mutex<rtrb::Consumer<u8>>,
    /// As they were when the last message came.
    programs: [AtomicU8; PARTS],
    /// The bytes that have been sent and are not yet in a delivery.
    waiting_bytes: AtomicUsize,
    /// It is parked while there are none. Waking it takes no lock.
    pub worker: OnceLock<Thread>,
}

impl SysExQueue {
    pub fn new() -> (Self, rtrb::Producer<u8>) {
        let (producer, consumer) = rtrb::RingBuffer::new(QUEUE_BYTES);
        let queue = Self {
            bytes: consumer.into(),
            programs: Default::default(),
            waiting_bytes: 0.into(),
            worker: OnceLock::new(),
        };
        (queue, producer)
    }

    /// For the audio thread. A message that there is no room for is lost.
    pub fn send(&self, producer: &mut rtrb::Producer<u8>, message: &[u8], programs: [u8; PARTS]) {
        let Ok(room) = producer.write_chunk_uninit(message.len()) else { return };
        for (shared, program) in self.programs.iter().zip(programs) {
            shared.store(program, SeqCst);
        }
        self.waiting_bytes.fetch_add(message.len(), SeqCst);
        room.fill_from_iter(message.iter().copied());
        self.wake();
    }

    pub fn wake(&self) {
        if let Some(worker) = self.worker.get() {
            worker.unpark();
        }
    }

    pub fn is_settled(&self) -> bool {
        self.waiting_bytes.load(SeqCst) == 0 || self.worker.get().is_none()
    }

    /// Gives `deliver` the whole messages that are waiting, if there are any.
    pub fn take(&self, deliver: impl FnOnce(&[u8], [u8; PARTS])) {
        let mut queue = self.bytes.lock();
        let waiting = queue.slots();
        let bytes: Vec<u8> = queue.read_chunk(waiting).into_iter().flatten().collect();
        if !bytes.is_empty() {
            deliver(&bytes, self.programs.each_ref().map(|program| program.load(SeqCst)));
            self.waiting_bytes.fetch_sub(bytes.len(), SeqCst);
        }
    }
}
