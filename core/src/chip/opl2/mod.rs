//! Yamaha YM3812 (OPL2): nine channels of two-operator FM at 49,715.9 Hz.
//!
//! Exact, sample for sample, against vectors from a core that follows die photographs. Left out
//! are the timers, speech mode, and the real chip's one-sample delays in applying A0 and B0.
//!
//! ```text
//! 01     --w-----  allow waveform selection
//! 08     -n------  note select
//! 20+op  tvskmmmm  tremolo, vibrato, sustain, key-scale rate, multiplier
//! 40+op  kkllllll  key-scale level, total level
//! 60+op  aaaadddd  attack rate, decay rate
//! 80+op  ssssrrrr  sustain level, release rate
//! A0+ch  ffffffff  F-number, low
//! B0+ch  --kbbbff  key on, block, F-number, high
//! BD     tvrBSTCH  deep tremolo, deep vibrato, rhythm mode, five drum keys
//! C0+ch  ----fffa  feedback, additive
//! E0+op  ------ww  waveform
//! ```
//!
//! Samples are made in runs that end where the tremolo or the vibrato moves, so that within a run only phases
//! and envelopes change.

mod card;
mod channel;
mod course;
mod envelope;
mod feedback;
mod operator;
mod rate;
pub mod register;
mod rhythm;
mod tables;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vector;

use crate::bits::bits;
use crate::model::MAX_CHIPS;
use arrayvec::ArrayVec;

pub use card::{Card, LEFT_ONLY, RIGHT_ONLY};
use channel::Channel;

use course::{Loop, Run};
use operator::{Lfo, TREMOLO_SAMPLES, VIBRATO_SAMPLES};
use rhythm::Rhythm;
use tables::{TABLES, Tables};

use crate::dsp::{Aligned, RUN_SAMPLES, widest};

pub const CHANNELS: usize = 9;
pub const SAMPLE_RATE_HZ: f64 = super::NTSC_CLOCK_HZ / 72.0;
/// The register offset of each channel's modulator; its carrier is 3 higher.
pub const MODULATOR_OFFSETS: [u8; CHANNELS] = [0, 1, 2, 8, 9, 10, 16, 17, 18];

const RHYTHM_MODE: u8 = 0x20;
/// The bits of register BD that key the operators of channels 6 to 8.
const DRUM_KEYS: [[u8; 2]; 3] = [[0x10, 0x10], [0x01, 0x08], [0x04, 0x02]];

/// Both chips of every stereo card.
const MOST_TOGETHER: usize = 2 * MAX_CHIPS;

const ALL_CHANNELS: u16 = (1 << CHANNELS) - 1;

fn channel_of_operator(register: u8) -> Option<usize> {
    let group = usize::from(register >> 3 & 3);
    let slot = usize::from(register & 7);
    (group < 3 && slot < 6).then_some(3 * group + slot % 3)
}

/// The chip itself, at its own rate.
#[derive(Clone)]
pub struct Opl2 {
    tables: &'static Tables,
    channels: [Channel; CHANNELS],
    waveforms_allowed: bool,
    note_select: bool,
    /// Register BD, and its tremolo depth, which applies one sample late.
    modes: u8,
    deep_tremolo: bool,
    rhythm: Rhythm,
    sample_count: u64,
    /// As it stood in the last run.
    lfo: Lfo,
    /// One bit for each channel whose pitch is out of date, and for each whose other derived values
    /// are too.
    detuned: u16,
    stale: u16,
    /// One bit for each channel whose output may not be all zeros.
    sounding: u16,
    /// One bit for each channel that is run. The others stand still.
    running: u16,
    /// One bit for each channel that has died away, and is left behind until it is next needed.
    resting: u16,
    /// One bit for each channel that has been written to. The others rest, and are as new.
    used: u16,
    /// One bit for each channel whose modulator is left to [`feedback`] in this run.
    looped: u16,
    outputs: Aligned<[Run; CHANNELS]>,
}

impl Default for Opl2 {
    fn default() -> Self {
        Self {
            tables: &TABLES,
            channels: Default::default(),
            waveforms_allowed: false,
            note_select: false,
            modes: 0,
            deep_tremolo: false,
            rhythm: Rhythm::default(),
            sample_count: 0,
            lfo: Lfo::default(),
            detuned: 0,
            stale: 0,
            sounding: 0,
            running: ALL_CHANNELS,
            looped: 0,
            resting: ALL_CHANNELS,
            used: 0,
            outputs: Aligned([[0; RUN_SAMPLES]; CHANNELS]),
        }
    }
}

impl Opl2 {
    /// As when it is switched on. The room for its outputs is not touched.
    fn reset(&mut self) {
        for index in bits(self.used) {
            self.channels[index] = Channel::default();
        }
        self.waveforms_allowed = false;
        self.note_select = false;
        self.modes = 0;
        self.deep_tremolo = false;
        self.rhythm = Rhythm::default();
        self.sample_count = 0;
        self.lfo = Lfo::default();
        self.detuned = 0;
        self.stale = 0;
        self.sounding = 0;
        self.running = ALL_CHANNELS;
        self.resting = ALL_CHANNELS;
        self.used = 0;
    }

    /// Writes a register at once.
    pub fn write(&mut self, register: u8, value: u8) {
        let index = usize::from(register & 15);
        match register {
            0x01 => self.waveforms_allowed = value & 0x20 != 0,
            0x08 => {
                self.disturb(self.used);
                self.note_select = value & 0x40 != 0;
            }
            0xBD => {
                self.disturb(if value & RHYTHM_MODE != 0 { ALL_CHANNELS } else { self.used });
                self.modes = value;
            }
            0xA0..=0xA8 => {
                // Nothing but the pitch depends on the low six bits.
                let old = self.channels[index].f_number;
                if (old as u8 ^ value) < 64 {
                    self.detune(1 << index);
                } else {
                    self.disturb(1 << index);
                }
                self.channels[index].f_number = old & 0x300 | u32::from(value);
            }
            // Sierra's drivers write this with every bend, and it seldom changes.
            0xB0..=0xB8 if value & 0x3F == self.channels[index].key_and_block() => {}
            0xB0..=0xB8 => {
                self.disturb(1 << index);
                self.channels[index].set_key_and_block(value);
            }
            0xC0..=0xC8 => {
                self.disturb(1 << index);
                self.channels[index].feedback = u32::from(value >> 1 & 7);
                self.channels[index].additive = value & 1 != 0;
            }
            0xE0.. if !self.waveforms_allowed => {}
            0x20..=0x9F | 0xE0.. => {
                if let Some(channel) = channel_of_operator(register) {
                    self.disturb(1 << channel);
                    self.channels[channel].operators[usize::from(register & 7) / 3]
                        .write(register & 0xE0, value);
                }
            }
            _ => {}
        }
    }

    /// Comes before any change to a set of channels.
    #[inline]
    fn disturb(&mut self, channels: u16) {
        self.detune(channels);
        self.stale |= channels;
    }

    /// The same for a change to nothing but their pitch.
    #[inline(always)]
    fn detune(&mut self, channels: u16) {
        if self.resting & channels != 0 {
            self.wake(channels);
        }
        self.detuned |= channels;
    }

    #[cold]
    fn wake(&mut self, channels: u16) {
        for index in bits(self.resting & channels) {
            self.channels[index].catch_up(self.tables, self.sample_count);
        }
        self.resting &= !channels;
        self.used |= channels;
    }

    /// Makes at least one sample and at most `wanted`, and says how many.
    pub fn run(&mut self, wanted: usize) -> usize {
        Self::run_together(&mut [self], wanted)
    }

    /// The same for chips that keep the same time. Together they fill more of a vector's lanes.
    fn run_together(chips: &mut [&mut Self], wanted: usize) -> usize {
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

    fn has_rhythm(&self) -> bool {
        self.modes & RHYTHM_MODE != 0
    }

    fn awake(&self) -> u16 {
        self.running & !self.resting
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

    /// The last run of each channel that made a sound, before the DAC.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, &Run)> + Clone {
        let drums = if self.has_rhythm() { 0b1_1000_0000 } else { 0 };
        bits(self.sounding | drums).map(|index| (index, &self.outputs.0[index]))
    }

    fn is_silent(&self) -> bool {
        let heard = |Channel { operators: [modulator, carrier], additive, .. }: &Channel| {
            carrier.is_heard() || *additive && modulator.is_heard()
        };
        self.stale == 0 && !bits(self.awake()).any(|index| heard(&self.channels[index]))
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

/// The YM3014 DAC: 16 bits sent as a 10-bit mantissa with a 3-bit exponent.
pub fn floating_point_dac(sum: i32) -> i32 {
    let sum = sum.clamp(-32768, 32767);
    let magnitude = (sum ^ sum >> 31) >> 9;
    let lost = magnitude | magnitude >> 1;
    sum & !(lost | lost >> 2 | lost >> 4)
}
