//! Waits for the windows' threads to end.
//!
//! On X11 each window has a thread, and the framework does not always wait for it on closing. A
//! host that then unloads the plugin, or exits, would pull the code from under it.

use std::cell::RefCell;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};

const LONGEST_WAIT: Duration = Duration::from_secs(3);
const HAS_WINDOW_THREADS: bool = cfg!(not(any(windows, target_os = "macos")));

/// Dropping it waits until every [`Presence`] has gone. Nothing is ever sent.
pub struct Farewell {
    sender: Option<Sender<()>>,
    receiver: Receiver<()>,
}

#[derive(Default)]
pub struct Presence(Option<Sender<()>>);

impl Farewell {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(0);
        Self { sender: Some(sender), receiver }
    }

    pub fn presence(&self) -> Presence {
        Presence(self.sender.clone().filter(|_| HAS_WINDOW_THREADS))
    }
}

impl Drop for Farewell {
    fn drop(&mut self) {
        self.sender = None;
        self.receiver.recv_timeout(LONGEST_WAIT).ok();
    }
}

impl Presence {
    /// Makes it last as long as the thread that calls this.
    pub fn stay_with_thread(self) {
        thread_local!(static KEPT: RefCell<Option<Sender<()>>> = const { RefCell::new(None) });
        if self.0.is_some() {
            KEPT.set(self.0);
        }
    }
}
