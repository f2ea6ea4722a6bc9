//! What an operator plays in one run, once its envelope has been worked out.

use super::tables::{INAUDIBLE, Tables};
use crate::dsp::RUN_SAMPLES;

/// An operator gives 13 bits, and a channel at most 15.
pub type Run = crate::dsp::Run<i16>;

#[derive(Clone, Copy)]
pub struct Course<'a> {
    /// From 0 to 3.
    pub waveform: usize,
    /// The phase is its top ten bits.
    pub accumulator: u32,
    pub increment: u32,
    /// Added to the first sample's phase alone. A key that goes down resets the accumulator, but
    /// that sample still has the old phase.
    pub lead: i16,
    pub attenuations: &'a [u16; RUN_SAMPLES],
}

impl<'a> Course<'a> {
    #[inline(always)]
    pub fn source(self, tables: &'a Tables) -> Source<'a> {
        Source { wave: &tables.waves[self.waveform % 4], tables, course: self }
    }

    /// Before any modulation.
    pub fn phase_at(self, i: usize) -> u32 {
        let phase = self.accumulator.wrapping_add(self.increment.wrapping_mul(i as u32)) >> 22;
        if i == 0 { phase + self.lead as u32 } else { phase }
    }

    /// An inaudible operator feeds back 0 or −1, which matters only where the wave changes sign.
    pub fn is_unmoved_by_silence(self, i: usize) -> bool {
        !self.phase_at(i).is_multiple_of(512)
    }

    /// What becomes of an inaudible operator's last two outputs in so many samples.
    pub fn silent_history(
        self,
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
        let source = Course { attenuations: &[INAUDIBLE; _], ..self }.source(tables);
        for i in first..samples {
            let [newer, older] = history;
            let fed_back = if feedback == 0 { 0 } else { (newer + older) >> (9 - feedback) };
            history = [source.at(i, self.phase_at(i).wrapping_add_signed(fed_back)), newer];
        }
        history
    }

    /// Turns so many modulations into outputs. What lies after them in the run is spoilt.
    #[inline(always)]
    pub fn play(self, tables: &Tables, run: &mut Run, samples: usize) {
        if self.lead != 0 {
            run[0] = run[0].wrapping_add(self.lead);
        }
        #[cfg(target_arch = "x86_64")]
        if super::vector::try_play(&self, tables, run, samples) {
            return;
        }
        let mut source = self.source(tables);
        for (i, sample) in run[..samples].iter_mut().enumerate() {
            *sample = source.next(i, (*sample).into()) as i16;
        }
    }
}

/// An operator's samples, one at a time.
pub struct Source<'a> {
    wave: &'a [u16; 1024],
    tables: &'a Tables,
    course: Course<'a>,
}

impl Source<'_> {
    #[inline(always)]
    pub fn at(&self, i: usize, phase: u32) -> i32 {
        let log = usize::from(self.wave[phase as usize % 1024])
            + usize::from(self.course.attenuations[i % RUN_SAMPLES]);
        self.tables.levels[log % self.tables.levels.len()].into()
    }

    /// The course's lead is left to the caller.
    #[inline(always)]
    pub fn next(&mut self, i: usize, modulation: i32) -> i32 {
        let phase = (self.course.accumulator >> 22).wrapping_add_signed(modulation);
        self.course.accumulator = self.course.accumulator.wrapping_add(self.course.increment);
        self.at(i, phase)
    }
}

/// A modulator with feedback, and where its samples go.
pub struct Loop<'a> {
    pub course: Course<'a>,
    /// What is fed back is the sum of the last two outputs, shifted down by this.
    pub shift: u32,
    /// Those two, the newer first.
    pub history: &'a mut [i32; 2],
    pub run: &'a mut Run,
}
