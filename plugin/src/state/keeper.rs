//! Holds the session, and builds an engine for each change to it.

use std::sync::Arc;

use halfdome_core::{Device, Engine, Settings};
use parking_lot::Mutex;

use super::audio_link::Revised;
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
    /// Held from reading the session until its successor is delivered, so no change is lost.
    /// It holds the latest engine's number.
    changing: Mutex<u64>,
    current: CurrentSession,
    /// Known once the host has activated the plugin.
    rate_hz: Mutex<Option<u32>>,
}

impl SessionKeeper {
    pub fn new(part_outputs: bool) -> Self {
        Self {
            part_outputs,
            changing: Mutex::default(),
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
        let _changing = self.changing.lock();
        let session = Session { unread: Some(saved), ..Session::clone(&self.current()) };
        self.current.set(session);
    }

    /// For a new instance, before it has an engine.
    pub fn look_for_roms(&self, config: &std::path::Path) {
        let _changing = self.changing.lock();
        let mut session = Session::clone(&self.current());
        // A restoring has told of any that are missing.
        session.rom_wish.fulfil(&mut session.rack.roms, config).ok();
        self.current.set(session);
    }

    pub fn rate_hz(&self) -> Option<u32> {
        *self.rate_hz.lock()
    }

    fn engine(
        &self,
        session: &Session,
        settings: &Settings,
        rate_hz: u32,
        audio: &AudioLink,
    ) -> Result<Engine, String> {
        let mut engine = Engine::new(&session.heard_rack(), settings, rate_hz, self.part_outputs)
            .map_err(|cause| cause.to_string())?;
        engine.set_monitor(audio.monitor.clone());
        Ok(engine)
    }

    pub fn activate(
        &self,
        settings: &Settings,
        rate_hz: u32,
        audio: &AudioLink,
    ) -> Result<Box<Delivery>, String> {
        let mut serial = self.changing.lock();
        *serial += 1;
        *self.rate_hz.lock() = Some(rate_hz);
        audio.withdraw();
        let engine = self.engine(&self.current(), settings, rate_hz, audio)?;
        Ok(Box::new(Delivery { engine, then: None, origin: Origin::Edited, serial: *serial }))
    }

    pub fn change(
        &self,
        origin: Origin,
        then: Option<Command>,
        audio: &AudioLink,
        change: impl FnOnce(&mut Session) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut serial = self.changing.lock();
        let old = self.current();
        let mut session = Session { unread: None, is_comparing: false, ..Session::clone(&old) };
        change(&mut session)?;
        session.check_size()?;

        if origin == Origin::Revised
            && let Some(revisions) = old.heard_rack().revisions_to(&session.heard_rack())
            && audio.revise(Revised { serial: *serial, revisions })
        {
            self.current.set(session);
            return Ok(());
        }

        // The audio thread configures it on arrival.
        let settings = Settings::new(Device::AdLib);
        let built = self.rate_hz().map(|rate_hz| self.engine(&session, &settings, rate_hz, audio));
        let delivered = built.transpose().map(|built| {
            let Some(engine) = built else { return };
            *serial += 1;
            audio.deliver(Delivery { engine, then, origin, serial: *serial });
        });
        // Only now, so that whoever sees the new session hears it in the next block.
        self.current.set(session);
        delivered
    }
}
