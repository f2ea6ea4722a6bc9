//! Recordings under a keyboard: one across all the keys, or several with a key each.

use std::sync::Arc;

use crate::chip::Chip;
use crate::chip::dac::{self, Dac, Reconstruction};
use crate::driver::board::{Board, Chips};
use crate::driver::curves::linear_gain;
use crate::driver::setup::Setup;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Release, Synth,
};
use crate::dsp::Analogue;
use crate::live::Curve;
use crate::model::bank::FIRST_SAMPLE_KEY;
use crate::model::{Hardware, Sample};

pub struct Sampler {
    recordings: Arc<[Sample]>,
    board: Board<Dac>,
}

impl Sampler {
    pub fn new(recordings: Arc<[Sample]>) -> Self {
        Self { recordings, board: Board::new() }
    }

    fn follows_keys(&self) -> bool {
        self.recordings.len() == 1
    }

    fn recording_for(&self, key: u8) -> Option<usize> {
        if self.follows_keys() {
            return Some(0);
        }
        let index = usize::from(key.checked_sub(FIRST_SAMPLE_KEY)?);
        (index < self.recordings.len()).then_some(index)
    }

    fn write_rate_and_gain(&mut self, note: Note) {
        let Some(index) = self.recording_for(note.key) else { return };
        let root_key = self.recordings[index].keying.root_key;
        let semitones = if self.follows_keys() { f64::from(note.key) - root_key } else { 0.0 };
        let own_hz = f64::from(self.recordings[index].rate_hz);
        let rate_hz = own_hz * (semitones / 12.0).exp2() * note.bend_ratio();
        let gain = linear_gain(note) * f64::from(note.setup.master()) / 15.0;
        self.board.write_voice(note.voice, dac::RATE, (256.0 * rate_hz).round() as u32);
        self.board.write_voice(note.voice, dac::GAIN, (65536.0 * gain) as u32);
    }
}

impl Synth for Sampler {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        let reconstruction =
            if setup.hardware.stepped { Reconstruction::Stepped } else { Reconstruction::Smooth };
        self.board.install(1, || Dac::new(self.recordings.clone(), reconstruction, setup.rate_hz));
        if setup.shares_voices() {
            Layout::new(Policy::Lingering, 1, Dac::VOICES, 0xFFFF).damped(Damping::ByMixer)
        } else {
            // The games play one sample at a time, whichever channel asks.
            Layout::new(Policy::Priority, 1, Dac::VOICES, 1)
        }
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, _: &Hardware, _: &Setup) -> Analogue {
        Analogue::plain(0.4)
    }

    fn accepts(&self, note: Note) -> bool {
        self.recording_for(note.key).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some(index) = self.recording_for(note.key) else { return };
        // A recording repeats only where something will end it. A clip counts its own passes.
        let recording = &self.recordings[index];
        let held_passes = if recording.held_loop().is_some() { 0 } else { recording.repeats };
        let passes = if note.setup.curve == Curve::Full { held_passes } else { 1 };
        self.write_rate_and_gain(note);
        self.board.write_voice(note.voice, dac::PASSES, passes);
        self.board.write_voice(note.voice, dac::START, index as u32);
    }

    /// In a set of effects, those that have an end play to it.
    fn release(&mut self, note: Note, cause: Release) -> Fate {
        let recording = self.recording_for(note.key).map(|index| &self.recordings[index]);
        let is_endless = recording.is_some_and(|recording| recording.held_loop().is_some());
        if self.follows_keys() || is_endless || cause == Release::AllNotes {
            self.cut(note, Cut::AtOnce);
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.board.write_voice(note.voice, dac::FADE, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        if matches!(change, Change::Pitch | Change::Volume) && !note.is_idle() {
            self.write_rate_and_gain(note);
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let (chip, voice) = self.board.chip_of(note.voice);
        if chip.is_running(voice) { Fate::Busy } else { Fate::Free }
    }
}
