//! The one LFO that all channels share.

use super::noise::Noise;
use super::register::PITCH_DEPTH;

#[derive(Clone, Copy, Default, PartialEq)]
enum Wave {
    #[default]
    Saw,
    Square,
    Triangle,
    Noise,
}

#[derive(Default)]
pub struct Lfo {
    rate: u8,
    wave: Wave,
    amplitude_depth: u8,
    pitch_depth: u8,
    is_held: bool,
    /// Rounds of eight samples since the last beat.
    counter: u32,
    is_beat_due: bool,
    beats: u32,
    /// Nine bits. Only the triangle takes all of them for a cycle.
    position: u16,
    /// As they were last latched, before a channel's sensitivities.
    pub tremolo: u8,
    pub vibrato: i16,
}

impl Lfo {
    pub fn set_rate(&mut self, rate: u8) {
        self.rate = rate;
        self.counter = 0;
    }

    pub fn set_depth(&mut self, value: u8) {
        match value & PITCH_DEPTH {
            0 => self.amplitude_depth = value,
            _ => self.pitch_depth = value & 127,
        }
    }

    pub fn set_wave(&mut self, value: u8) {
        self.wave = [Wave::Saw, Wave::Square, Wave::Triangle, Wave::Noise][usize::from(value & 3)];
    }

    pub fn hold(&mut self, is_held: bool) {
        self.is_held = is_held;
        if is_held {
            self.position = 0;
        }
    }

    pub fn has_vibrato(&self) -> bool {
        self.pitch_depth != 0
    }

    /// The rate's high digit sets how often there is a beat.
    pub fn count(&mut self) {
        self.counter += 1;
        if self.counter == 1 << (15 - (self.rate >> 4)) {
            self.counter = 0;
            self.is_beat_due = true;
        }
    }

    /// Its low digit gives so many of every sixteen beats a second step.
    fn has_second_step(&self) -> bool {
        self.rate & (8u8.unbounded_shr(self.beats.trailing_ones())) != 0
    }

    fn step(&mut self, noise: &Noise) {
        self.position = match self.wave {
            _ if self.is_held => 0,
            Wave::Noise => noise.nine_bits(),
            Wave::Triangle => (self.position + 2) % 512,
            Wave::Saw | Wave::Square => (self.position + 1) % 512,
        };
    }

    pub fn latch_tremolo(&mut self) {
        let low = self.position % 256;
        let amplitude = match self.wave {
            Wave::Square if low < 128 => 255,
            Wave::Square => 0,
            Wave::Triangle if self.position >= 256 => low,
            _ => 255 - low,
        };
        self.tremolo = ((amplitude * u16::from(self.amplitude_depth)) >> 7) as u8;
    }

    fn vibrato_size(&self) -> u16 {
        let low = self.position % 256;
        let magnitude = match self.wave {
            Wave::Square => 128,
            _ if low < 128 => low,
            _ => 255 - low,
        };
        let depth = u16::from(self.pitch_depth);
        if self.wave == Wave::Noise && self.is_beat_due {
            // The product is made a bit at a time, and its last bit meets a position that is being loaded.
            let last_term = if low < 128 { 0 } else { 255 };
            return (magnitude * (depth & !1) + last_term * (depth & 1)) >> 7;
        }
        (magnitude * depth) >> 7
    }

    /// A beat's first step comes between the latching of the size and that of the direction.
    pub fn latch_vibrato(&mut self, noise: &Noise) {
        let size = self.vibrato_size() as i16;
        let is_beat = std::mem::take(&mut self.is_beat_due);
        if is_beat {
            self.step(noise);
        }
        let direction_bit = if self.wave == Wave::Triangle { 256 } else { 128 };
        self.vibrato = if self.position & direction_bit == 0 { size } else { -size };

        if is_beat {
            if self.has_second_step() {
                let mut half_a_sample_later = *noise;
                half_a_sample_later.half_step();
                self.step(&half_a_sample_later);
            }
            self.beats = self.beats.wrapping_add(1);
        }
    }
}
