//! One operator: a sine with its own pitch, envelope and level.

use super::envelope::{Beat, Envelope, Key, SILENT, Stage};
use super::pitch::Pitch;
use super::register;
use super::tables::Tables;

/// Registers 40 to E0.
#[derive(Clone, Copy, Default)]
struct Registers([u8; 6]);

impl Registers {
    fn fine_detune(self) -> u8 {
        self.0[0] >> 4 & 7
    }

    fn multiplier(self) -> u8 {
        self.0[0] & 15
    }

    fn ramps(self) -> bool {
        self.0[1] & register::RAMP != 0
    }

    fn total_level(self) -> u16 {
        (self.0[1] & 127).into()
    }

    fn key_scale_rate(self) -> u8 {
        self.0[2] >> 6
    }

    fn has_tremolo(self) -> bool {
        self.0[3] & 0x80 != 0
    }

    fn coarse_detune(self) -> u8 {
        self.0[4] >> 6
    }

    fn sustain_level(self) -> u8 {
        if self.0[5] >> 4 == 15 { 31 } else { self.0[5] >> 4 }
    }

    fn rate(self, stage: Stage) -> u8 {
        match stage {
            Stage::Attack => self.0[2] & 31,
            Stage::FirstDecay => self.0[3] & 31,
            Stage::SecondDecay => self.0[4] & 31,
            Stage::Release => 2 * (self.0[5] & 15) + 1,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Operator {
    registers: Registers,
    pub is_key_down: bool,
    was_key_down: bool,
    /// The top ten of its twenty bits are the phase.
    accumulator: u32,
    envelope: Envelope,
    /// The total level in the envelope's steps, as far as the ramp has brought it.
    level: u16,
    /// The LFO, as this operator last saw it, and its channel's amplitude sensitivity.
    tremolo: u8,
    pub vibrato: i16,
    tremolo_factor: u16,

    /// These follow from all the above.
    key_code: u8,
    step: u32,
    rate: Option<u8>,
    pub attenuation: u16,
}

impl Default for Operator {
    fn default() -> Self {
        let mut operator = Self {
            registers: Registers::default(),
            is_key_down: false,
            was_key_down: false,
            accumulator: 0,
            envelope: Envelope::default(),
            level: 0,
            tremolo: 0,
            vibrato: 0,
            tremolo_factor: 0,
            key_code: 0,
            step: 0,
            rate: None,
            attenuation: SILENT,
        };
        operator.tune(Pitch::default());
        operator
    }
}

impl Operator {
    /// It must then be tuned.
    pub fn write(&mut self, address: u8, value: u8) {
        self.registers.0[usize::from(address - register::MULTIPLIER) / 32] = value;
        self.update_attenuation();
    }

    /// `pitch` is its channel's, with the vibrato.
    pub fn tune(&mut self, pitch: Pitch) {
        let own = pitch.detuned(self.registers.coarse_detune());
        self.key_code = own.key_code();
        self.step = own.step(self.registers.fine_detune(), self.registers.multiplier());
        self.rate = self.rate_of(self.envelope.stage);
    }

    pub fn set_amplitude_sensitivity(&mut self, sensitivity: u8) {
        self.tremolo_factor = 1 << sensitivity >> 1;
        self.update_attenuation();
    }

    pub fn set_tremolo(&mut self, tremolo: u8) {
        if tremolo != self.tremolo {
            self.tremolo = tremolo;
            self.update_attenuation();
        }
    }

    fn update_attenuation(&mut self) {
        let factor = if self.registers.has_tremolo() { self.tremolo_factor } else { 0 };
        self.attenuation =
            (self.envelope.attenuation + self.level + factor * u16::from(self.tremolo)).min(SILENT);
    }

    /// From above, a ramp stops seven steps short.
    pub fn is_level_moving(&self) -> bool {
        let target = self.registers.total_level();
        if self.registers.ramps() { self.level >> 3 != target } else { self.level != 8 * target }
    }

    pub fn move_level(&mut self, is_ramp_due: bool) {
        let target = 8 * self.registers.total_level();
        if !self.registers.ramps() {
            self.level = target;
        } else if is_ramp_due && self.is_level_moving() {
            self.level = if self.level < target { self.level + 1 } else { self.level - 1 };
        }
        self.update_attenuation();
    }

    fn rate_of(&self, stage: Stage) -> Option<u8> {
        let own = self.registers.rate(stage);
        let scaling = self.key_code >> (3 - self.registers.key_scale_rate());
        (own != 0).then(|| (2 * own + scaling).min(63))
    }

    /// False if a beat has nothing for an envelope that has settled.
    pub fn is_moved_by(&self, beat: Beat) -> bool {
        beat.moves(self.rate) && self.envelope != Envelope::default()
    }

    pub fn is_settled(&self) -> bool {
        self.envelope.is_settled(self.registers.sustain_level())
    }

    pub fn step_envelope(&mut self, beat: Beat) {
        let (key, rate) = match (self.was_key_down, self.is_key_down) {
            (false, true) => (Key::Struck, self.rate_of(Stage::Attack)),
            (true, true) => (Key::Down, self.rate),
            (_, false) => (Key::Up, self.rate),
        };
        self.was_key_down = self.is_key_down;
        if key == Key::Struck {
            self.accumulator = 0;
        }

        let old = self.envelope;
        self.envelope = old.next(key, rate, self.registers.sustain_level(), beat);
        if self.envelope.stage != old.stage {
            self.rate = self.rate_of(self.envelope.stage);
        }
        self.update_attenuation();
    }

    /// Only a key can make it heard again.
    pub fn has_died_away(&self) -> bool {
        self.envelope == Envelope::default() && self.is_key_down == self.was_key_down
    }

    #[inline(always)]
    pub fn sample(&mut self, modulation: i32, tables: &Tables) -> i32 {
        let phase = (self.accumulator >> 10) as i32;
        self.accumulator = self.accumulator.wrapping_add(self.step);
        tables.output(phase + modulation, self.attenuation)
    }
}
