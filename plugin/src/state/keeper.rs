//! Holds the session, and sends the engine what each change to it needs.

use std::sync::Arc;

use halfdome_core::{Engine, Rack, Settings, Update};
use parking_lot::Mutex;

use super::audio_link::{AudioLink, Command, Delivery, Origin};
use super::session::Session;

/// Reads the session as it is now. Not for the audio thread.
#[derive(Clone, Default)]
pub struct CurrentSession(Arc<Mutex<Arc<Session>>>);

impl CurrentSession {
    pub fn get(&self) -> Arc<Session> {
        self.0.lock().clone()
    }

    fn set(&self, session: Session) {
        *self.0.lock() = Arc::new(session);
    }
}

pub struct SessionKeeper {
    part_outputs: bool,
    /// What the engine will play once it has had every delivery. The lock is held from reading the
    /// session until its successor is delivered, so no change is lost.
    delivered: Mutex<Rack>,
    current: CurrentSession,
    /// Known once the host has activated the plugin.
    rate_hz: Mutex<Option<u32>>,
}

impl SessionKeeper {
    pub fn new(part_outputs: bool) -> Self {
        Self {
            part_outputs,
            delivered: Mutex::default(),
            current: CurrentSession::default(),
            rate_hz: Mutex::default(),
        }
    }

    pub fn current(&self) -> Arc<Session> {
        self.current.get()
    }

    pub fn handle(&self) -> CurrentSession {
        self.current.clone()
    }

    /// Keeps state that could not be read at all, to be saved again. What is loaded plays on.
    pub fn keep_unread(&self, saved: serde_json::Value) {
        let _changing = self.delivered.lock();
        let session = Session { unread: Some(saved), ..Session::clone(&self.current()) };
        self.current.set(session);
    }

    /// For a new instance, before it has an engine.
    pub fn look_for_roms(&self, config: &std::path::Path) {
        let _changing = self.delivered.lock();
        let mut session = Session::clone(&self.current());
        // A restoring has told of any that are missing.
        session.rom_wish.fulfil(&mut session.rack.roms, config).ok();
        self.current.set(session);
    }

    pub fn rate_hz(&self) -> Option<u32> {
        *self.rate_hz.lock()
    }

    /// The engine, which lasts until the host next activates the plugin.
    pub fn activate(
        &self,
        settings: &Settings,
        rate_hz: u32,
        audio: &AudioLink,
    ) -> Result<Box<Engine>, String> {
        let mut delivered = self.delivered.lock();
        audio.withdraw();
        *self.rate_hz.lock() = None;
        *delivered = self.current().heard_rack();
        let mut engine = Engine::new(&delivered, settings, rate_hz, self.part_outputs)
            .map_err(|cause| cause.to_string())?;
        engine.set_monitor(audio.monitor.clone());
        *self.rate_hz.lock() = Some(rate_hz);
        Ok(Box::new(engine))
    }

    pub fn change(
        &self,
        mut origin: Origin,
        mut then: Option<Command>,
        audio: &AudioLink,
        change: impl FnOnce(&mut Session) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut delivered = self.delivered.lock();
        let mut session =
            Session { unread: None, is_comparing: false, ..Session::clone(&self.current()) };
        change(&mut session)?;
        session.check_size()?;

        if let Some(rate_hz) = self.rate_hz() {
            // One that the audio thread has not come for is made part of this one.
            if let Some(waiting) = audio.withdraw() {
                origin = origin.max(waiting.origin);
                then = then.or(waiting.then);
                *delivered = waiting.replaces;
            }
            let heard = session.heard_rack();
            let update = Update::between(&delivered, &heard, rate_hz, self.part_outputs);
            let replaces = std::mem::replace(&mut *delivered, heard);
            audio.deliver(Delivery { update, replaces, then, origin });
        }
        // Only now, so that whoever sees the new session hears it in the next block.
        self.current.set(session);
        Ok(())
    }
}
