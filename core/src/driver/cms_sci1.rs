//! The multi-track Game Blaster driver, and the card as both its drivers see it.

use std::sync::Arc;

use super::board::Board;
use super::step_envelope::{self, StepEnvelope, amplitude};
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::saa1099::{self, AMPLITUDE, CONTROL, FREQUENCY, OCTAVE, Saa1099, TONE_ENABLE};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::psg::Envelopes;

pub const VOICES: usize = 12;

/// Frequency values, in quarter semitones from A.
#[rustfmt::skip]
pub const VALUES: [u8; 48] = [
      3,  10,  17,  24,  31,  38,  46,  51,  58,  64,  71,  77,  83,  89,  95, 101, 107, 113, 119, 124, 130, 135, 141, 146,
    151, 156, 162, 167, 172, 177, 182, 186, 191, 196, 200, 205, 209, 213, 217, 222, 226, 230, 234, 238, 242, 246, 250, 253,
];

/// 256 times the octave plus the value, for the nearest pitch that the chip has.
pub fn concert_pitch(hz: f64) -> i32 {
    let lowest_hz = saa1099::CLOCK_HZ / 512.0 / 511.0;
    let octave = (hz / lowest_hz).log2().floor();
    let value = 511.0 - saa1099::CLOCK_HZ / 512.0 * octave.exp2() / hz;
    256 * octave.clamp(0.0, 7.0) as i32 + value.round().min(255.0) as i32
}

pub struct GameBlaster {
    pub board: Board<Saa1099>,
    /// Two voices share each octave register.
    octaves: [u8; MAX_VOICES],
}

impl GameBlaster {
    pub fn new() -> Self {
        Self { board: Board::new(), octaves: [0; MAX_VOICES] }
    }

    pub fn reset(&mut self, setup: &Setup) {
        self.board.install(2 * setup.chips, || Saa1099::new(setup.rate_hz));
        self.octaves.fill(0);
        for first in self.board.first_voices() {
            for (register, value) in [(TONE_ENABLE, 0x3Fu8), (CONTROL, 2), (CONTROL, 1)] {
                self.board.write(first, register, value);
            }
        }
    }

    pub fn analogue(hardware: &Hardware) -> Analogue {
        Analogue {
            high_pass_hz: 20.0,
            width: hardware.stereo_width,
            ..Analogue::plain(0.13 / 15.0)
        }
    }

    /// `pitch` is 256 times the octave plus the value.
    pub fn tune(&mut self, voice: usize, pitch: i32) {
        let channel = (voice % 6) as u16;
        self.octaves[voice] = (pitch >> 8).clamp(0, 7) as u8;
        self.board.write(voice, FREQUENCY + channel, pitch as u8);
        self.board.write(
            voice,
            OCTAVE + channel / 2,
            self.octaves[voice | 1] << 4 | self.octaves[voice & !1],
        );
    }

    pub fn set_amplitude(&mut self, voice: usize, [left, right]: [u32; 2]) {
        self.board.write(voice, AMPLITUDE + (voice % 6) as u16, right << 4 | left);
    }
}

pub struct CmsSci1 {
    envelopes: Arc<Envelopes>,
    card: GameBlaster,
    slots: [StepEnvelope; MAX_VOICES],
}

impl CmsSci1 {
    pub fn new(envelopes: Arc<Envelopes>) -> Self {
        Self { envelopes, card: GameBlaster::new(), slots: [StepEnvelope::default(); MAX_VOICES] }
    }

    fn tune(&mut self, note: Note) {
        let quarters =
            (4 * (i32::from(note.key) - 21) + note.channel.bend_quarters(170)).clamp(0, 383);
        let tabled = 256 * (quarters / 48) + i32::from(VALUES[quarters as usize % 48]);
        self.card.tune(
            note.voice,
            if note.setup.is_live() {
                concert_pitch(note.channel.live_hz(note.key))
            } else {
                tabled
            },
        );
    }
}

impl Synth for CmsSci1 {
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.card.reset(setup);
        Layout::new(Policy::Lingering, setup, VOICES, 0xFFF)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.card.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        GameBlaster::analogue(hardware)
    }

    fn accepts(&self, key: u8, _: &Channel, setup: &Setup) -> bool {
        setup.is_live() || step_envelope::KEYS.contains(&key)
    }

    fn start(&mut self, note: Note) {
        self.slots[note.voice] = StepEnvelope::new(note.channel.program);
        self.tune(note);
    }

    fn release(&mut self, _: Note, _: Release) -> bool {
        true
    }

    fn cut(&mut self, note: Note) {
        self.card.set_amplitude(note.voice, [0; 2]);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        if change == Change::Wheel && note.state != VoiceState::Idle {
            self.tune(note);
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let alive = self.slots[note.voice].step(&self.envelopes, note.state);
        let level = if alive { self.slots[note.voice].level } else { 0 };
        let full = amplitude(note, level)
            .max((level * note.channel.volume() * note.setup.master()).min(1));
        let sides = match u32::from(note.channel.pan / 4) {
            pan @ 16.. => [full * (31 - pan) / 15, full],
            pan => [full, full * pan / 15],
        };
        self.card.set_amplitude(note.voice, sides);
        alive
    }
}
