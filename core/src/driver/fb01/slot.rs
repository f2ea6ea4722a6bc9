//! A slot, which Yamaha calls an instrument: a voice on some of the chip's channels.

use arrayvec::ArrayVec;

use super::pitch::{CLOCK_SHARPNESS, Glide, OCTAVE, folded};
use crate::chip::opp::register::{LEFT, RIGHT};
use crate::model::bank::fb01::Fb01Voice;
use crate::model::message::WHEEL_CENTRE;
use crate::set::VoiceSet;

pub struct Slot {
    /// Its own copy, which an upload does not change.
    pub voice: Fb01Voice,
    pub bank: u8,
    pub voice_number: u8,
    pub note_count: u8,
    pub midi_channel: u8,
    pub highest_key: u8,
    pub lowest_key: u8,
    /// In 64ths of a semitone.
    pub detune: i8,
    pub octaves: i8,
    pub output_level: u8,
    pub pan: u8,
    pub is_lfo_off: bool,
    pub glide_time: u8,
    pub bend_semitones: u8,
    pub is_mono: bool,
    /// What sets the LFO's pitch depth: nothing, pressure, or controller 1, 2 or 4.
    pub vibrato_controller: u8,

    pub wheel: u16,
    pub volume: u8,
    pub is_pedal_down: bool,
    pub may_glide: bool,
    /// In mono, the keys that are held under the one that sounds.
    pub earlier_keys: ArrayVec<i32, 2>,

    pub channels: VoiceSet,
    /// The search for a channel starts after this one.
    pub cursor: usize,
    /// A glide starts from this one's pitch.
    pub latest: usize,
}

impl Slot {
    /// As it is at power-on, before it has channels or a voice.
    pub fn new(number: usize) -> Self {
        Self {
            voice: Fb01Voice::EMPTY,
            bank: 2,
            voice_number: if number == 0 { 5 } else { 0 },
            note_count: 0,
            midi_channel: number as u8,
            highest_key: 127,
            lowest_key: 0,
            detune: 0,
            octaves: 0,
            output_level: 127,
            pan: 64,
            is_lfo_off: false,
            glide_time: 0,
            bend_semitones: if number == 0 { 5 } else { 2 },
            is_mono: false,
            vibrato_controller: 2,
            wheel: WHEEL_CENTRE,
            volume: 127,
            is_pedal_down: false,
            may_glide: true,
            earlier_keys: ArrayVec::new(),
            channels: VoiceSet::EMPTY,
            cursor: 0,
            latest: 0,
        }
    }

    pub fn sides(&self) -> u8 {
        match self.pan {
            ..32 => LEFT,
            96.. => RIGHT,
            _ => LEFT | RIGHT,
        }
    }

    pub fn sensitivity_bits(&self) -> u8 {
        if self.is_lfo_off { 0 } else { self.voice.sensitivity_bits() }
    }

    /// What the chip is to play for a note's pitch. `master_tuning` is as the detune.
    pub fn chip_pitch(&self, pitch: i32, master_tuning: i8) -> i32 {
        let wheel = (i32::from(self.wheel) - i32::from(WHEEL_CENTRE)) >> 1;
        let bend = (wheel * i32::from(self.bend_semitones)) >> 4;
        let own =
            folded(pitch + OCTAVE * i32::from(self.octaves) + 4 * i32::from(self.detune) + bend);
        folded(own + 4 * i32::from(master_tuning) - CLOCK_SHARPNESS)
    }
}

/// What the firmware knows of one of the chip's channels.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// From its note-on to its note-off.
    pub is_held: bool,
    /// Until its key goes off at the chip.
    pub is_sounding: bool,
    /// By the sostenuto.
    pub is_marked: bool,
    /// As a pitch, since a key may have a fraction.
    pub key: i32,
    pub glide: Glide,
    pub levels: [u8; 4],
}
