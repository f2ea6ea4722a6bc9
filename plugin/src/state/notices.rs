//! What the editor's status line has to say.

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
}

impl Notices {
    pub fn report(&self, error: impl ToString) {
        nice_plug::nice_warn!("{}", error.to_string());
        self.post(Notice { text: error.to_string(), is_error: true });
    }

    pub fn tell(&self, text: impl ToString) {
        self.post(Notice { text: text.to_string(), is_error: false });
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
