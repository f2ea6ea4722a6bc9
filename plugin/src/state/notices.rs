//! What the editor's status line has to say.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

const MOST_NOTICES: usize = 20;

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

#[derive(Default)]
pub struct Notices {
    posted: Mutex<Vec<Notice>>,
    /// What the slow worker is doing, and the share of it that is done.
    activity: Mutex<Option<(String, f32)>>,
    /// Set by the audio thread, which cannot post.
    has_lost_a_module: AtomicBool,
    has_told_of_it: AtomicBool,
}

impl Notices {
    pub fn report(&self, error: impl ToString) {
        nice_plug::nice_warn!("{}", error.to_string());
        self.post(Notice { text: error.to_string(), is_error: true });
    }

    pub fn tell(&self, text: impl ToString) {
        self.post(Notice { text: text.to_string(), is_error: false });
    }

    /// For the audio thread.
    pub fn set_module_lost(&self, is_lost: bool) {
        self.has_lost_a_module.store(is_lost, Relaxed);
    }

    /// For a worker. True if there was something to post.
    pub fn post_for_audio_thread(&self) -> bool {
        let is_lost = self.has_lost_a_module.load(Relaxed);
        let is_news = !self.has_told_of_it.swap(is_lost, Relaxed) && is_lost;
        if is_news {
            self.report(
                "The synthesiser for this SoundFont or MT-32 has failed, and is silent. Load it again, or choose another.",
            );
        }
        is_news
    }

    fn post(&self, notice: Notice) {
        let mut posted = self.posted.lock();
        // An error waits to be dismissed; mere news gives way to the next.
        posted.retain(|old| old.is_error && *old != notice);
        let excess = posted.len().saturating_sub(MOST_NOTICES);
        posted.drain(..excess);
        posted.push(notice);
    }

    /// The newest, and how many there are.
    pub fn newest(&self) -> Option<(Notice, usize)> {
        let posted = self.posted.lock();
        Some((posted.last()?.clone(), posted.len()))
    }

    pub fn dismiss(&self) {
        self.posted.lock().pop();
    }

    pub fn activity(&self) -> Option<(String, f32)> {
        self.activity.lock().clone()
    }

    pub fn set_activity(&self, activity: Option<(String, f32)>) {
        *self.activity.lock() = activity;
    }
}

#[cfg(test)]
#[test]
fn a_lost_module_is_told_of_once() {
    let notices = Notices::default();
    assert!(!notices.post_for_audio_thread());
    notices.set_module_lost(true);
    assert!(notices.post_for_audio_thread() && !notices.post_for_audio_thread());
    assert!(notices.newest().unwrap().0.is_error);
}
