//! One voice of SCI0's Game Blaster driver: its envelope, its vibrato and its pitch, faults and all.

use crate::model::bank::psg::{CmsEnvelope, CmsLayer};

/// Frequency values, in quarter semitones from A. They are not quite the multi-track driver's.
#[rustfmt::skip]
const VALUES: [u8; 48] = [
      3,  10,  17,  24,  31,  38,  45,  51,  58,  65,  71,  77,  83,  90,  96, 102,
    107, 113, 119, 125, 130, 136, 141, 146, 151, 157, 162, 167, 172, 177, 181, 186,
    191, 195, 200, 204, 209, 213, 217, 221, 226, 230, 234, 238, 242, 246, 249, 253,
];

/// What the driver takes for a second voice's value, by its bend from −24. It is reading its own
/// name and header.
#[rustfmt::skip]
const STRAY_VALUES: [u8; 37] = [
    117, 115, 105,  99,  32,  83, 121, 115, 116, 101, 109,  47,  71,  97, 109, 101,  32,  66, 108,
     97, 115, 116, 101, 114,   2,   1,  35, 101,   0,  32,   2,  33,   2,  76,   3,   1,   1,
];

const OCTAVE_QUARTERS: i32 = 48;
const TOP_OCTAVE: u8 = 7;

/// So many tenths of a level, in the chip's steps of 16.
pub fn tenths(share: u8, level: u8) -> u8 {
    (16 * (u32::from(share) * u32::from(level / 16) / 10)).min(255) as u8
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Off,
    Start,
    Attack,
    Decay,
    Sustain,
    Release,
}

/// What a step leaves for the chip, which gets it a tick later.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Output {
    pub octave: u8,
    pub value: u8,
    pub amplitude: u8,
    pub is_on_right: bool,
}

#[derive(Clone, Copy, Default)]
pub struct CmsVoice {
    pub layer: CmsLayer,
    pub is_on_right: bool,
    pub volume: u8,
    pub peak: u8,
    sustain_level: u8,
    pub level: u8,
    pub phase: Phase,
    delay_ticks: u8,

    pub note: Option<u8>,
    /// The count of ticks with events at which that began.
    pub birth: u32,
    pub bend_quarters: i32,
    octave: u8,
    value: u8,
    /// It is bent below its octave's A. The original then reads outside its table.
    is_below_octave: bool,
    vibrato_step: i8,
    vibrato_ticks: u8,
    pub output: Output,
}

impl CmsVoice {
    /// Its volume is the byte that only marks an envelope as used.
    pub fn new(envelope: CmsEnvelope, is_on_right: bool) -> Self {
        let layer = CmsLayer { envelope, ..CmsLayer::default() };
        Self { layer, is_on_right, volume: envelope.on, peak: envelope.on, ..Self::default() }
    }

    /// Its level, phase, pitch and running vibrato go on.
    pub fn load(&mut self, layer: CmsLayer, volume: u8) {
        self.layer = layer;
        self.peak = layer.envelope.on;
        self.set_volume(volume);
    }

    /// A peak of 0 stays until the next envelope is loaded.
    pub fn set_volume(&mut self, volume: u8) {
        self.volume = volume;
        if self.peak != 0 {
            self.peak = volume;
        }
        self.sustain_level = tenths(self.layer.envelope.sustain_tenths, self.peak);
    }

    pub fn release(&mut self) {
        self.note = None;
        self.phase = Phase::Release;
    }

    pub fn cut(&mut self) {
        self.note = None;
        self.phase = Phase::Off;
        self.level = 0;
        self.output.amplitude = 0;
    }

    fn index(&self, key: u8) -> i32 {
        4 * ((i32::from(key) + 3) % 12) + self.bend_quarters
    }

    fn octave_of(key: u8) -> u8 {
        ((key + 3) / 12).saturating_sub(2).min(TOP_OCTAVE)
    }

    fn take_value(&mut self, index: i32) {
        self.is_below_octave = index < 0;
        self.value = VALUES[index.rem_euclid(OCTAVE_QUARTERS) as usize];
    }

    /// The value's shift does not carry.
    fn shift(&mut self) {
        self.value = self.value.wrapping_add_signed(self.layer.value_shift);
        self.octave = self.octave.saturating_add_signed(self.layer.octave_shift).min(TOP_OCTAVE);
    }

    /// A note that is bent up through A goes down an octave, to a value that is no pitch at all.
    pub fn start(&mut self, key: u8) {
        let index = self.index(key);
        self.octave = Self::octave_of(key);
        self.take_value(index);
        match index - OCTAVE_QUARTERS {
            ..0 => {}
            _ if self.octave == TOP_OCTAVE => self.octave += 1,
            excess => {
                self.value = (16 * (excess / 16 * (excess % 16) / 10)) as u8;
                self.octave = self.octave.saturating_sub(1);
            }
        }
        self.shift();

        self.phase = Phase::Start;
        self.delay_ticks = self.layer.delay_ticks;
        self.vibrato_step = self.layer.envelope.vibrato_step;
        self.vibrato_ticks = self.layer.envelope.vibrato_ticks;
    }

    /// It drops the value's shift and the vibrato. Every message above A goes up a further octave.
    pub fn follow_wheel(&mut self, key: u8) {
        let index = self.index(key);
        self.take_value(index);
        if index >= OCTAVE_QUARTERS && self.octave == TOP_OCTAVE {
            self.value = VALUES[VALUES.len() - 1];
        } else if index >= OCTAVE_QUARTERS {
            self.octave = self.octave.wrapping_add(1);
        }
    }

    /// Every message takes it down an octave. Where the original reads a variable, it plays what was meant.
    pub fn follow_wheel_as_second(&mut self, key: u8) {
        self.is_below_octave = false;
        match STRAY_VALUES.get((self.bend_quarters + 24) as usize) {
            Some(_) if self.octave == 0 => self.value = VALUES[0],
            Some(&stray) => {
                self.octave -= 1;
                self.value = stray;
            }
            None => {
                let index = self.index(key);
                self.octave = Self::octave_of(key) + u8::from(index >= OCTAVE_QUARTERS);
                self.take_value(index);
                self.shift();
            }
        }
    }

    /// The original means to take off the voice's own attack at the start, and takes voice 1's.
    fn step_envelope(&mut self, attack_of_voice_1: u8) {
        let CmsEnvelope { attack, decay, release, .. } = self.layer.envelope;
        if self.phase == Phase::Start {
            let half = if attack < 128 { attack.max(self.level / 2) } else { self.level / 2 };
            self.level = half.wrapping_sub(attack_of_voice_1);
            self.phase = Phase::Attack;
        }
        (self.level, self.phase) = match self.phase {
            Phase::Start | Phase::Attack => match self.level.checked_add(attack) {
                Some(level) if level <= self.peak => (level, Phase::Attack),
                _ => (self.peak, Phase::Decay),
            },
            Phase::Decay => match self.level.saturating_sub(decay) {
                level if level <= self.sustain_level => (level, Phase::Sustain),
                level => (level, Phase::Decay),
            },
            Phase::Sustain => (self.sustain_level, Phase::Sustain),
            Phase::Release if self.level >= release => (self.level - release, Phase::Release),
            Phase::Release | Phase::Off => (self.level.saturating_sub(release), Phase::Off),
        };
    }

    fn step_vibrato(&mut self) {
        let pitch = u16::from_be_bytes([self.octave, self.value]);
        [self.octave, self.value] =
            pitch.wrapping_add_signed(self.vibrato_step.into()).to_be_bytes();
        self.vibrato_ticks = self.vibrato_ticks.wrapping_sub(1);
        if self.vibrato_ticks == 0 {
            self.vibrato_step = self.vibrato_step.wrapping_neg();
            self.vibrato_ticks = 2 * (self.layer.envelope.vibrato_ticks & 15);
        }
    }

    pub fn step(&mut self, attack_of_voice_1: u8) {
        self.output.is_on_right = self.is_on_right;
        if self.phase == Phase::Start && self.delay_ticks > 0 {
            self.delay_ticks -= 1;
            self.output.amplitude =
                if self.is_on_right { self.level / 16 } else { self.level % 16 };
            return;
        }
        let was_off = self.phase == Phase::Off;
        self.step_envelope(attack_of_voice_1);
        self.output.amplitude = self.level / 16;
        if was_off {
            return;
        }
        if self.layer.envelope.vibrato_step != 0 {
            self.step_vibrato();
        }
        self.output.octave = self.octave.saturating_sub(self.is_below_octave.into()) & TOP_OCTAVE;
        self.output.value = self.value;
    }
}
