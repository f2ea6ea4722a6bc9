//! Recordings under a keyboard: one across all the keys, or several with a key each.

use std::sync::Arc;

use super::window::windowed;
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
use crate::model::bank::sampled::Wave;
use crate::model::modulation::Target;
use crate::model::{Hardware, Sample};

pub struct Sampler {
    recordings: Arc<[Sample]>,
    board: Board<Dac>,
    /// The recording that each voice was started on.
    started: [usize; Dac::VOICES],
}

impl Sampler {
    pub fn new(recordings: Arc<[Sample]>) -> Self {
        Self { recordings, board: Board::new(), started: [0; _] }
    }

    /// A layer that chooses among its recordings has each across the keyboard.
    fn follows_keys(&self, note: Note) -> bool {
        self.recordings.len() == 1 || note.timbre.get(Target::Instrument).is_some()
    }

    fn wave(&self, index: usize, note: Note) -> Wave {
        let recording = &self.recordings[index];
        let repeat = recording.held_loop().map(|repeat| repeat.start as u32..repeat.end as u32);
        let first = recording.keying.start_frame as u32..recording.frames() as u32;
        windowed(&Wave { first, repeat }, note.timbre)
    }

    /// A recording repeats only where something will end it. A clip counts its own passes.
    fn write_loop(&mut self, index: usize, note: Note) {
        let is_played = note.setup.curve == Curve::Full;
        let repeat = self.wave(index, note).repeat.filter(|_| is_played);
        let own_passes = if is_played { self.recordings[index].repeats } else { 1 };
        self.board.write_voice(
            note.voice,
            dac::PASSES,
            if repeat.is_some() { 0 } else { own_passes },
        );
        if is_played {
            let repeat = repeat.unwrap_or_default();
            self.board.write_voice(note.voice, dac::LOOP_START, repeat.start);
            self.board.write_voice(note.voice, dac::LOOP_END, repeat.end);
        }
    }

    fn recording_for(&self, note: Note) -> Option<usize> {
        if self.follows_keys(note) {
            return Some(usize::from(note.program).min(self.recordings.len() - 1));
        }
        let index = usize::from(note.key.checked_sub(FIRST_SAMPLE_KEY)?);
        (index < self.recordings.len()).then_some(index)
    }

    fn write_rate_and_gain(&mut self, note: Note) {
        let Some(index) = self.recording_for(note) else { return };
        let root_key = self.recordings[index].keying.root_key;
        let semitones = if self.follows_keys(note) { f64::from(note.key) - root_key } else { 0.0 };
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
        self.recording_for(note).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some(index) = self.recording_for(note) else { return };
        self.started[note.voice] = index;
        self.write_rate_and_gain(note);
        self.write_loop(index, note);
        self.board.write_voice(note.voice, dac::START, index as u32);
        if let start @ 1.. = self.wave(index, note).first.start {
            self.board.write_voice(note.voice, dac::POSITION, start);
        }
    }

    /// In a set of effects, those that have an end play to it.
    fn release(&mut self, note: Note, cause: Release) -> Fate {
        let is_endless = self.wave(self.started[note.voice], note).repeat.is_some();
        if self.follows_keys(note) || is_endless || cause == Release::AllNotes {
            self.cut(note, Cut::AtOnce);
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.board.write_voice(note.voice, dac::FADE, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        let started = self.started[note.voice];
        match change {
            _ if note.is_idle() => {}
            Change::Pitch | Change::Volume => self.write_rate_and_gain(note),
            Change::Colour if !note.is_keyed() => {}
            Change::Colour if self.recording_for(note) != Some(started) => self.start(note),
            Change::Colour => self.write_loop(started, note),
            _ => {}
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let (chip, voice) = self.board.chip_of(note.voice);
        if chip.is_running(voice) { Fate::Busy } else { Fate::Free }
    }
}
