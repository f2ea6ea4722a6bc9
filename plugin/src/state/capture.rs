//! What the host plays while its transport runs, on its way to becoming the clip.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use halfdome_core::Performed;
use parking_lot::Mutex;

/// Far more than is played between two of the workers' sweeps, even in an offline bounce.
const MOST_WAITING: usize = 1 << 15;

/// With its time in quarter notes from the start.
pub type Captured = (f64, Performed);

pub struct Capture {
    /// Set by the editor; cleared by it, or by the audio thread at the end of a take.
    pub is_armed: AtomicBool,
    /// Set by the audio thread; cleared by a worker.
    has_ended: AtomicBool,
    /// Set by the audio thread if the queue was full.
    pub has_gaps: AtomicBool,
    /// The workers' end of the queue, and the take so far.
    take: Mutex<(rtrb::Consumer<Captured>, Vec<Captured>)>,
}

impl Capture {
    /// The queue's other end is for the audio thread.
    pub fn new() -> (Self, rtrb::Producer<Captured>) {
        let (sender, receiver) = rtrb::RingBuffer::new(MOST_WAITING);
        let capture = Self {
            is_armed: false.into(),
            has_ended: false.into(),
            has_gaps: false.into(),
            take: Mutex::new((receiver, Vec::new())),
        };
        (capture, sender)
    }

    /// For the audio thread.
    pub fn end(&self) {
        self.is_armed.store(false, Relaxed);
        self.has_ended.store(true, Release);
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Acquire)
    }

    /// Empties the queue, and returns the take if it is over.
    pub fn gather(&self) -> Option<Vec<Captured>> {
        let (queue, take) = &mut *self.take.lock();
        let has_ended = self.has_ended.swap(false, Acquire);
        take.extend(std::iter::from_fn(|| queue.pop().ok()));
        has_ended.then(|| std::mem::take(take))
    }
}
