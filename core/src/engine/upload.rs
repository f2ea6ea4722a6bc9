//! Sends a bank to an outside synthesiser, no faster than it can take it.

use std::sync::Arc;

use super::blueprint::Blueprint;
use super::midi_out::MidiOut;
use crate::model::bank::midi::MidiBank;
use crate::model::{Device, Hardware, Settings};

const CABLE_BYTES_PER_SECOND: f64 = 3125.0;
/// The first MT-32 overruns its buffer without this after each SysEx message.
const DIGEST_SECONDS: f64 = 0.04;
/// An emulator needs no pause, but a host's event buffer is finite.
const FAST_SECONDS: f64 = 0.0005;

#[derive(Clone, Copy)]
pub enum Pace {
    ForHardware,
    Fast,
}

impl Pace {
    pub fn of(hardware: &Hardware) -> Self {
        if hardware.fast_upload { Self::Fast } else { Self::ForHardware }
    }

    /// How long to wait after a message of an upload.
    pub fn pause_seconds(self, message: &[u8]) -> f64 {
        let on_cable = message.len() as f64 / CABLE_BYTES_PER_SECOND;
        match (self, message) {
            (Self::Fast, _) => FAST_SECONDS,
            (Self::ForHardware, [0xF0, ..]) => on_cable + DIGEST_SECONDS,
            (Self::ForHardware, _) => on_cable,
        }
    }
}

pub struct Upload {
    banks: Vec<(Device, Arc<MidiBank>)>,
    device: Device,
    pace: Pace,
    rate_hz: u32,
    /// The next message, while there is an upload under way.
    next: Option<usize>,
    wait_frames: usize,
}

impl Upload {
    pub fn new(blueprint: &Blueprint) -> Self {
        let modules = blueprint.devices.iter().filter(|device| device.sends_midi());
        let midi_bank =
            |&device: &Device| Some((device, blueprint.rack.clip_bank(device)?.midi()?.clone()));
        let mut upload = Self {
            banks: modules.filter_map(midi_bank).collect(),
            device: blueprint.settings.device,
            pace: Pace::of(&blueprint.settings.hardware),
            rate_hz: blueprint.rate_hz,
            next: None,
            wait_frames: 0,
        };
        upload.restart();
        upload
    }

    fn messages(&self) -> &[Arc<[u8]>] {
        self.banks.iter().find(|bank| bank.0 == self.device).map_or(&[], |bank| &bank.1.upload)
    }

    pub fn restart(&mut self) {
        self.next = (!self.messages().is_empty()).then_some(0);
    }

    pub fn configure(&mut self, settings: &Settings) {
        self.pace = Pace::of(&settings.hardware);
        if std::mem::replace(&mut self.device, settings.device) != settings.device {
            self.restart();
        }
    }

    /// What the synthesiser already has is not sent again.
    pub fn continue_from(&mut self, old: &Self) {
        self.wait_frames = old.wait_frames;
        if self.device == old.device && self.messages() == old.messages() {
            self.next = old.next;
        }
    }

    pub fn progress(&self) -> Option<f32> {
        Some(self.next? as f32 / self.messages().len().max(1) as f32)
    }

    /// True when the last message has just had its time.
    pub fn run_due(&mut self, out: &mut MidiOut) -> bool {
        let Some(next) = self.next.filter(|_| self.wait_frames == 0) else { return false };
        let Some(message) = self.messages().get(next) else {
            self.next = None;
            return true;
        };
        out.send_stored(message);
        self.wait_frames =
            (self.pace.pause_seconds(message) * f64::from(self.rate_hz)).ceil() as usize;
        self.next = Some(next + 1);
        false
    }

    pub fn frames_until_due(&self) -> usize {
        if self.next.is_some() { self.wait_frames } else { usize::MAX }
    }

    pub fn pass(&mut self, frames: usize) {
        self.wait_frames = self.wait_frames.saturating_sub(frames);
    }
}
