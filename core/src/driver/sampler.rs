//! Recordings under a keyboard: one across all the keys, or several with a key each.

use std::sync::Arc;

use super::board::Board;
use super::curves::live_gain;
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::Chip;
use crate::chip::dac::{self, Dac};
use crate::dsp::Analogue;
use crate::format::bank::FIRST_SAMPLE_KEY;
use crate::model::{Hardware, Sample};

/// A lone recording has its own pitch on middle C.
pub const ROOT_KEY: u8 = 60;

pub struct Sampler {
    recordings: Arc<[Sample]>,
    board: Board<Dac>,
}

impl Sampler {
    pub fn new(recordings: Arc<[Sample]>) -> Self {
        Self { recordings, board: Board::new() }
    }

    /// The recording for a key, and how far it is transposed.
    fn find(&self, key: u8) -> Option<(usize, f64)> {
        match self.recordings.len() {
            1 => Some((0, f64::from(key) - f64::from(ROOT_KEY))),
            count => key
                .checked_sub(FIRST_SAMPLE_KEY)
                .map(|index| (index.into(), 0.0))
                .filter(|found| found.0 < count),
        }
    }

    fn update(&mut self, note: Note) {
        let Some((index, semitones)) = self.find(note.key) else { return };
        let bend = if note.setup.is_live() { note.channel.live_bend_ratio() } else { 1.0 };
        let rate_hz = f64::from(self.recordings[index].rate_hz) * (semitones / 12.0).exp2() * bend;
        let gain =
            live_gain(note.velocity, note.channel.volume()) * f64::from(note.setup.master()) / 15.0;
        self.board.write_voice(note.voice, dac::RATE, (256.0 * rate_hz).round() as u32);
        self.board.write_voice(note.voice, dac::GAIN, (65536.0 * gain) as u32);
    }
}

impl Synth for Sampler {
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.board.install(1, || {
            Dac::new(self.recordings.clone(), setup.hardware.stepped, setup.rate_hz)
        });
        // The games play one sample at a time, whichever channel asks.
        let (policy, voices) =
            if setup.is_live() { (Policy::Lingering, 0xFFFF) } else { (Policy::Priority, 1) };
        Layout::new(policy, &Setup { chips: 1, ..*setup }, Dac::VOICES, voices)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    fn analogue(&self, _: &Hardware, _: &Setup) -> Analogue {
        Analogue::plain(0.4)
    }

    fn accepts(&self, key: u8, _: &Channel, _: &Setup) -> bool {
        self.find(key).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some((index, _)) = self.find(note.key) else { return };
        self.update(note);
        self.board.write_voice(
            note.voice,
            dac::PASSES,
            if note.setup.is_live() { self.recordings[index].repeats } else { 1 },
        );
        self.board.write_voice(note.voice, dac::START, index as u32);
    }

    /// In a set of effects, those that have an end play to it.
    fn release(&mut self, note: Note, cause: Release) -> bool {
        let endless =
            self.find(note.key).is_some_and(|(index, _)| self.recordings[index].repeats == 0);
        if self.recordings.len() == 1 || endless || cause == Release::AllNotes {
            self.cut(note);
        }
        true
    }

    fn cut(&mut self, note: Note) {
        self.board.write_voice(note.voice, dac::FADE, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        if matches!(change, Change::Wheel | Change::Volume) && note.state != VoiceState::Idle {
            self.update(note);
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let (chip, voice) = self.board.chip_of(note.voice);
        chip.is_running(voice)
    }
}
