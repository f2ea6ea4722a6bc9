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
#[derive(Clone, Copy, PartialEq)]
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
    envelope_due: u64,
    accumulator: u32,
    increment: u32,
    keying_on: bool,
    /// Total level and key scaling.
    fixed_attenuation: u16,
    /// For each sample of the run, in 256ths of an octave.
    attenuations: Aligned<[u16; RUN_SAMPLES]>,
    /// The value that fills `attenuations`, while one does.
    steady: Option<u16>,
    /// How many of the run's samples reach the sum.
    pub heard: usize,
}

impl Default for Operator {
    fn default() -> Self {
        Self {
            registers: [0; 4],
            waveform: 0,
            envelope: Envelope::default(),
            envelope_due: u64::MAX,
            accumulator: 0,
            increment: 0,
            keying_on: false,
            fixed_attenuation: 0,
            attenuations: Aligned([0; RUN_SAMPLES]),
            steady: None,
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

    /// Derives everything that the sample loop needs. True if the key has just gone down.
    pub fn refresh(
        &mut self,
        f_number: u32,
        block: u32,
        note_select: bool,
        key: bool,
        lfo: Lfo,
    ) -> bool {
        let [flags, levels, attack_decay, sustain_release] = self.registers;
        let pitch = if flags & 0x40 != 0 { lfo.vibrate(f_number) } else { f_number };
        let multiplier = DOUBLED_MULTIPLIERS[usize::from(flags & 15)];
        self.increment = ((((pitch << block) >> 1) * multiplier) >> 1) << ACCUMULATOR_SHIFT;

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
        self.envelope_due = 0;
        self.keying_on = self.envelope.is_keying_on();
        self.keying_on
    }

    /// Works out the attenuation of each sample in the run that starts at sample `now`.
    #[inline(always)]
    pub fn begin_run(&mut self, now: u64, samples: usize, lfo: Lfo) {
        let tremolo = if self.registers[0] & 0x80 != 0 { lfo.tremolo } else { 0 };
        let base = self.fixed_attenuation + tremolo;
        let total = |envelope: &Envelope| (8 * (base + envelope.attenuation)).min(INAUDIBLE);
        if self.envelope_due <= now {
            self.envelope_due = self.envelope.next_change(now);
        }
        self.heard = if self.envelope.is_heard() { samples } else { 0 };

        let mut attenuation = total(&self.envelope);
        if self.steady != Some(attenuation) {
            self.steady = Some(attenuation);
            self.attenuations.0 = [attenuation; _];
        }
        let end = now + samples as u64;
        while self.envelope_due < end {
            let mut n = self.envelope_due;
            // A voice that is being damped moves on every sample, and needs none of the tests below.
            while n + 1 < end && self.envelope.is_falling_fast() {
                self.envelope.fall(n);
                n += 1;
                self.attenuations.0[(n - now) as usize] = total(&self.envelope);
            }
            let next = (n + 1 - now) as usize;
            self.envelope.update(n);
            self.envelope_due = self.envelope.next_change(n + 1);
            if total(&self.envelope) != attenuation {
                attenuation = total(&self.envelope);
                self.steady = None;
                // A choice for every sample is a few vector instructions, and has no branch.
                for (i, old) in (0..).zip(&mut self.attenuations.0) {
                    *old = if i >= next as u16 { attenuation } else { *old };
                }
            }
            if !self.envelope.is_heard() {
                self.heard = self.heard.min(next);
            }
        }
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

    pub fn end_run(&mut self, samples: usize) {
        // Keying on is a run of one sample, which still uses the old phase.
        if std::mem::take(&mut self.keying_on) {
            self.accumulator = 0;
        }
        self.accumulator = self.accumulator_at(samples);
    }

    fn accumulator_at(&self, i: usize) -> u32 {
        self.accumulator.wrapping_add(self.increment.wrapping_mul(i as u32))
    }

    pub fn phase_at(&self, i: usize) -> u32 {
        self.accumulator_at(i) >> 22
    }

    pub fn course(&self) -> Course<'_> {
        Course {
            waveform: self.waveform.into(),
            accumulator: self.accumulator,
            increment: self.increment,
            attenuations: &self.attenuations.0,
        }
    }

    /// An inaudible operator feeds back 0 or −1, which matters only where the wave changes sign.
    fn is_unmoved_by_silence(&self, i: usize) -> bool {
        !self.phase_at(i).is_multiple_of(512)
    }

    /// What becomes of an inaudible operator's last two outputs in so many samples.
    pub fn silent_history(
        &self,
        tables: &Tables,
        feedback: u32,
        mut history: [i32; 2],
        samples: usize,
    ) -> [i32; 2] {
        // So stands a channel that has never played.
        if self.increment == 0 && self.accumulator == 0 && history == [0; 2] {
            return history;
        }
        let starts_afresh =
            |&i: &usize| self.is_unmoved_by_silence(i) && self.is_unmoved_by_silence(i + 1);
        let first = (0..samples.saturating_sub(1)).rfind(starts_afresh).unwrap_or(0);
        let source = Course { attenuations: &[INAUDIBLE; _], ..self.course() }.source(tables);
        for i in first..samples {
            let [newer, older] = history;
            let fed_back = if feedback == 0 { 0 } else { (newer + older) >> (9 - feedback) };
            history = [source.at(i, self.phase_at(i).wrapping_add_signed(fed_back)), newer];
        }
        history
    }

    /// The run's last two outputs, if they can be had without the samples before them.
    pub fn last_outputs(&self, tables: &Tables, feedback: u32, samples: usize) -> Option<[i32; 2]> {
        let last = [samples - 1, samples.checked_sub(2)?];
        let unmoved = |i| self.is_unmoved_by_silence(i);
        let independent =
            feedback == 0 || self.steady == Some(INAUDIBLE) && last.into_iter().all(unmoved);
        independent.then(|| last.map(|i| self.course().source(tables).at(i, self.phase_at(i))))
    }
}
