//! Sends a bank to an outside synthesiser, no faster than it can take it.

use std::sync::Arc;

use super::machine::Plan;
use super::midi_out::MidiOut;
use crate::model::bank::midi::MidiBank;
use crate::model::{Device, Settings};

const CABLE_BYTES_PER_SECOND: f64 = 3125.0;
/// The first MT-32 overruns its buffer without this after each SysEx message.
const DIGEST_SECONDS: f64 = 0.04;
/// An emulator needs no pause, but a host's event buffer is finite.
const FAST_SECONDS: f64 = 0.0005;

/// How long to wait after a message of an upload.
pub fn pause_seconds(message: &[u8], fast: bool) -> f64 {
    match message {
        _ if fast => FAST_SECONDS,
        [0xF0, ..] => message.len() as f64 / CABLE_BYTES_PER_SECOND + DIGEST_SECONDS,
        _ => message.len() as f64 / CABLE_BYTES_PER_SECOND,
    }
}

pub struct Upload {
    banks: Vec<(Device, Arc<MidiBank>)>,
    device: Device,
    fast: bool,
    rate_hz: u32,
    /// The next message, while there is an upload under way.
    next: Option<usize>,
    wait_frames: usize,
}

impl Upload {
    pub fn new(plan: &Plan) -> Self {
        let midi_devices = plan.devices.iter().filter(|device| device.sends_midi());
        let banks = midi_devices
            .filter_map(|&device| Some((device, plan.rack.bank(device)?.midi()?.clone())))
            .collect();
        let device = plan.settings.device;
        let fast = plan.settings.hardware.fast_upload;
        let mut upload =
            Self { banks, device, fast, rate_hz: plan.rate_hz, next: None, wait_frames: 0 };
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
        self.fast = settings.hardware.fast_upload;
        if std::mem::replace(&mut self.device, settings.device) != settings.device {
            self.restart();
        }
    }

    /// What the synthesiser already has is not sent again.
    pub fn continue_from(&mut self, old: &Self) {
        self.wait_frames = old.wait_frames;
        if self.messages() == old.messages() {
            self.next = old.next;
        }
    }

    pub fn progress(&self) -> Option<f32> {
        Some(self.next? as f32 / self.messages().len().max(1) as f32)
    }

    /// True when the last message has just had its time.
    pub fn run_due(&mut self, out: &mut MidiOut) -> bool {
        let Some(next) = self.next.filter(|_| self.wait_frames == 0) else { return false };
        let pause = self.messages().get(next).map(|message| {
            out.send_stored(message);
            pause_seconds(message, self.fast)
        });
        self.next = pause.map(|_| next + 1);
        self.wait_frames = (pause.unwrap_or(0.0) * f64::from(self.rate_hz)).ceil() as usize;
        pause.is_none()
    }

    pub fn frames_until_due(&self) -> usize {
        if self.next.is_some() { self.wait_frames } else { usize::MAX }
    }

    pub fn pass(&mut self, frames: usize) {
        self.wait_frames = self.wait_frames.saturating_sub(frames);
    }
}
