//! Somebody else's synthesiser, kept from taking the host down with it.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// After a panic it is never run again. It is kept, since the audio thread may not free it.
pub struct Guarded<T> {
    inner: T,
    has_failed: bool,
}

impl<T> Guarded<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, has_failed: false }
    }

    /// `None` if it has failed, now or before.
    pub fn run<R>(&mut self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        if self.has_failed {
            return None;
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut self.inner)));
        self.has_failed = outcome.is_err();
        outcome.map_err(std::mem::forget).ok()
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }
}

#[cfg(test)]
#[test]
fn a_panic_ends_only_what_is_guarded() {
    let mut guarded = Guarded::new(vec![7]);
    assert_eq!(guarded.run(|levels| levels[0]), Some(7));
    assert_eq!(guarded.run(|levels| levels[1]), None);
    assert!(guarded.has_failed());
    assert_eq!(guarded.run(|levels| levels[0]), None);
}
