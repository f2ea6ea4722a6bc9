//! The multi-track Game Blaster driver: twelve voices with the envelopes of patch 101.

use crate::live::{Curve, Reach, Stereo};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::cms_port::{CmsPort, VOICES, nearest_pitch, tabled_pitch};
use super::step_envelope::{KEYS, StepEnvelope};
use crate::driver::board::Chips;
use crate::driver::curves::square_amplitude;
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::driver::voices::{
    Change, Cut, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::psg::Envelopes;

pub struct CmsSci1 {
    envelopes: Arc<Envelopes>,
    port: CmsPort,
    slots: [StepEnvelope; MAX_VOICES],
}

/// The left and right amplitudes of an envelope's level.
fn amplitudes(note: Note, level: u32) -> [u32; 2] {
    let full = square_amplitude(note, level);
    match u32::from(note.pan / 4) {
        pan @ 16.. => [full * (31 - pan) / 15, full],
        pan => [full, full * pan / 15],
    }
}

impl CmsSci1 {
    pub fn new(envelopes: Arc<Envelopes>) -> Self {
        Self { envelopes, port: CmsPort::new(), slots: [StepEnvelope::default(); MAX_VOICES] }
    }

    fn tune(&mut self, note: Note) {
        let quarters = 4 * (i32::from(note.key) - 21) + note.channel.bend_quarters(170);
        let pitch = match note.exact_hz() {
            Some(hz) => nearest_pitch(hz),
            None => tabled_pitch(quarters.clamp(0, 383)),
        };
        self.port.write_pitch(note.voice, pitch);
    }
}

impl Synth for CmsSci1 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.reset(setup);
        Layout::new(Policy::Lingering, setup.chips, VOICES, 0xFFF)
            .reaching(Reach::new(Stereo::Panned))
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        CmsPort::analogue(hardware)
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(envelopes) = revision.envelopes(&self.envelopes) else { return false };
        for slot in &mut self.slots {
            slot.reload(&envelopes);
        }
        self.envelopes = envelopes;
        true
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let is_rising = self.slots[voice].is_rising(&self.envelopes);
        Progress { is_rising, ..Progress::of(state) }
    }

    fn accepts(&self, note: Note) -> bool {
        note.setup.tuning.keys(KEYS).contains(&note.key)
    }

    fn start(&mut self, note: Note) {
        self.slots[note.voice] = StepEnvelope::new(note.program);
        self.tune(note);
    }

    fn release(&mut self, _: Note, _: Release) -> Fate {
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.port.write_amplitude(note.voice, [0; 2]);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        match change {
            _ if note.is_idle() => {}
            Change::Pitch => self.tune(note),
            Change::Volume | Change::Pan if note.setup.curve == Curve::Full => {
                self.port
                    .write_amplitude(note.voice, amplitudes(note, self.slots[note.voice].level()));
            }
            _ => {}
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let Some(level) = self.slots[note.voice].step(&self.envelopes, note.state) else {
            self.cut(note, Cut::AtOnce);
            return Fate::Free;
        };
        self.port.write_amplitude(note.voice, amplitudes(note, level));
        Fate::Busy
    }
}
