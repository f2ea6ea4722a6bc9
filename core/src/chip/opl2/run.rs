//! Samples are made in runs that end where the tremolo or the vibrato moves, so that within a run
//! only phases and envelopes change.

use arrayvec::ArrayVec;

use super::bits::bits;
use super::channel::Channel;
use super::course::Loop;
use super::operator::{Lfo, TREMOLO_SAMPLES, VIBRATO_SAMPLES};
use super::tables::TABLES;
use super::{CHANNELS, MOST_TOGETHER, Opl2, feedback};
use crate::dsp::{RUN_SAMPLES, widest};

/// The bits of register BD that key the operators of channels 6 to 8.
const DRUM_KEYS: [[u8; 2]; 3] = [[0x10, 0x10], [0x01, 0x08], [0x04, 0x02]];

impl Opl2 {
    /// Makes at least one sample and at most `wanted`, and says how many.
    pub fn run(&mut self, wanted: usize) -> usize {
        Self::run_together(&mut [self], wanted)
    }

    /// The same for chips that keep the same time. Together they fill more of a vector's lanes.
    pub(super) fn run_together(chips: &mut [&mut Self], wanted: usize) -> usize {
        widest(
            #[inline(always)]
            || {
                let samples = chips.iter().map(|chip| chip.longest_run()).fold(wanted, usize::min);
                let mut loops = ArrayVec::<_, { MOST_TOGETHER * CHANNELS }>::new();
                for chip in chips.iter_mut() {
                    chip.begin_run(samples);
                    chip.lend_loops(&mut loops);
                }
                feedback::play(&mut loops, &TABLES, samples);
                drop(loops);
                for chip in chips {
                    chip.end_run(samples);
                }
                samples
            },
        )
    }

    fn lfo_in(&self, samples: u64) -> Lfo {
        Lfo::at(self.sample_count + samples, self.deep_tremolo, self.modes & 0x40 != 0)
    }

    fn melodic(&self) -> u16 {
        if self.has_rhythm() { self.awake() & 0x7F } else { self.awake() }
    }

    fn longest_run(&self) -> usize {
        if self.deep_tremolo != (self.modes & 0x80 != 0) {
            return 1;
        }
        // The tremolo's depth drops the low bits of its counter, so most counts change nothing.
        let until_count = TREMOLO_SAMPLES - self.sample_count % TREMOLO_SAMPLES;
        if self.lfo_in(until_count) == self.lfo_in(0) { RUN_SAMPLES } else { until_count as usize }
    }

    /// Runs the envelopes, and the modulators that have no feedback.
    #[inline(always)]
    fn begin_run(&mut self, samples: usize) {
        let now = self.sample_count;
        let end = now + samples as u64;
        let lfo = self.lfo_in(0);
        let has_lfo_moved = std::mem::replace(&mut self.lfo, lfo) != lfo;
        if now.is_multiple_of(VIBRATO_SAMPLES) {
            self.detune(self.used);
        }
        self.refresh();

        // Which envelopes will move cannot be predicted, so they are found without a branch.
        let mut due = 0u32;
        let mut fed_back = 0;
        for index in bits(self.awake()) {
            let Channel { operators, feedback, .. } = &self.channels[index];
            for (slot, operator) in operators.iter().enumerate() {
                due |= u32::from(has_lfo_moved | (operator.due < end)) << (2 * index + slot);
            }
            fed_back |= u16::from(*feedback > 0) << index;
        }
        for operator in bits(due) {
            let index = operator / 2;
            let channel = &mut self.channels[index];
            channel.operators[operator % 2].plan_run(now, samples, lfo);
            self.sounding &= !(1 << index);
            self.sounding |= u16::from(channel.is_sounding()) << index;
        }
        self.modulate(fed_back, samples);
    }

    /// Runs the carriers and the drums.
    #[inline(always)]
    fn end_run(&mut self, samples: usize) {
        let now = self.sample_count;
        let rhythm = self.has_rhythm();
        for index in bits(self.melodic() & self.sounding) {
            self.channels[index].carry(
                self.tables,
                &mut self.outputs.0[index],
                now,
                samples,
                rhythm && index == 6,
            );
        }
        if rhythm {
            self.rhythm.play(self.tables, &mut self.channels, &mut self.outputs.0, now, samples);
        } else {
            self.rhythm.skip(samples);
        }

        self.deep_tremolo = self.modes & 0x80 != 0;
        self.sample_count += samples as u64;
        for index in bits(self.melodic() & !self.sounding) {
            if self.channels[index].has_died_away() {
                self.channels[index].left_at = self.sample_count;
                self.resting |= 1 << index;
            }
        }
    }

    /// Brings derived values up to date.
    #[inline(always)]
    fn refresh(&mut self) {
        let now = self.sample_count;
        for index in bits(std::mem::take(&mut self.detuned) & self.running) {
            let channel = &mut self.channels[index];
            for operator in &mut channel.operators {
                operator.tune(channel.f_number, channel.block, self.lfo, now);
            }
        }
        let drums = if self.has_rhythm() { self.modes } else { 0 };
        for index in bits(std::mem::take(&mut self.stale) & self.running) {
            let channel = &mut self.channels[index];
            let drum_keys = index.checked_sub(6).map_or([0; 2], |drum| DRUM_KEYS[drum]);
            for (operator, drum_key) in channel.operators.iter_mut().zip(drum_keys) {
                let key = channel.key || drums & drum_key != 0;
                operator.refresh(channel.f_number, channel.block, self.note_select, key, now);
            }
        }
    }

    /// Runs the modulators, and leaves the samples of those that matter in `outputs`.
    #[inline(always)]
    fn modulate(&mut self, fed_back: u16, samples: usize) {
        let now = self.sample_count;
        let mut needed = self.melodic();
        for index in bits(needed & !self.sounding) {
            let Channel { operators: [modulator, _], feedback, history, .. } =
                &mut self.channels[index];
            if let Some(last) = modulator.last_outputs(self.tables, *feedback, now, samples) {
                *history = last;
                needed &= !(1 << index);
            }
        }
        self.looped = needed & fed_back;
        for index in bits(needed & !fed_back) {
            let channel = &mut self.channels[index];
            let run = &mut self.outputs.0[index];
            *run = [0; _];
            channel.operators[0].course(now).play(self.tables, run, samples);
            let older = if samples > 1 { run[samples - 2].into() } else { channel.history[0] };
            channel.history = [run[samples - 1].into(), older];
        }
    }

    #[inline(always)]
    fn lend_loops<'a, const N: usize>(&'a mut self, loops: &mut ArrayVec<Loop<'a>, N>) {
        for (index, (channel, run)) in self.channels.iter_mut().zip(&mut self.outputs.0).enumerate()
        {
            if self.looped >> index & 1 != 0 {
                let course = channel.operators[0].course(self.sample_count);
                loops.push(Loop {
                    course,
                    shift: 9 - channel.feedback,
                    history: &mut channel.history,
                    run,
                });
            }
        }
    }
}
