//! One operator: a phase accumulator, an envelope and a waveform.

use super::course::Course;
use super::envelope::Envelope;
use super::tables::{INAUDIBLE, Tables};
use crate::dsp::{Aligned, RUN_SAMPLES};

const DOUBLED_MULTIPLIERS: [u32; 16] = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];
const KEY_SCALE: [u32; 16] = [0, 32, 40, 45, 48, 51, 53, 55, 56, 58, 59, 60, 61, 62, 63, 64];
/// The 19-bit accumulator is kept at the top of a word, where it wraps by itself.
const ACCUMULATOR_SHIFT: u32 = 13;

/// The tremolo's counter moves once in so many samples, and the vibrato's once in so many.
pub const TREMOLO_SAMPLES: u64 = 64;
pub const VIBRATO_SAMPLES: u64 = 1024;

/// Tremolo and vibrato, which all operators share.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Lfo {
    tremolo: u16,
    vibrato_step: u64,
    deep_vibrato: bool,
}

impl Lfo {
    pub fn at(n: u64, deep_tremolo: bool, deep_vibrato: bool) -> Self {
        let t = (n / TREMOLO_SAMPLES % 210) as u16;
        let tremolo = t.min(210 - t) >> if deep_tremolo { 2 } else { 4 };
        Self { tremolo, vibrato_step: n / VIBRATO_SAMPLES % 8, deep_vibrato }
    }

    fn vibrate(self, f_number: u32) -> u32 {
        let depth = f_number >> 7;
        let offset = [0, depth >> 1, depth, depth >> 1][self.vibrato_step as usize % 4];
        let offset = offset >> u32::from(!self.deep_vibrato);
        if self.vibrato_step < 4 { f_number + offset } else { f_number - offset }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Operator {
    /// Registers 20, 40, 60 and 80.
    registers: [u8; 4],
    waveform: u8,
    envelope: Envelope,
    /// Until this sample, `attenuations` and `heard` hold for any run.
    pub due: u64,
    /// Where the accumulator would have stood at sample 0, had it always had this increment.
    origin: u32,
    increment: u32,
    /// The sample at which the key last went down, and the phase that it found.
    keyed_at: u64,
    keyed_phase: i16,
    /// Total level and key scaling.
    fixed_attenuation: u16,
    /// For each sample of the run, in 256ths of an octave.
    attenuations: Aligned<[u16; RUN_SAMPLES]>,
    /// One value fills `attenuations`.
    is_steady: bool,
    /// At most so many of the run's samples reach the sum.
    pub heard: usize,
}

impl Default for Operator {
    fn default() -> Self {
        Self {
            registers: [0; 4],
            waveform: 0,
            envelope: Envelope::default(),
            due: 0,
            origin: 0,
            increment: 0,
            keyed_at: 0,
            keyed_phase: 0,
            fixed_attenuation: 0,
            attenuations: Aligned([0; RUN_SAMPLES]),
            is_steady: false,
            heard: 0,
        }
    }
}

impl Operator {
    pub fn write(&mut self, group: u8, value: u8) {
        match self.registers.get_mut(usize::from(group >> 5) - 1) {
            Some(register) => *register = value,
            None => self.waveform = value & 3,
        }
    }

    /// Changes the pitch from sample `now` on.
    #[inline]
    pub fn tune(&mut self, f_number: u32, block: u32, lfo: Lfo, now: u64) {
        let flags = self.registers[0];
        let pitch = if flags & 0x40 != 0 { lfo.vibrate(f_number) } else { f_number };
        let multiplier = DOUBLED_MULTIPLIERS[usize::from(flags & 15)];
        let accumulator = self.accumulator_at(now);
        self.increment = ((((pitch << block) >> 1) * multiplier) >> 1) << ACCUMULATOR_SHIFT;
        self.set_accumulator(accumulator, now);
    }

    fn accumulator_at(&self, n: u64) -> u32 {
        self.origin.wrapping_add(self.increment.wrapping_mul(n as u32))
    }

    fn set_accumulator(&mut self, accumulator: u32, now: u64) {
        self.origin = accumulator.wrapping_sub(self.increment.wrapping_mul(now as u32));
    }

    /// Derives all but the pitch, from sample `now` on.
    pub fn refresh(&mut self, f_number: u32, block: u32, note_select: bool, key: bool, now: u64) {
        let [flags, levels, attack_decay, sustain_release] = self.registers;
        let scaling = (4 * KEY_SCALE[f_number as usize >> 6]).saturating_sub(32 * (8 - block));
        let scaling = scaling >> [8, 1, 2, 0][usize::from(levels >> 6)];
        self.fixed_attenuation = 4 * u16::from(levels & 63) + scaling as u16;

        let key_code = (2 * block + (f_number >> if note_select { 8 } else { 9 } & 1)) as u8;
        let key_code = key_code >> if flags & 0x10 != 0 { 0 } else { 2 };
        let release = sustain_release & 15;
        let held = if flags & 0x20 != 0 { 0 } else { release };
        self.envelope.rates = [attack_decay >> 4, attack_decay & 15, held, release]
            .map(|rate| if rate == 0 { 0 } else { 4 * rate + key_code });
        self.envelope.sustain_level = match sustain_release >> 4 {
            15 => 31,
            level => level.into(),
        };
        self.envelope.key = key;
        self.due = 0;
        if self.envelope.is_keying_on() {
            self.keyed_at = now;
            self.keyed_phase = (self.accumulator_at(now) >> 22) as i16;
            self.set_accumulator(0, now);
        }
    }

    /// Works out the attenuation of each sample in the run that starts at sample `now`.
    #[inline(always)]
    pub fn plan_run(&mut self, now: u64, samples: usize, lfo: Lfo) {
        let tremolo = if self.registers[0] & 0x80 != 0 { lfo.tremolo } else { 0 };
        let base = self.fixed_attenuation + tremolo;
        let total = |of_envelope: u16| (8 * (base + of_envelope)).min(INAUDIBLE);
        let end = now + samples as u64;
        self.heard = if self.envelope.is_heard() { RUN_SAMPLES } else { 0 };

        if let Some(fall) = self.envelope.fall_quickly(now, samples) {
            self.attenuations.0 = std::array::from_fn(|i| total(fall.at(i)));
            self.is_steady = false;
            self.due = end;
            return;
        }

        self.attenuations.0 = [total(self.envelope.attenuation); _];
        self.is_steady = true;
        let mut n = self.envelope.next_change(now);
        while n < end {
            let next = (n + 1 - now) as usize;
            let before = total(self.envelope.attenuation);
            self.envelope.update(n);
            let after = total(self.envelope.attenuation);
            self.is_steady &= after == before;
            // A choice for every sample is a few vector instructions, and has no branch.
            for (i, old) in (0..).zip(&mut self.attenuations.0) {
                *old = if i >= next as u16 { after } else { *old };
            }
            if !self.envelope.is_heard() {
                self.heard = self.heard.min(next);
            }
            n = self.envelope.next_change(n + 1);
        }
        let holds = self.is_steady && (self.heard == 0 || self.envelope.is_heard());
        self.due = if holds { n } else { end };
    }

    pub fn loudness(&self, tables: &Tables) -> f32 {
        self.envelope.loudness(tables)
    }

    pub fn is_heard(&self) -> bool {
        self.envelope.is_heard()
    }

    pub fn has_died_away(&self) -> bool {
        self.envelope.has_died_away()
    }

    /// For the run that starts at sample `now`.
    #[inline(always)]
    pub fn course(&self, now: u64) -> Course<'_> {
        Course {
            waveform: self.waveform.into(),
            accumulator: self.accumulator_at(now),
            increment: self.increment,
            lead: if now == self.keyed_at { self.keyed_phase } else { 0 },
            attenuations: &self.attenuations.0,
        }
    }

    /// The run's last two outputs, if they can be had without the samples before them.
    pub fn last_outputs(
        &self,
        tables: &Tables,
        feedback: u32,
        now: u64,
        samples: usize,
    ) -> Option<[i32; 2]> {
        let last = [samples - 1, samples.checked_sub(2)?];
        let course = self.course(now);
        let is_inaudible = self.is_steady && course.attenuations[0] == INAUDIBLE;
        let unmoved = |i| course.is_unmoved_by_silence(i);
        let independent = feedback == 0 || is_inaudible && last.into_iter().all(unmoved);
        independent.then(|| last.map(|i| course.source(tables).at(i, course.phase_at(i))))
    }
}
