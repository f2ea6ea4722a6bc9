//! The multi-track Game Blaster driver: twelve voices with the envelopes of patch 101.

use crate::live::{Reach, Stereo};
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
use crate::model::modulation::Target;

/// For each value of [`Target::EnvelopeWave`]: the envelope register, and how many cycles of the
/// middle voice's tone make one of the wave.
const ENVELOPE_WAVES: [(u8, f64); 3] = [(0, 1.0), (0x86, 8.0), (0x8A, 16.0)];
/// No tone is higher.
const TOP_HZ: f64 = 6990.0;
/// How much faster than its note pitched noise is clocked.
const NOISE_CYCLES: f64 = 8.0;

/// What the chip cannot reach comes down by octaves.
fn folded_pitch(mut hz: f64) -> i32 {
    while hz > TOP_HZ && hz.is_finite() {
        hz /= 2.0;
    }
    nearest_pitch(hz)
}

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
        // The first voice of a group clocks its noise, and the second its envelope.
        if let Some(hz) = note.exact_hz().filter(|_| note.setup.borrows_voices) {
            let (_, cycles) = ENVELOPE_WAVES[note.timbre.value(Target::EnvelopeWave) as usize];
            self.port.write_pitch(note.voice - 2, nearest_pitch((NOISE_CYCLES * hz).min(TOP_HZ)));
            self.port.write_pitch(note.voice - 1, folded_pitch(cycles * hz));
        }
    }

    fn write_timbre(&mut self, note: Note) {
        let (envelope, _) = ENVELOPE_WAVES[note.timbre.value(Target::EnvelopeWave) as usize];
        let noise = note.timbre.value(Target::Noise);
        self.port.write_enables(note.voice, noise != 1 && envelope == 0, noise != 0);
        if note.setup.borrows_voices {
            let noise_rate = note.timbre.get(Target::NoiseRate).unwrap_or(0);
            self.port.write_group(note.voice, noise_rate as u8, envelope);
        }
    }
}

impl Synth for CmsSci1 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.reset(setup);
        let voices = if setup.borrows_voices { 0b100_100_100_100 } else { 0xFFF };
        Layout::new(Policy::Lingering, setup.chips, VOICES, voices)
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
        self.write_timbre(note);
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
            Change::Colour => {
                self.write_timbre(note);
                self.tune(note);
            }
            Change::Volume | Change::Pan if note.follows_at_once() => {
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
