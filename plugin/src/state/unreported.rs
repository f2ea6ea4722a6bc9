//! Whether the host has yet to hear of an edit that moved no parameter.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct UnreportedEdit(AtomicBool);

impl UnreportedEdit {
    pub fn note(&self) {
        self.0.store(true, Relaxed);
    }

    /// True once for any number of edits.
    pub fn take(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}
